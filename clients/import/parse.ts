import type { Fault } from '../../shared/model/limits.ts';
import { fold, nameFault, referenceFault } from '../../shared/model/names.ts';
import { passwordFault } from '../../shared/model/passwords.ts';
import { isPrintable } from '../../shared/model/text.ts';
import { decode } from './decode.ts';
import { complaint, type Entry, FileError, type ParsedFile, type UserLine } from './lines.ts';
import { isOpenCrxLine, readOpenCrx } from './opencrx.ts';
import { cellsOf, DELIMITERS, filled, readRows } from './rows.ts';
import { headerScore, readTable } from './table.ts';

export const MOST_FILE_BYTES = 20 * 1024 * 1024;
export const FILE_TOO_LARGE = 'The file has more than 20 MB. Split it.';
const MOST_TITLE_LINES = 50;
const isComment = (line: string): boolean => /^\s*#/.test(line);

interface Layout {
  format: 'table' | 'opencrx';
  delimiter: string;
  /** The index of the header, or of the first openCRX line. */
  start: number;
}

function findLayout(lines: string[]): Layout {
  let single: Layout | undefined;
  const candidates = [...lines.entries()].filter(
    ([, line]) => line.trim() && !(isComment(line) && !/^\s*#\s*[;,\t]/.test(line)),
  );
  for (const [start, line] of candidates.slice(0, MOST_TITLE_LINES)) {
    const readings = DELIMITERS.map((delimiter) => ({
      delimiter,
      start,
      cells: cellsOf(line.slice(0, 10_000), delimiter),
    }));
    const [best] = readings.toSorted(
      (a, b) => headerScore(b.cells) - headerScore(a.cells) || b.cells.length - a.cells.length,
    );
    const openCrx = readings.find(({ cells }) => isOpenCrxLine(cells));
    // "User;Email;Groups" is a header, and "User;mail;-;-;-;…" is the line of a user who is called mail.
    const later = candidates.filter(([index]) => index > start).slice(0, 5);
    const alone =
      !!openCrx && later.length > 0 && !later.some(([, next]) => isOpenCrxLine(cellsOf(next, openCrx.delimiter)));
    if (best && headerScore(best.cells) > 1 && (!openCrx || alone || 2 * headerScore(best.cells) > best.cells.length))
      return { ...best, format: 'table' };
    if (openCrx) return { ...openCrx, format: 'opencrx' };
    if (best && headerScore(best.cells)) single ??= { ...best, format: 'table' };
  }
  if (single) return single;
  throw new FileError(
    'No header row with a "name" column was found, and no line that begins with Subject, Principal or User. Add a header such as: name,email,full name,primary group,groups',
  );
}

function timezoneFault(timeZone: string): Fault | undefined {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
    return undefined;
  } catch {
    return /^(GMT|UTC)[+-]\d/.test(timeZone) ? undefined : { message: 'is not a time zone such as Europe/Zurich' };
  }
}

const textFault = (text: string): Fault | undefined =>
  isPrintable(text)
    ? undefined
    : { message: 'holds a line break or another unprintable sign; look for a stray double quote' };

const USER_RULES: [field: keyof UserLine, label: string, (value: string) => Fault | undefined][] = [
  ['name', 'name', nameFault],
  ['login', 'login', referenceFault],
  ['password', 'password', passwordFault],
  [
    'email',
    'email',
    (email) =>
      /^[^\s@"]{1,64}@[^\s@,;<>]+\.[^\s@,;<>]+$/.test(email) ? undefined : { message: 'is not an email address' },
  ],
  ['timezone', 'time zone', timezoneFault],
  ['primaryGroup', 'primary group', referenceFault],
  ['fullName', 'full name', textFault],
  ['alias', 'alias', textFault],
];

function faultsOf(entry: Entry): string[] {
  if (!entry.name) return ['The name is missing.'];
  if (entry.kind !== 'user') {
    const fault = nameFault(entry.name);
    return fault ? [`The name ${fault.message}.`] : [];
  }
  return USER_RULES.flatMap(([field, label, faultOf]) => {
    const value = entry[field];
    const fault = typeof value === 'string' ? faultOf(value) : undefined;
    return fault ? complaint(entry, field, label, `${value}`, fault.message) : [];
  });
}

/** Pasted text brings spaces of other kinds and numbers, which would make names that only look alike. */
function tidy(entry: Entry): void {
  const plain = (text: string): string => text.normalize('NFC').replace(/[\p{Zs}\t]+/gu, ' ');
  entry.name = plain(entry.name);
  if (entry.kind !== 'user') return;
  for (const field of ['fullName', 'alias'] as const) entry[field] &&= plain(entry[field]);
}

function keepSound(file: ParsedFile): void {
  const firstLine = new Map<string, number>();
  file.entries = file.entries.filter((entry) => {
    tidy(entry);
    const key = `${entry.kind}/${fold(entry.name)}`;
    const faults = faultsOf(entry);
    if (!faults.length && firstLine.has(key))
      faults.push(`The ${entry.kind} ${entry.name} is on line ${firstLine.get(key)} already.`);
    if (!firstLine.has(key)) firstLine.set(key, entry.line);
    file.errors.push(...faults.map((message) => ({ line: entry.line, message })));
    return faults.length === 0;
  });
}

function read(bytes: Uint8Array, encoding: string | undefined, file: ParsedFile): void {
  if (bytes.length > MOST_FILE_BYTES) throw new FileError(FILE_TOO_LARGE);
  const lines = decode(bytes, file.notes, encoding)
    .replace(/^```\w*$/gm, '')
    .split('\n');
  if (!lines.some((line) => line.trim())) throw new FileError('The file is empty.');
  const { format, delimiter, start } = findLayout(lines);
  for (const [index, line] of lines.slice(0, start).entries()) {
    const cells = cellsOf(line, delimiter);
    if (!filled(cells) || isComment(line) || /^"?sep=/i.test(line)) continue;
    if (format === 'opencrx' && filled(cells) > 1 && cells.length > 2)
      file.errors.push({ line: index + 1, message: 'The line must begin with Subject, Principal or User.' });
    else file.notes.push({ line: index + 1, message: 'This line was taken for a title.' });
  }
  const body = lines.slice(start).map((line) => (format === 'opencrx' && /^\s*"?#/.test(line) ? '' : line));
  const rows = readRows(body.join('\n'), delimiter, start + 1);
  for (const { line, lastLine } of rows.filter((row) => row.lastLine > row.line)) {
    file.notes.push({
      line,
      message: `A value in double quotes goes on to line ${lastLine}. If those lines are people, a quote is stray.`,
    });
  }
  (format === 'table' ? readTable : readOpenCrx)(rows, file);
  if (!file.entries.length && !file.errors.length) throw new FileError('The file names nobody.');
  keepSound(file);
}

/** Reads a file of people without asking the server anything. It reports what is wrong, and never throws for that. */
export function parsePeople(bytes: Uint8Array, options: { encoding?: string } = {}): ParsedFile {
  const file: ParsedFile = { entries: [], errors: [], notes: [] };
  try {
    read(bytes, options.encoding, file);
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    file.errors.push({ line: error.line, message: error.message });
  }
  return file;
}
