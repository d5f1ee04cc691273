import { type Column, getTableColumns, type InferSelectModel, is, type SQL, type SQLWrapper, sql } from 'drizzle-orm';
import { alias, PgTable } from 'drizzle-orm/pg-core';
import { type Action, RealmgateError, type Scope, Table, type TableDeclaration } from 'realmgate/client';

const columnOf = (table: PgTable, key: string): Column => getTableColumns(table)[key] as Column;

/** A relational query points each column that it finds in a condition at its own table. It does not look in here. */
const sealed = (piece: SQL): SQLWrapper => ({ getSQL: () => piece, shouldOmitSQLParens: () => true });

function requireTable(what: string, table: unknown): PgTable {
  if (is(table, PgTable)) return table;
  throw new RealmgateError('invalid_request', `${what} must be a table from Drizzle's pgTable.`);
}

export class DrizzleTable<Row, D> extends Table<Row, D, PgTable> {
  /** A condition for `where`. `as` is the table's alias in the query, if it has one. */
  where(scope: Scope, action: Action, options: { as?: PgTable } = {}): SQL<boolean> {
    const { as = this.sources[0] } = this.options(options, 'as');
    const tables = this.sources.map((table, depth) =>
      depth ? alias(table, `realmgate_parent_${depth}`) : requireTable('as', as),
    ) as PgTable[];
    const column = (depth: number, key: string): Column => {
      const found = columnOf(tables[depth] as PgTable, key);
      if (!found) throw new RealmgateError('invalid_request', `The table given as "as" has no column "${key}".`);
      return found;
    };
    return this.sql<SQL>(scope, action, {
      raw: sql.raw,
      join: (pieces) => sql.join(pieces),
      column: (depth, key) => sql`${depth ? sealed(sql`${column(depth, key)}`) : column(depth, key)}`,
      value: (value, depth, key) => sql`${sql.param(value, column(depth, key))}`,
      exists: (depth, where) =>
        sql`EXISTS (SELECT 1 FROM ${this.sources[depth]} AS ${sql.identifier(`realmgate_parent_${depth}`)} WHERE ${where})`,
    }) as SQL<boolean>;
  }
}

/** Declares where a Drizzle table keeps its security. Columns are named by their keys in your schema. */
export function defineTable<T extends PgTable, const D extends TableDeclaration<InferSelectModel<T>>>(
  table: T,
  declaration: D,
): DrizzleTable<InferSelectModel<T>, D> {
  return new DrizzleTable(requireTable('The first argument', table), declaration, (source, key) =>
    Object.hasOwn(getTableColumns(source), key),
  );
}
