// Which column of a table becomes which field.

import { sameName } from '../../shared/model/names.ts';
import type { Column } from './column-type.ts';
import { type Field, isStatusField, meaningOf } from './headings.ts';
import { FileError, type ParsedFile, type ReadOptions } from './lines.ts';
import { settleName } from './name-column.ts';
import type { Row } from './rows.ts';
import { mayMarkInactive, verdictOfWord } from './status.ts';
import { withoutHex } from './values.ts';

export const mappedTo = ({ map = [] }: ReadOptions, heading = '', index: number): Field | undefined =>
  map.findLast(([key]) => key === `#${index + 1}` || sameName(key, heading))?.[1];

function firstReading(header: Row, rows: Row[], options: ReadOptions): Column[] {
  return header.cells.map((heading = '', index) => {
    const field = mappedTo(options, heading, index);
    const meaning = meaningOf(heading);
    const unique = heading && !header.cells.some((other = '', at) => at !== index && sameName(other, heading));
    return {
      ...(field ? { field, rank: -1, exported: meaning?.exported } : { field: 'ignore', rank: 0, ...meaning }),
      index,
      heading,
      key: unique ? heading : `#${index + 1}`,
      known: !!(field ?? meaning),
      mapped: !!field,
      values: rows.map(({ cells }) => cells[index] && withoutHex(cells[index])),
    };
  });
}

/** Every status counts. Of the other columns that mean the same, the surest that holds anything is read. */
function keepSurest(columns: Column[]): void {
  const ranks = columns.map(({ rank, values }) => (rank < 0 || values.some(Boolean) ? rank : rank + 100));
  const fields = columns.map(({ field }) => field);
  for (const [index, column] of columns.entries()) {
    const best = Math.min(...ranks.filter((_, other) => fields[other] === column.field));
    if (!isStatusField(column.field) && ranks[index] !== best) column.field = 'ignore';
  }
}

const MOST_COLUMNS = 1000;

export function readColumns(header: Row, rows: Row[], options: ReadOptions, file: ParsedFile): Column[] {
  const { line } = header;
  if (header.cells.length > MOST_COLUMNS)
    throw new FileError('The header has more than 1,000 columns. Remove those that are not needed.', line);
  const columns = firstReading(header, rows, options);
  for (const [key] of options.map ?? []) {
    if (!columns.some(({ heading, index }) => sameName(key, heading) || key === `#${index + 1}`))
      file.errors.push({ line, message: `There is no column "${key}" to map.` });
  }
  for (const column of columns) {
    const values = column.values.filter((value) => value !== undefined);
    // "State" is more often a part of an address.
    if (column.unsure === 'state' && !values.some(verdictOfWord)) column.field = 'ignore';
    // LDAP's common name may be anything, so it is the last resort.
    if (column.unsure === 'cn' && columns.some(({ field }) => field === 'first name')) column.field = 'ignore';
    if (!column.known && mayMarkInactive(column.heading, values)) {
      const message = `The column "${column.key}" looks as if it marked people as inactive, but its heading is not known.`;
      file.errors.push({
        line,
        message,
        remedy: { option: 'map', key: column.key, to: ['status', 'enabled', 'disabled', 'ignore'] },
      });
    }
  }
  const doubt = settleName(columns, !!options.external);
  keepSurest(columns);
  if (options.external) {
    const named = columns.some(({ field }) => field === 'name');
    for (const column of columns) {
      if (column.field === 'login') column.field = named ? 'ignore' : 'name';
    }
  }
  const unused = (field: Field): boolean => !!options.external && field === 'password';
  file.columns = columns
    .filter(({ heading, values }) => heading || values.some(Boolean))
    .map((each) => ({
      column: each.key,
      field: unused(each.field) ? 'ignore' : each.field,
      ...(doubt?.includes(each) && { inDoubt: true }),
    }));
  if (doubt) {
    const choices = doubt.map(({ key }) => `"${key}"`).join(' or ');
    throw new FileError(
      doubt.length
        ? `It is in doubt which column holds the user names: ${choices}${doubt.length > 1 ? '' : ' may hold people’s own names'}.`
        : 'No column was found that holds user names or email addresses.',
      line,
      { option: 'map', key: doubt.length > 1 ? doubt[0]?.key : undefined, to: ['name'] },
    );
  }
  return columns;
}
