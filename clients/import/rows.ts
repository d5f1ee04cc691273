import { parse } from 'csv-parse/browser/esm/sync';
import { FileError } from './lines.ts';

export interface Row {
  line: number;
  /** Trimmed. An empty cell and "-" are undefined. */
  cells: (string | undefined)[];
  /** As they were written. */
  raw: string[];
  lastLine: number;
}

export const DELIMITERS = [';', '\t', ',', '|'];

export const cellOf = (text: string): string | undefined => (['', '-'].includes(text.trim()) ? undefined : text.trim());

/** The rows that hold something. `text` begins at line `firstLine` of the file. */
export function readRows(text: string, delimiter: string, firstLine: number): Row[] {
  const rows: Row[] = [];
  let line = firstLine;
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      trim: true,
      relax_quotes: true,
      relax_column_count: true,
      on_record(record: string[]) {
        const cells = record.map(cellOf);
        const lastLine = line + record.join('').split('\n').length - 1;
        if (cells.some(Boolean)) rows.push({ line, lastLine, cells, raw: record });
        line = lastLine + 1;
        return null;
      },
    });
  } catch {
    // The parser's own message quotes the text, which may be a password.
    throw new FileError(
      'A double quote is not closed, or text follows the closing one. Put the whole value in double quotes, and double each quote inside it.',
      line,
    );
  }
  return rows;
}

/** The cells of one line, or none if it is no row by itself. */
export function cellsOf(line: string, delimiter: string): Row['cells'] {
  try {
    return readRows(line, delimiter, 1)[0]?.cells ?? [];
  } catch {
    return [];
  }
}

export const filled = (cells: Row['cells']): number => cells.filter(Boolean).length;
