import { expressionBuilder, type RawBuilder, type Selectable, sql } from 'kysely';
import { type Action, RealmgateError, type Scope, Table, type TableDeclaration } from 'realmgate/client';

function requireName(what: string, name: unknown): string {
  if (typeof name === 'string' && name) return name;
  throw new RealmgateError('invalid_request', `${what} must be given as text.`);
}

export class KyselyTable<Row, D> extends Table<Row, D, string> {
  /** A condition for `where`. `as` is the table's alias in the query, if it has one. */
  where(scope: Scope, action: Action, options: { as?: string } = {}): RawBuilder<boolean> {
    const { as = this.sources[0] } = this.options(options, 'as');
    const nameAt = (depth: number): string => (depth ? `realmgate_parent_${depth}` : requireName('as', as));
    const builder = expressionBuilder<Record<string, object>, never>();
    return this.sql<RawBuilder<boolean>>(scope, action, {
      raw: sql.raw,
      join: (pieces) => sql.join(pieces, sql``),
      column: (depth, key) => sql.ref(`${nameAt(depth)}.${key}`),
      value: (value) => sql`${value}`,
      // A real subquery, so that `withSchema` reaches the parent table too.
      exists: (depth, where) =>
        sql`EXISTS ${builder
          .selectFrom(`${this.sources[depth]} as ${nameAt(depth)}`)
          .select(sql.lit(1).as('found'))
          .where(where)}`,
    });
  }
}

/**
 * Declares where a table keeps its security: `defineTable<Database>()('tickets', {…})`. It takes two calls because
 * TypeScript infers either all type arguments or none.
 */
export function defineTable<Database>() {
  return <Name extends keyof Database & string, const D extends TableDeclaration<Selectable<Database[Name]>>>(
    name: Name,
    declaration: D,
  ): KyselyTable<Selectable<Database[Name]>, D> => new KyselyTable(requireName("The table's name", name), declaration);
}
