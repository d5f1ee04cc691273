import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import stringWidth from 'string-width';
import { SetupError } from '../../infra/local/errors.ts';

/** Users' text must not move the cursor, recolour the terminal or reverse a line. */
export function inert(value: unknown): string {
  return `${value ?? ''}`.replace(
    /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const say = (line: string): void => console.log(inert(line));
export const warn = (line: string): void => console.error(inert(line));
export const printJson = (value: unknown): void => console.log(inert(JSON.stringify(value)));

export function printTable(headings: string[], rows: unknown[][], whenEmpty: string): void {
  const cells = [headings, ...rows].map((row) => row.map(inert));
  const widths = headings.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, stringWidth(row[column] ?? '')), 0),
  );
  const padded = (row: string[]): string =>
    row
      .map((cell, column) => cell + ' '.repeat((widths[column] ?? 0) - stringWidth(cell)))
      .join('  ')
      .trimEnd();
  console.log(rows.length ? cells.map(padded).join('\n') : whenEmpty);
}

/** One line that is rewritten on a terminal. In a log, it gets a new line every few seconds. */
export async function withProgress<T>(work: (show: (line: string) => void) => Promise<T>): Promise<T> {
  const { stderr } = process;
  let shownAt = Date.now();
  const show = (line: string): void => {
    if (stderr.isTTY) stderr.write(`\r\x1b[K${line}`);
    else if (Date.now() - shownAt > 2000) {
      shownAt = Date.now();
      warn(line);
    }
  };
  return work(show).finally(() => stderr.isTTY && stderr.write('\r\x1b[K'));
}

async function ask(question: string, hidden: boolean): Promise<string> {
  const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const lines = createInterface({ input: process.stdin, output, terminal: true });
  lines.on('SIGINT', () => process.exit(130));
  if (hidden) process.stderr.write(question);
  return lines.question(hidden ? '' : question).finally(() => {
    lines.close();
    if (hidden) process.stderr.write('\n');
  });
}

let piped: string[] | undefined;

/** From the terminal without an echo or, where there is none, the next line of standard input. */
export async function askSecret(what: string): Promise<string> {
  if (process.stdin.isTTY) return ask(`${what}: `, true);
  piped ??= (await text(process.stdin)).split(/\r?\n/);
  const line = piped.shift();
  if (!line) throw new SetupError(`${what} is needed: run this in a terminal, or give it as a line on standard input.`);
  return line;
}

export async function askNewPassword(): Promise<string> {
  const password = await askSecret('A new password');
  if (process.stdin.isTTY && password !== (await askSecret('The new password again')))
    throw new SetupError('The two passwords differ: run the command again.');
  return password;
}

/** A script is never asked. */
export async function confirmed(question: string): Promise<boolean> {
  return !process.stdin.isTTY || /^y(es)?$/i.test((await ask(`${question} [y/N] `, false)).trim());
}

/** For what cannot be undone. A script has to say --yes. */
export async function requireConsent({ yes }: { yes?: boolean }, question: string): Promise<void> {
  if (yes) return;
  if (!process.stdin.isTTY) throw new SetupError(`${question} Add --yes to do it.`);
  if (!(await confirmed(question))) throw new SetupError('Nothing was changed.');
}

/** The result for a script, or the sentence for a person. */
export function report({ json }: { json?: boolean }, result: unknown, sentence: string): void {
  if (json) printJson(result);
  else say(sentence);
}
