import { sameName } from '../../shared/model/names.ts';
import { keepSound } from './checks.ts';
import { decode } from './decode.ts';
import { refuseOtherText } from './formats.ts';
import { findLayout, isComment, type Layout } from './layout.ts';
import { FileError, MOST_FILE_BYTES, type ParsedFile, type ReadOptions } from './lines.ts';
import { readOpenCrx } from './opencrx.ts';
import { cellOf, cellsOf, filled, type Row, readRows } from './rows.ts';
import { readTable } from './table.ts';
import type { Sheet } from './workbook.ts';

export const FILE_TOO_LARGE = 'The file has more than 20 MB. Split it.';
const NO_HEADER =
  'No header row with a "name" or "email" column was found, and no line that begins with Subject, Principal or User. Add a header such as: name,email,full name,primary group,groups';

function passTitles(lines: string[], { format, delimiter, start }: Layout, file: ParsedFile): void {
  for (const [index, line] of lines.slice(0, start).entries()) {
    const cells = cellsOf(line, delimiter);
    if (!filled(cells) || isComment(line) || /^"?(sep=|version:v|#)/i.test(line)) continue;
    if (format === 'opencrx' && filled(cells) > 1 && cells.length > 2)
      file.errors.push({ line: index + 1, message: 'The line must begin with Subject, Principal or User.' });
    else file.notes.push({ line: index + 1, message: 'This line was taken for a title.' });
  }
}

function readEntries(rows: Row[], { format }: Layout, options: ReadOptions, file: ParsedFile): void {
  if (format === 'table') readTable(rows, options, file);
  else if (options.map?.length) throw new FileError("These are openCRX's lines, which have no columns to map.");
  else readOpenCrx(rows, file);
  if (!file.entries.length && !file.errors.length) throw new FileError('The file names nobody.');
  if (options.external) {
    for (const entry of file.entries) {
      if (entry.kind === 'user') entry.password = undefined;
      else
        file.errors.push({
          line: entry.line,
          message: 'People who sign in elsewhere have no Subject or Principal line.',
        });
    }
  }
  keepSound(file);
}

function readText(text: string, options: ReadOptions, file: ParsedFile): void {
  const lines = text.replace(/^```\w*$/gm, '').split('\n');
  if (!lines.some((line) => line.trim())) throw new FileError('The file is empty.');
  refuseOtherText(text);
  const layout = findLayout(lines, options);
  if (!layout) throw new FileError(NO_HEADER);
  passTitles(lines, layout, file);
  const { format, delimiter, start } = layout;
  const body = lines.slice(start).map((line) => (format === 'opencrx' && /^\s*"?#/.test(line) ? '' : line));
  const rows = readRows(body.join('\n'), delimiter, start + 1);
  for (const { line, lastLine } of rows.filter((row) => row.lastLine > row.line)) {
    file.notes.push({
      line,
      message: `A value in double quotes goes on to line ${lastLine}. If those lines are people, a quote is stray.`,
    });
  }
  readEntries(rows, layout, options, file);
}

const withoutEmptyEnd = (cells: string[]): string[] => cells.slice(0, cells.findLastIndex(Boolean) + 1);

/** A sheet with one column is often a CSV file that Excel did not split, and is read as that text. */
function layOut(
  { name, rows }: Sheet,
  options: ReadOptions,
): Sheet & { lines: string[]; layout?: Layout; split: boolean } {
  const split = rows.some((cells) => cells.length > 1);
  const quoted = (cell: string): string => `"${cell.replaceAll('"', '""')}"`;
  const lines = rows.map((cells) =>
    (split && !isComment(cells[0] ?? '') ? withoutEmptyEnd(cells).map(quoted) : cells).join('\t').replaceAll('\n', ' '),
  );
  return { name, rows, lines, split, layout: findLayout(lines, options, split ? ['\t'] : undefined) };
}

function readSheets(sheets: Sheet[], options: ReadOptions, file: ParsedFile): void {
  const all = sheets.map((sheet) => layOut(sheet, options));
  const usable = all.filter(({ layout }) => layout);
  const listed = (some: Sheet[]): string => some.map(({ name }) => `"${name}"`).join(', ');
  file.sheets = usable.map(({ name }) => name);
  const [sheet, rival] =
    options.sheet === undefined ? usable : all.filter(({ name }) => sameName(name, options.sheet ?? ''));
  if (rival) throw new FileError(`More than one sheet holds people: ${listed(usable)}.`, 0, { option: 'sheet' });
  if (!sheet && options.sheet !== undefined)
    throw new FileError(`There is no sheet "${options.sheet}". The workbook has ${listed(all)}.`);
  if (!sheet?.layout) throw new FileError(NO_HEADER);
  if (all.length > 1) file.notes.push({ line: 0, message: `Only the sheet "${sheet.name}" was read.` });
  const { lines, layout } = sheet;
  if (!sheet.split) {
    readText(lines.join('\n'), options, file);
    return;
  }
  passTitles(lines, layout, file);
  // A sheet has no short rows: what is missing at a row's end is empty. A User line has at least six fields.
  const width = layout.format === 'table' ? withoutEmptyEnd(sheet.rows[layout.start] ?? []).length : 0;
  const rows = sheet.rows.flatMap((texts, index) => {
    const raw = withoutEmptyEnd(texts);
    if (index < layout.start || !raw.some(cellOf) || (!width && isComment(raw[0] ?? ''))) return [];
    while (raw.length < (width || (/^user$/i.test(raw[0] ?? '') ? 6 : 0))) raw.push('');
    return { line: index + 1, lastLine: index + 1, raw, cells: raw.map(cellOf) };
  });
  readEntries(rows, layout, options, file);
}

function refuse(file: ParsedFile, error: unknown): void {
  if (!(error instanceof FileError)) throw error;
  const { line, message, remedy } = error;
  file.errors.push({ line, message, ...(remedy && { remedy }) });
}

const emptyFile = (): ParsedFile => ({ entries: [], errors: [], notes: [], columns: [] });

/** Reads a text file of people without asking the server anything. It reports what is wrong, and never throws for that. */
export function parsePeople(bytes: Uint8Array, options: ReadOptions = {}): ParsedFile {
  const file = emptyFile();
  try {
    if (bytes.length > MOST_FILE_BYTES) throw new FileError(FILE_TOO_LARGE);
    if (options.sheet !== undefined) throw new FileError('This is no .xlsx workbook, so it has no sheet to choose.');
    readText(decode(bytes, file.notes, options.encoding), options, file);
  } catch (error) {
    refuse(file, error);
  }
  return file;
}

/** Like parsePeople, for a workbook too. Its reader is loaded only when one comes. */
export async function readPeople(bytes: Uint8Array, options: ReadOptions = {}): Promise<ParsedFile> {
  const zipped = [0x50, 0x4b, 3, 4].every((byte, index) => bytes[index] === byte);
  if (!zipped || bytes.length > MOST_FILE_BYTES) return parsePeople(bytes, options);
  const file = emptyFile();
  try {
    const { readWorkbook } = await import('./workbook.ts');
    readSheets(await readWorkbook(bytes, file.notes), options, file);
  } catch (error) {
    refuse(file, error);
  }
  return file;
}
