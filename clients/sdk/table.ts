import type { Action } from '../../shared/model/actions.ts';
import { securityAtBirth } from '../../shared/model/defaults.ts';
import { withoutFields } from '../../shared/model/fields.ts';
import { sameName } from '../../shared/model/names.ts';
import type { Security } from '../../shared/model/security.ts';
import { invalid, kindOf, requireOptions } from './arguments.ts';
import { RealmgateError } from './errors.ts';
import type { TableCondition } from './filters.ts';
import type { Scope } from './scope.ts';
import type { SegmentClient } from './segment.ts';
import {
  type AnyRow,
  keysOf,
  type ParentRow,
  readDeclaration,
  type SecuredRow,
  type Stamp,
  type TableDeclaration,
} from './table-declaration.ts';
import { columnsFor, keysAmong, type RowRecord, readChosen, recordOf, requireRow, valueIn } from './table-rows.ts';
import { type SqlWriter, toSql } from './table-sql.ts';

export interface StampOptions<Parent> {
  /** The scope's segment, which is asked for the default security. */
  segment: SegmentClient;
  /** The row that the new one goes under. A table with a parent table needs it. */
  parent?: Parent;
  /** Each field that is given takes the place of its default. */
  security?: Partial<Security>;
}

/** A program may load the SDK twice, by `import` and by `require`, so `instanceof` would refuse good scopes. */
function requireScope(scope: Scope): Scope {
  if (typeof scope?.condition === 'function') return scope;
  throw invalid(`A scope is needed as the first argument, and not ${kindOf(scope)}.`);
}

const NO_OWNERS = { owningUser: '', owningGroups: [] };

/** A table of your own whose rows carry their security. Each `defineTable` adds a `where` for its library. */
export abstract class Table<Row = AnyRow, D = unknown, Source = unknown> {
  /** For `typeof table.$row` only: what a decision needs of a row. */
  declare readonly $row: SecuredRow<Row, D>;
  readonly declaration: TableDeclaration;
  /** This table, then its parent table, and so on, as the library knows them. */
  protected readonly sources: Source[];
  protected readonly declarations: TableDeclaration[];

  /** `has` says whether a table has a column, for a library that knows. */
  constructor(source: Source, declaration: D, has?: (source: Source, key: string) => boolean) {
    this.declaration = readDeclaration(declaration as TableDeclaration, (table) => table instanceof new.target);
    const { parent } = this.declaration;
    const above = parent?.table as Table<AnyRow, unknown, Source> | undefined;
    this.sources = [source, ...(above?.sources ?? [])];
    this.declarations = [this.declaration, ...(above?.declarations ?? [])];
    for (const [depth, keys] of [keysOf(this.declaration), parent ? [parent.references] : []].entries()) {
      const unknown = has && keys.find((key) => !has(this.sources[depth] as Source, key));
      if (unknown) throw invalid(`The table of ${this.declarations[depth]?.collection} has no column "${unknown}".`);
    }
  }

  /** Decides on a row as your library returns it. A child row has to carry its parent row. */
  may(scope: Scope, action: Action, row: SecuredRow<Row, D>): boolean {
    return this.#decide(scope, action, recordOf(this.declaration, row));
  }

  /** Whether `stamp` would let the scope's principal make a row. */
  mayCreate(scope: Scope, options: { parent?: ParentRow<D> } = {}): boolean {
    return this.#decide(scope, 'create', this.#newRecord(requireOptions('The options', options, ['parent'])));
  }

