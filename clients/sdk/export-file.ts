// The file that an export is kept in: JSON Lines between a header and an end. Each line carries a check over itself
// and all before it, so a line that was altered, moved or lost is found at its very place.
import { isPlainObject } from '../../shared/model/json.ts';
import { invalid, kindOf } from './arguments.ts';

const FORMAT = 'realmgate-export';
const VERSION = 1;
/** No line of an export comes near this. */
const MOST_CHARACTERS = 700_000;

export type Line = Record<string, unknown>;
export type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

async function nextCheck(previous: string, line: Line): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(previous + JSON.stringify(line)));
  return Array.from(new Uint8Array(digest, 0, 8), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** `ending` is asked once the lines have run out. */
export async function* writeFile(
  segment: string,
  lines: AsyncIterable<Line>,
  ending: () => Line,
): AsyncGenerator<string> {
  let [check, count] = ['', 0];
  const written = async (line: Line): Promise<string> => {
    check = await nextCheck(check, line);
    return `${JSON.stringify({ ...line, check })}\n`;
  };
  yield await written({
    type: 'header',
    format: FORMAT,
    version: VERSION,
    segment,
    exportedAt: new Date().toISOString(),
  });
  for await (const line of lines) {
    count++;
    yield await written(line);
  }
  yield await written({ type: 'end', lines: count, ...ending() });
}

export const damaged = (number: number, cause: string): Error => invalid(`Line ${number} of the export: ${cause}`);

async function* textLines(chunks: Chunks): AsyncGenerator<[number: number, text: string]> {
  if (typeof chunks !== 'object' || !chunks || !(Symbol.asyncIterator in chunks || Symbol.iterator in chunks))
    throw invalid(`The export must be given as a stream or a list of chunks, and not as ${kindOf(chunks)}.`);
  // Bytes that are not UTF-8 become U+FFFD, which the line's check then finds.
  const decoder = new TextDecoder();
  let [rest, number] = ['', 1];
  for await (const chunk of chunks) {
    const texts = (rest + (typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true }))).split('\n');
    rest = texts.pop() ?? '';
    for (const text of texts) yield [number++, text];
    if (rest.length > MOST_CHARACTERS) throw damaged(number, 'it is longer than any line of an export.');
  }
  yield [number, rest + decoder.decode()];
}

function parse(number: number, text: string): Line {
  try {
    const line: unknown = JSON.parse(text);
    if (isPlainObject(line)) return line;
  } catch {
    // The parser's own message would quote the tenant's data.
  }
  throw damaged(
    number,
    text.includes('\0')
      ? 'it is not UTF-8. Save the file as UTF-8.'
      : 'it is not a whole JSON object. The file may have been cut short.',
  );
}

function requireHeader(number: number, { type, format, version }: Line): void {
  if (type !== 'header' || format !== FORMAT) throw damaged(number, 'it is not the header of a Realmgate export.');
  if (version !== VERSION)
    throw damaged(
      number,
      `the file has version ${version}, and this release reads version ${VERSION}. Use the newer release.`,
    );
}

/** Every line with its number, the header and the end included. It throws unless the file is whole. */
export async function* readFile(
  chunks: Chunks,
): AsyncGenerator<{ number: number; line: Line; check: string; size: number }> {
  let [check, last, ended] = ['', 0, false];
  for await (const [number, raw] of textLines(chunks)) {
    const text = raw.trim();
    if (!text) continue;
    if (ended) throw damaged(number, 'it comes after the end of the export.');
    const { check: given, ...line } = parse(number, text);
    if (!last) requireHeader(number, line);
    check = await nextCheck(check, line);
    if (given !== check)
      throw damaged(number, 'it does not match its check. It has been altered, or a line before it is missing.');
    [last, ended] = [number, line.type === 'end'];
    yield { number, line, check, size: new TextEncoder().encode(text).length };
  }
  if (!ended)
    throw last
      ? damaged(last + 1, 'the end of the export is missing. The file has been cut short.')
      : invalid('The export is empty.');
}
