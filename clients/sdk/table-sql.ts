// A table's condition in PostgreSQL's words, for whichever library builds the query.
import type { TableCondition } from './filters.ts';
import type { TableDeclaration } from './table-declaration.ts';

/** How a library spells the pieces. Depth 0 is the table that is filtered, 1 its parent table, and so on. */
export interface SqlWriter<Sql> {
  /** SQL that holds nothing of a user's. */
  raw(text: string): Sql;
  join(pieces: Sql[]): Sql;
  column(depth: number, key: string): Sql;
  /** A parameter that is compared with this column. */
  value(value: string | string[], depth: number, key: string): Sql;
  exists(depth: number, where: Sql): Sql;
}

/** The result is in parentheses, and is never NULL, so it can be negated, selected or combined like any boolean. */
export function toSql<Sql>(condition: TableCondition, tables: readonly TableDeclaration[], write: SqlWriter<Sql>): Sql {
  const { raw } = write;
  const between = (word: string, parts: Sql[]): Sql =>
    write.join([raw('('), ...parts.flatMap((part, index) => (index ? [raw(` ${word} `), part] : [part])), raw(')')]);

  // NULL AND FALSE is FALSE. Unlike COALESCE or IS TRUE, this form leaves the planner its indexes.
  const test = (depth: number, key: string, ...rest: Sql[]): Sql =>
    between('AND', [
      write.join([write.column(depth, key), ...rest]),
      write.join([write.column(depth, key), raw(' IS NOT NULL')]),
    ]);

  function sql(part: TableCondition, depth: number): Sql {
    const { columns, parent } = tables[depth] as TableDeclaration;
    const compare = (key: string, value: string | string[]): Sql =>
      test(depth, key, raw(Array.isArray(value) ? ' && ' : ' = '), write.value(value, depth, key));
    const each = (parts: TableCondition[]): Sql[] => parts.map((inner) => sql(inner, depth));

    if (typeof part === 'boolean') return raw(part ? '(TRUE)' : '(FALSE)');
    if ('all' in part) return between('AND', each(part.all));
    if ('any' in part) return between('OR', each(part.any));
    if ('segment' in part) return compare(columns.owningSegment as string, part.segment);
    if ('readers' in part) return compare(columns.readers as string, part.readers);
    if ('user' in part)
      return between('OR', [compare(columns.owningUser, part.user), compare(columns.owningGroups, part.groups)]);
    if ('rule' in part) return test(depth, columns[part.rule], raw(` = '${part.level}'`));
    const { table, key, references } = parent as NonNullable<typeof parent>;
    if ('parentBrowse' in part)
      return test(depth + 1, table.declaration.columns.browse as string, raw(` = '${part.parentBrowse}'`));
    const link = write.join([write.column(depth + 1, references), raw(' = '), write.column(depth, key)]);
    const where = between('AND', [link, sql(part.parent, depth + 1), sql(part.own, depth)]);
    return between('AND', [write.exists(depth + 1, where)]);
  }
  return sql(condition, 0);
}