  /** The declared columns of a new row. Throws `forbidden` if the scope's principal may not create it. */
  async stamp(scope: Scope, options: StampOptions<ParentRow<D>>): Promise<Stamp<Row, D>> {
    const { segment } = requireOptions('The options', options, ['segment', 'parent', 'security']);
    const { collection, columns, parent } = this.declaration;
    const { owningSegment, data } = requireScope(scope);
    if (typeof segment?.defaults !== 'function' || !sameName(segment.name, owningSegment))
      throw invalid(`The option "segment" must be the client of the scope's segment, ${owningSegment}.`);
    const chosen = 'security' in options ? readChosen(this.declaration, options.security as Security) : {};
    const record = this.#newRecord(options);
    if (!this.#decide(scope, 'create', record))
      throw new RealmgateError('forbidden', `${data.principal} may not create ${collection} here.`);
    if (Object.keys(chosen).length && !scope.mayChooseSecurity(collection))
      throw new RealmgateError('forbidden', `${data.principal} may not choose the security of new ${collection}.`);
    const defaults = await segment.defaults({
      ...(!data.unrestricted && { principal: data.principal }),
      ...(record?.parent && { parent: record.parent }),
    });
    return {
      ...columnsFor(this.declaration, securityAtBirth(defaults, chosen)),
      ...(columns.owningSegment && { [columns.owningSegment]: owningSegment }),
      ...(parent && { [parent.key]: valueIn(parent.table.declaration, options.parent, parent.references) }),
    } as Stamp<Row, D>;
  }

  /** A row without the fields that the policy hides. The parent row that it carries loses its own too. */
  visible<Given extends object>(scope: Scope, row: Given): Partial<Given> {
    const { collection, parent } = this.declaration;
    const given = requireRow(this.declaration, row);
    const shown = { ...withoutFields(given, keysAmong(given, requireScope(scope).hiddenFields(collection))) };
    if (parent && shown[parent.relation])
      shown[parent.relation] = (parent.table as Table).visible(scope, shown[parent.relation] as object);
    return shown as Partial<Given>;
  }

  /**
   * Returns the values of an insert or an update. Throws `forbidden` if they hold a field that the policy locks, or a
   * declared column: to write those takes `changeSecurity`.
   */
  writable<Values extends object>(scope: Scope, values: Values): Values {
    const { collection, parent } = this.declaration;
    const given = requireRow(this.declaration, values);
    const closed = [...requireScope(scope).lockedFields(collection), ...keysOf(this.declaration)];
    const key = keysAmong(given, parent ? [...closed, parent.relation] : closed).find((at) => given[at] !== undefined);
    if (key === undefined) return values;
    throw new RealmgateError('forbidden', `${scope.data.principal} may not write "${key}" in ${collection}.`);
  }

  protected condition(scope: Scope, action: Action): TableCondition {
    return requireScope(scope).condition(
      action,
      this.declarations.map(({ collection, columns }) => ({
        collection,
        segment: columns.owningSegment === false ? undefined : scope.owningSegment,
        withReaders: !!columns.readers,
      })),
    );
  }

  protected sql<Sql>(scope: Scope, action: Action, writer: SqlWriter<Sql>): Sql {
    return toSql(this.condition(scope, action), this.declarations, writer);
  }

  /** Checks the options of a `where`, in which a key that is there must have a value. */
  protected options<Options extends object>(options: Options, ...known: (keyof Options & string)[]): Options {
    requireOptions('The options', options, known);
    const empty = known.find((key) => key in options && !options[key]);
    if (empty) throw invalid(`${empty} has no value. Give it one, or leave the key out.`);
    return options;
  }

  #newRecord(options: { parent?: unknown }): RowRecord | undefined {
    const { collection, parent } = this.declaration;
    if (!parent && 'parent' in options) throw invalid(`${collection} declares no parent table, so it takes no parent.`);
    if (!parent) return NO_OWNERS;
    const above = recordOf(parent.table.declaration, options.parent);
    return above && { ...NO_OWNERS, parent: above };
  }

  #decide(scope: Scope, action: Action, record: RowRecord | undefined): boolean {
    const collection = this.declarations.map((table) => table.collection).reverse();
    requireScope(scope);
    return !!record && scope.may(action, record, { collection, readers: true });
  }
}
