// What is said about a table, and the checks that it gets once, when it is declared.
import { collectionNameFault } from '../../shared/model/paths.ts';
import { invalid, requireOptions, requireText } from './arguments.ts';

export type AnyRow = Record<string, unknown>;

/** The keys of a row whose values are of this type. */
type KeyFor<Row, Value> = string extends keyof Row
  ? string
  : { [Key in keyof Row & string]: NonNullable<Row[Key]> extends Value ? Key : never }[keyof Row & string];

/** The keys under which a row holds its security. */
export interface TableColumns<Row = AnyRow> {
  /** `false` for a table that holds one segment only, or whose parent table names the segment. */
  owningSegment: KeyFor<Row, string> | false;
  owningUser: KeyFor<Row, string>;
  owningGroups: KeyFor<Row, readonly string[]>;
  /** Without it, the rows have no readers. */
  readers?: KeyFor<Row, readonly string[]>;
  /** It governs a row's children, so only a parent table needs it. */
  browse?: KeyFor<Row, string>;
  update: KeyFor<Row, string>;
  delete: KeyFor<Row, string>;
}

export interface Declared {
  readonly declaration: TableDeclaration;
}

export interface TableDeclaration<Row = AnyRow> {
  /** The name by which the policy knows these rows. */
  collection: string;
  columns: TableColumns<Row>;
  /** Leave it out if the rows lie directly under the segment. */
  parent?: {
    table: Declared;
    /** The column of this table that points at the parent. */
    key: keyof Row & string;
    /** The column of the parent table that it points at. */
    references: string;
    /** The key under which a row carries its parent row. */
    relation: string;
  };
}

type KeysIn<D> =
  | (D extends { columns: infer Columns } ? Columns[keyof Columns] : never)
  | (D extends { parent: { key: infer Key } } ? Key : never);

/** The declared columns of a row. */
export type Stamp<Row, D> = { [Key in KeysIn<D> & keyof Row]: Row[Key] };

/** What a decision needs of a parent row. */
export type ParentRow<D> = D extends {
  parent: { table: { readonly $row: infer Row }; references: infer Key extends string };
}
  ? Row & Record<Key, unknown>
  : never;

/** What a decision needs of a row: its declared columns, and those of its parents. */
export type SecuredRow<Row, D> = Stamp<Row, D> &
  (D extends { parent: { relation: infer Key extends string } } ? Record<Key, ParentRow<D> | null> : unknown);

const REQUIRED = ['owningUser', 'owningGroups', 'update', 'delete'] as const;
const OPTIONAL = ['readers', 'browse'] as const;

/** Every column of its own that a declaration names. */
export const keysOf = ({ columns, parent }: TableDeclaration): string[] =>
  [...Object.values(columns), parent?.key].filter((key) => typeof key === 'string');

/** A copy that has been checked. `isTable` says what can be a parent table. */
export function readDeclaration(given: TableDeclaration, isTable: (table: unknown) => boolean): TableDeclaration {
  requireOptions("A table's declaration", given, ['collection', 'columns', 'parent']);
  const collection = requireText('collection', given.collection);
  const fault = collectionNameFault(collection);
  if (fault) throw invalid(`collection ${fault.message}.`);

  const columns = { ...requireOptions('columns', given.columns, ['owningSegment', ...REQUIRED, ...OPTIONAL]) };
  if (columns.owningSegment === undefined)
    throw invalid(
      `columns.owningSegment is needed, or a filter would find the ${collection} of every segment. Name the column, or give false if the table holds one segment only.`,
    );
  if (columns.owningSegment !== false) requireText('columns.owningSegment', columns.owningSegment);
  for (const name of [...REQUIRED, ...OPTIONAL.filter((name) => name in columns)])
    requireText(`columns.${name}`, columns[name]);

  const declaration: TableDeclaration = { collection, columns };
  if ('parent' in given) {
    const parent = { ...requireOptions('parent', given.parent as never as object, PARENT) } as Parent;
    for (const name of ['key', 'references', 'relation'] as const) requireText(`parent.${name}`, parent[name]);
    if (!isTable(parent.table)) throw invalid('parent.table must be a table that the same defineTable has returned.');
    const above = parent.table.declaration;
    if (!above.columns.browse)
      throw invalid(`${above.collection} is the parent of ${collection}, so it needs columns.browse.`);
    declaration.parent = parent;
  }
  const twice = keysOf(declaration).find((key, index, keys) => keys.indexOf(key) !== index);
  if (twice) throw invalid(`The declaration of ${collection} names the column "${twice}" twice.`);
  return declaration;
}

type Parent = NonNullable<TableDeclaration['parent']>;
const PARENT = ['table', 'key', 'references', 'relation'];
