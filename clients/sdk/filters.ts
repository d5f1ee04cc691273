import { DEFAULT_LEVELS } from '../../shared/model/defaults.ts';
import type { Level } from '../../shared/model/security.ts';
import { invalid, requireOptions, requireText } from './arguments.ts';

/** What a row has to satisfy, before it is put into the language of a database. */
export type Condition<More = never> =
  | More
  | boolean
  | { segment: string }
  | { user: string; groups: string[] }
  | { readers: string[] }
  | { rule: 'update' | 'delete'; level: Level }
  | { all: Condition<More>[] }
  | { any: Condition<More>[] };

/** The row's parent exists and satisfies `parent`. `own` is asked of the row, and only it may hold `parentBrowse`. */
interface Under {
  parent: TableCondition;
  own: TableCondition;
}

/** A declared table knows where its rows' parents are, so its conditions can ask about those too. */
export type TableCondition = Condition<Under | { parentBrowse: Level }>;

/** Where a row keeps its security. A row's own browse level plays no part in finding that row. */
export type FieldNames = Record<'owningUser' | 'owningGroups' | 'update' | 'delete', string>;

export interface SegmentField {
  /** Where a row names its segment, or `false` for a table that holds one segment only. */
  owningSegment: string | false;
}

export interface ReadersField {
  /** Where a row keeps its readers. Without it, the filter looks at none. */
  readers: string;
}

export interface PostgresOptions {
  /** Default: owning_user, owning_groups (a text[]), update_level and delete_level. A name may be qualified: "r.owner". */
  columns?: Partial<FieldNames & SegmentField & ReadersField>;
  /** The number of the first placeholder, for a query that has others. Default: 1. */
  firstParameter?: number;
}

export interface PostgresFilter {
  text: string;
  values: (string | string[])[];
}

export interface OpenSearchOptions {
  /** Keyword fields. Default: owningUser, owningGroups, update and delete. */
  fields?: Partial<FieldNames & SegmentField & ReadersField>;
}

const COLUMNS: FieldNames = {
  owningUser: 'owning_user',
  owningGroups: 'owning_groups',
  update: 'update_level',
  delete: 'delete_level',
};

export const quoted = (name: string): string =>
  name
    .split('.')
    .map((part) => `"${part.replaceAll('"', '""')}"`)
    .join('.');

let warned = false;

/** Checks a caller's `columns` or `fields`, and says whether the filter has to constrain the segment. */
export function namesSegment(
  option: 'columns' | 'fields',
  names: Partial<FieldNames & SegmentField & ReadersField> = {},
): boolean {
  requireOptions(option, names, ['owningSegment', 'readers', 'browse', ...Object.keys(COLUMNS)]);
  for (const [key, name] of Object.entries(names)) {
    if (key === 'owningSegment' ? name !== false : name !== undefined) requireText(`${option}.${key}`, name);
  }
  if (names.owningSegment === undefined && !warned) {
    warned = true;
    console.warn(
      `DeprecationWarning: A Realmgate filter without ${option}.owningSegment finds the rows of every segment in the table. Name the column, or give false if the table holds one segment only.`,
    );
  }
  return !!names.owningSegment;
}

/** Gathers the values of a query, and gives each its placeholder. */
export function parameters(firstParameter = 1): {
  values: PostgresFilter['values'];
  parameter(value: string | string[]): string;
} {
  if (!Number.isInteger(firstParameter) || firstParameter < 1)
    throw invalid('firstParameter must be a whole number from 1.');
  const values: PostgresFilter['values'] = [];
  const parameter = (value: string | string[]): string =>
    `$${firstParameter + (values.includes(value) ? values.indexOf(value) : values.push(value) - 1)}`;
  return { values, parameter };
}

export function toPostgres(condition: Condition, { columns = {}, firstParameter }: PostgresOptions): PostgresFilter {
  const { values, parameter } = parameters(firstParameter);
  const column = (field: keyof FieldNames): string => quoted(columns[field] ?? COLUMNS[field]);

  function sql(part: Condition): string {
    if (typeof part === 'boolean') return part ? 'TRUE' : 'FALSE';
    if ('segment' in part) return `${quoted(`${columns.owningSegment}`)} = ${parameter(part.segment)}`;
    if ('readers' in part) return `${quoted(`${columns.readers}`)} && ${parameter(part.readers)}::text[]`;
    if ('all' in part) return `(${part.all.map(sql).join(' AND ')})`;
    if ('any' in part) return `(${part.any.map(sql).join(' OR ')})`;
    if ('rule' in part) return `COALESCE(${column(part.rule)}, '${DEFAULT_LEVELS[part.rule]}') = '${part.level}'`;
    return `(${column('owningUser')} = ${parameter(part.user)} OR ${column('owningGroups')} && ${parameter(part.groups)}::text[])`;
  }
  return { text: sql(condition), values };
}

export function toOpenSearch(condition: Condition, options: OpenSearchOptions): object {
  const field = (name: keyof FieldNames): string => options.fields?.[name] ?? name;
  const anyOf = (should: object[]): object => ({ bool: { should, minimum_should_match: 1 } });
  const each = (parts: Condition[]): object[] => parts.map((part) => toOpenSearch(part, options));

  if (typeof condition === 'boolean') return condition ? { match_all: {} } : { match_none: {} };
  if ('segment' in condition) return { term: { [`${options.fields?.owningSegment}`]: condition.segment } };
  if ('readers' in condition) return { terms: { [`${options.fields?.readers}`]: condition.readers } };
  if ('all' in condition) return { bool: { filter: each(condition.all) } };
  if ('any' in condition) return anyOf(each(condition.any));
  if ('user' in condition)
    return anyOf([
      { term: { [field('owningUser')]: condition.user } },
      { terms: { [field('owningGroups')]: condition.groups } },
    ]);
  // No default for a missing level: a field that is misnamed is missing everywhere, and OpenSearch would not say so.
  return { term: { [field(condition.rule)]: condition.level } };
}
