// Where a file's people begin, in which format, and with which separator.
import { mappedTo } from './columns.ts';
import { type Field, meaningOf } from './headings.ts';
import type { ReadOptions } from './lines.ts';
import { isOpenCrxLine } from './opencrx.ts';
import { cellsOf, DELIMITERS, filled, type Row } from './rows.ts';
import { verdictOfWord } from './status.ts';
import { isAddress } from './values.ts';

const MOST_TITLE_LINES = 50;
export const isComment = (line: string): boolean => /^\s*#/.test(line);

export interface Layout {
  format: 'table' | 'opencrx';
  delimiter: string;
  /** The index of the header, or of the first openCRX line. */
  start: number;
}

/** Columns that are mapped by their number would make a header of any line. */
const fieldsOf = (cells: Row['cells'], options: ReadOptions): Field[] =>
  cells.flatMap((cell) => (cell && mappedTo(options, cell, Number.NaN)) || (meaningOf(cell)?.field ?? []));

const namesSomeone = (fields: Field[]): boolean => fields.some((field) => ['name', 'login', 'email'].includes(field));

export function findLayout(lines: string[], options: ReadOptions, delimiters = DELIMITERS): Layout | undefined {
  let single: Layout | undefined;
  let nameless: Layout | undefined;
  const candidates = [...lines.entries()]
    .filter(([, line]) => line.trim() && !(isComment(line) && !/^\s*#\s*[;,\t]/.test(line)))
    .slice(0, MOST_TITLE_LINES + 5);
  for (const [position, [start, line]] of candidates.slice(0, MOST_TITLE_LINES).entries()) {
    const readings = delimiters.map((delimiter) => {
      const cells = cellsOf(line.slice(0, 50_000), delimiter);
      const fields = fieldsOf(cells, options);
      return { delimiter, cells, fields, score: namesSomeone(fields) ? fields.length : 0 };
    });
    const [best] = readings.toSorted((a, b) => b.score - a.score || b.cells.length - a.cells.length);
    if (!best) break;
    const { delimiter, cells, fields, score } = best;
    const table: Layout = { format: 'table', delimiter, start };
    const openCrx = readings.find((reading) => isOpenCrxLine(reading.cells));
    // "User;Email;Groups" is a header, and "User;mail;-;-;-;…" is the line of a user who is called mail.
    const later = candidates.slice(position + 1, position + 6).map(([, next]) => next);
    const alone =
      !!openCrx && later.length > 0 && !later.some((next) => isOpenCrxLine(cellsOf(next, openCrx.delimiter)));
    // Below a header, "user,active" is a person, and so is any line with an address.
    const person = !!single && cells.some((cell = '') => isAddress(cell));
    const headings = single
      ? fieldsOf(
          cells.map((cell) => (cell && verdictOfWord(cell) ? undefined : cell)),
          options,
        ).length
      : score;
    if (score > 1 && headings > 1 && !person && (!openCrx || alone || 2 * score > cells.length)) return table;
    if (openCrx) return { format: 'opencrx', delimiter: openCrx.delimiter, start };
    if (score) single ??= table;
    // Headings that are not known can still be mapped. A line of words above a line with an address is a header.
    const below = cellsOf(later[0] ?? '', delimiter);
    const heads = filled(cells) > 1 && below.length === cells.length && below.some((cell = '') => isAddress(cell));
    if ((fields.length > 1 || heads) && !/[@\d]/.test(heads ? line : line.replace(/\d/g, ''))) nameless ??= table;
  }
  return single ?? nameless;
}
