import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { SetupError } from '../../infra/local/errors.ts';

/** JSON.parse keeps the last of two members with one name, and so would drop a rule without a word. */
function repeatedKey(text: string): { key: string; at: number } | undefined {
  const open: (Set<string> | undefined)[] = [];
  for (const { 0: token, 1: name, index: at } of text.matchAll(/("(?:[^"\\]|\\.)*")\s*:|"(?:[^"\\]|\\.)*"|[{}[\]]/g)) {
    if (token === '{' || token === '[') open.push(token === '{' ? new Set() : undefined);
    else if (token === '}' || token === ']') open.pop();
    else if (name) {
      const key: string = JSON.parse(name);
      if (open.at(-1)?.has(key)) return { key, at };
      open.at(-1)?.add(key);
    }
  }
  return undefined;
}

/** In UTF-8 or, as Windows PowerShell saves it, UTF-16. "-" is standard input. */
export async function readJsonFile(file: string): Promise<unknown> {
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error: NodeJS.ErrnoException) => {
    throw new SetupError(`${file} cannot be read (${error.code}): check the path.`);
  });
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : 'utf-8';
  let text = '';
  let value: unknown;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    value = JSON.parse(text);
  } catch (error) {
    throw new SetupError(`${file} is not JSON in UTF-8: ${(error as Error).message}`);
  }
  const repeated = repeatedKey(text);
  if (repeated)
    throw new SetupError(
      `${file}, line ${text.slice(0, repeated.at).split('\n').length}: "${repeated.key}" is given twice.`,
    );
  return value;
}
