import {
  type Action,
  RealmgateError,
  type Scope,
  Table,
  type TableCondition,
  type TableDeclaration,
} from 'realmgate/client';

/** A model of the generated client, such as `prisma.ticket`. It carries its types under a symbol. */
interface Model {
  [key: symbol]: { types: { payload: { scalars: object }; operations: { findMany: { args: { where?: unknown } } } } };
  fields: object;
}

type RowOf<M extends Model> = M[symbol]['types']['payload']['scalars'];
type WhereOf<M extends Model> = NonNullable<M[symbol]['types']['operations']['findMany']['args']['where']>;

function toWhere(condition: TableCondition, table: TableDeclaration): object {
  const { columns, parent } = table;
  const each = (parts: TableCondition[]): object[] => parts.map((part) => toWhere(part, table));

  // Prisma drops `{}` and an empty OR in some places, so "all" and "none" are spelled as real comparisons.
  if (typeof condition === 'boolean') return { [columns.owningUser]: condition ? { notIn: [] } : { in: [] } };
  if ('all' in condition) return { AND: each(condition.all) };
  if ('any' in condition) return { OR: each(condition.any) };
  if ('segment' in condition) return { [columns.owningSegment as string]: condition.segment };
  if ('readers' in condition) return { [columns.readers as string]: { hasSome: condition.readers } };
  if ('user' in condition)
    return {
      OR: [{ [columns.owningUser]: condition.user }, { [columns.owningGroups]: { hasSome: condition.groups } }],
    };
  if ('rule' in condition) return { [columns[condition.rule]]: condition.level };
  const { relation, table: above } = parent as NonNullable<typeof parent>;
  if ('parentBrowse' in condition)
    return { [relation]: { is: { [above.declaration.columns.browse as string]: condition.parentBrowse } } };
  return { AND: [{ [relation]: { is: toWhere(condition.parent, above.declaration) } }, toWhere(condition.own, table)] };
}

export class PrismaTable<M extends Model, D> extends Table<RowOf<M>, D, Model> {
  /** A `where` of the form `{AND: […]}`. Combine it with your own as `{AND: [filter, yours]}`. */
  where(scope: Scope, action: Action): { AND: WhereOf<M>[] } {
    return { AND: [toWhere(this.condition(scope, action), this.declaration) as WhereOf<M>] };
  }
}

/** Declares where a Prisma model keeps its security. Columns are named by their fields in your schema. */
export function defineTable<M extends Model, const D extends TableDeclaration<RowOf<M>>>(
  model: M,
  declaration: D,
): PrismaTable<M, D> {
  if (typeof model?.fields !== 'object')
    throw new RealmgateError(
      'invalid_request',
      'The first argument must be a model of the client, like prisma.ticket.',
    );
  return new PrismaTable<M, D>(model, declaration, ({ fields }, key) => Object.keys(fields).includes(key));
}
