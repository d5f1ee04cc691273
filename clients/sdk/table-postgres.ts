import type { Action } from '../../shared/model/actions.ts';
import { requireText } from './arguments.ts';
import { type PostgresFilter, parameters, quoted } from './filters.ts';
import type { Scope } from './scope.ts';
import { Table } from './table.ts';
import type { AnyRow, TableDeclaration } from './table-declaration.ts';

export class PostgresTable<D> extends Table<AnyRow, D, string> {
  /** A parameterised condition for a WHERE clause. `as` is the table's alias in the query, if it has one. */
  where(scope: Scope, action: Action, options: { as?: string; firstParameter?: number } = {}): PostgresFilter {
    const { as = this.sources[0], firstParameter } = this.options(options, 'as', 'firstParameter');
    const { values, parameter } = parameters(firstParameter);
    const nameAt = (depth: number): string => quoted(depth ? `realmgate_parent_${depth}` : requireText('as', as));
    const text = this.sql<string>(scope, action, {
      raw: (words) => words,
      join: (pieces) => pieces.join(''),
      column: (depth, key) => `${nameAt(depth)}.${quoted(key)}`,
      value: parameter,
      exists: (depth, where) =>
        `EXISTS (SELECT 1 FROM ${quoted(this.sources[depth] as string)} AS ${nameAt(depth)} WHERE ${where})`,
    });
    return { text, values };
  }
}

/** Declares a PostgreSQL table that you query in plain SQL. Its name may be qualified: "crm.accounts". */
export function defineTable<const D extends TableDeclaration>(name: string, declaration: D): PostgresTable<D> {
  return new PostgresTable(requireText("The table's name", name), declaration);
}
