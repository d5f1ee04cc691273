// Between the rows of a declared table and the records that the model decides on.
import type { Inline } from '../../shared/model/inline.ts';
import { isPlainObject } from '../../shared/model/json.ts';
import { LEVELS, type Level, type Security } from '../../shared/model/security.ts';
import { invalid, kindOf, requireOptions, requireText } from './arguments.ts';
import { isNames } from './records.ts';
import type { AnyRow, TableDeclaration } from './table-declaration.ts';

export interface RowRecord extends Inline {
  parent?: RowRecord;
}

export function requireRow({ collection }: TableDeclaration, row: unknown): AnyRow {
  if (isPlainObject(row) && typeof row.then !== 'function') return row;
  throw invalid(`A row of ${collection} is needed, and not ${isPlainObject(row) ? 'a promise' : kindOf(row)}.`);
}

export function valueIn(table: TableDeclaration, row: unknown, key: string): unknown {
  const value = requireRow(table, row)[key];
  if (value !== undefined && typeof value !== 'function') return value;
  throw invalid(`A row of ${table.collection} lacks "${key}", which its table declares. Select it too.`);
}

/**
 * NULL admits nobody, here as in the filter. Undefined for a row that is nowhere: its segment is NULL, or it or one
 * above it has no parent.
 */
export function recordOf(table: TableDeclaration, row: unknown): RowRecord | undefined {
  const { collection, columns } = table;
  function read<T>(key: string, fits: (value: unknown) => value is T, what: string): T | null {
    const value = valueIn(table, row, key);
    if (value === null || fits(value)) return value;
    throw invalid(`"${key}" in a row of ${collection} must be ${what}, and not ${kindOf(value)}.`);
  }
  const text = (key: string): string | null => read(key, (value) => typeof value === 'string', 'text');
  const names = (key: string): string[] => read(key, isNames, 'a list of names') ?? [];
  const level = (key: string): Level => LEVELS.find((name) => name === text(key)) ?? 'none';

  const record: RowRecord = {
    collection,
    owningUser: text(columns.owningUser) ?? '',
    owningGroups: names(columns.owningGroups),
    readers: columns.readers ? names(columns.readers) : [],
    browse: columns.browse ? level(columns.browse) : 'none',
    update: level(columns.update),
    delete: level(columns.delete),
  };
  const owningSegment = columns.owningSegment === false ? undefined : text(columns.owningSegment);
  const parent = table.parent && parentOf(table, table.parent, row);
  if (owningSegment === null || (table.parent && !parent)) return undefined;
  return { ...record, ...(owningSegment !== undefined && { owningSegment }), ...(parent && { parent }) };
}

function parentOf(
  table: TableDeclaration,
  { table: { declaration: above }, key, references, relation }: NonNullable<TableDeclaration['parent']>,
  row: unknown,
): RowRecord | undefined {
  const [pointer, parent] = [valueIn(table, row, key), valueIn(table, row, relation)];
  if (pointer === null || parent === null) return undefined;
  if (keyText(pointer) !== keyText(valueIn(above, parent, references)))
    throw invalid(`"${relation}" in a row of ${table.collection} is not the row that its "${key}" points at.`);
  return recordOf(above, parent);
}

/** One driver gives a bigint as text and another as a number, and a key may be bytes or a date. */
const keyText = (key: unknown): string => (typeof key === 'object' ? JSON.stringify(key) : `${key}`);

const FIELDS = ['owningUser', 'owningGroups', 'readers', 'browse', 'update', 'delete'] as const;

/** The security that a caller has chosen for a new row. */
export function readChosen({ collection, columns }: TableDeclaration, chosen: Partial<Security>): Partial<Security> {
  requireOptions('security', chosen, FIELDS);
  for (const field of FIELDS.filter((name) => name in chosen)) {
    const value = chosen[field];
    if (!columns[field]) throw invalid(`security.${field} cannot be stored: ${collection} declares no such column.`);
    if (field === 'owningUser') requireText('security.owningUser', value);
    else if (field === 'owningGroups' || field === 'readers') {
      if (!isNames(value)) throw invalid(`security.${field} must be a list of names.`);
    } else if (!LEVELS.includes(value as Level))
      throw invalid(`security.${field} must be one of ${LEVELS.join(', ')}.`);
  }
  return chosen;
}

/** The same security under a table's own keys. */
export function columnsFor({ columns }: TableDeclaration, security: Security): AnyRow {
  return Object.fromEntries(
    FIELDS.flatMap((field) => (columns[field] ? [[columns[field], security[field] ?? []]] : [])),
  );
}

const bare = (name: string): string => name.toLowerCase().replace(/[_-]/g, '');

/** A policy's `internal_cost` must not leave a row's `internalCost` open, so case, "_" and "-" do not count. */
export const keysAmong = (row: AnyRow, fields: readonly string[]): string[] =>
  Object.keys(row).filter((key) => fields.some((field) => bare(field) === bare(key)));
