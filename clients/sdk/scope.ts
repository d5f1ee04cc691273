import type { Scope as ScopeData } from '../../shared/api/schemas/decisions.ts';
import {
  type Action,
  type Actor,
  browsingOwners,
  type Lineage,
  may,
  ownLevelsFor,
} from '../../shared/model/decisions.ts';
import { type Inline, liesElsewhere, unfold } from '../../shared/model/inline.ts';
import { isUserName } from '../../shared/model/names.ts';
import { namesIn, type OwnerSet, ownerSetOf, ownerSets } from '../../shared/model/owner-sets.ts';
import { SEGMENT_PATH } from '../../shared/model/paths.ts';
import type { Level } from '../../shared/model/security.ts';
import { invalid, requireList, requireOptions, requireText, textIfGiven } from './arguments.ts';
import {
  type Condition,
  namesSegment,
  type OpenSearchOptions,
  type PostgresFilter,
  type PostgresOptions,
  type SegmentField,
  toOpenSearch,
  toPostgres,
} from './filters.ts';
import { readRecord } from './records.ts';

/** A record of your own. Its parents are given in the same way: only the server can look a stored path up. */
export interface LocalRecord extends Omit<Inline, 'parent'> {
  parent?: LocalRecord;
}

export interface FilterOptions {
  /** Default: browse. */
  action?: Exclude<Action, 'create'>;
  /** The record that the rows lie under, with its own ancestors. Leave the key out for top-level rows. */
  parent?: LocalRecord;
}

const FILTER_OPTIONS = ['action', 'parent'];

function actorOf(data: ScopeData): Actor {
  const { principal: name, unrestricted, active, administrator } = requireOptions("A scope's data", data);
  requireOptions("The segment in a scope's data", data.segment);
  // Copies, because the deep set is made later, when the caller may have changed its data.
  const names = (level: 'private' | 'basic' | 'deep'): string[] => [...requireList(`The set ${level}`, data[level])];
  if (active !== true) return { kind: 'nobody', name };
  if (unrestricted === true) return { kind: 'root', name };
  const [deep, bearer] = [names('deep'), { name, external: data.external }];
  const setOf = (owners: string[]): OwnerSet => ownerSetOf(owners, bearer);
  const owners = ownerSets(setOf(names('private')), setOf(names('basic')), () => setOf(deep));
  return { kind: 'principal', name, administrator: administrator === true, owners };
}

function ownedByOneOf(owners: OwnerSet): Condition {
  const names = namesIn(owners);
  const user = names.find(isUserName);
  return user ? { user, groups: names.filter((name) => name !== user) } : false;
}

/**
 * One principal's rights as they were when they were fetched. It decides with the server's own rules and makes no
 * call, so it never hears of a revocation: fetch a new one for each request that you serve.
 */
export class Scope {
  readonly data: ScopeData;
  readonly #actor: Actor;

  constructor(data: ScopeData) {
    this.#actor = actorOf(data);
    this.data = data;
  }

  /** The segment's name, spelled as a row has to carry it. */
  get owningSegment(): string {
    return requireText("The owningSegment in the scope's data", this.data.owningSegment);
  }

  /** For `create`, `record` is the record to be made, and its parent decides. */
  may(action: Action, record: LocalRecord): boolean {
    requireText('The action', action);
    const lineage = this.#lineage(record, 'record');
    return may(this.#actor, action, action === 'create' ? lineage?.slice(0, -1) : lineage);
  }

  /** A parameterised condition for a WHERE clause. */
  postgres(options: FilterOptions & PostgresOptions & { columns: SegmentField }): PostgresFilter;
  /** @deprecated Give `columns.owningSegment`. Without it, the filter finds the rows of other segments too. */
  postgres(options?: FilterOptions & PostgresOptions): PostgresFilter;
  postgres(options: FilterOptions & PostgresOptions = {}): PostgresFilter {
    requireOptions('The options', options, [...FILTER_OPTIONS, 'columns', 'firstParameter']);
    return toPostgres(this.#filter(options, namesSegment('columns', options.columns)), options);
  }

  /** A query for a `bool.filter` clause. */
  openSearch(options: FilterOptions & OpenSearchOptions & { fields: SegmentField }): object;
  /** @deprecated Give `fields.owningSegment`. Without it, the filter finds the rows of other segments too. */
  openSearch(options?: FilterOptions & OpenSearchOptions): object;
  openSearch(options: FilterOptions & OpenSearchOptions = {}): object {
    requireOptions('The options', options, [...FILTER_OPTIONS, 'fields']);
    return toOpenSearch(this.#filter(options, namesSegment('fields', options.fields)), options);
  }

  /** Undefined for a record of another segment. */
  #lineage(row: unknown, what: string): Lineage | undefined {
    const record = readRecord(row, what);
    const { stored, inline } = unfold(record);
    if (stored !== SEGMENT_PATH)
      throw invalid(
        `A scope cannot look up ${stored}. Give the security of that parent and its ancestors, or ask the server.`,
      );
    // A scope that does not know its segment's name denies every record that names one.
    return liesElsewhere(record, this.data.owningSegment ?? '') ? undefined : [this.data.segment, ...inline];
  }

  #filter(options: FilterOptions, bySegment: boolean): Condition {
    const rights = this.#condition(options);
    return bySegment ? { all: [{ segment: this.owningSegment }, rights] } : rights;
  }

  #condition(options: FilterOptions): Condition {
    const action = (textIfGiven(options, 'action') ?? 'browse') as Action;
    const rules = action === 'create' ? undefined : ownLevelsFor(action);
    if (!rules) throw invalid(`Rows cannot be filtered by the action "${action}".`);
    const actor = this.#actor;
    const lineage = 'parent' in options ? this.#lineage(options.parent, 'parent') : [this.data.segment];
    if (!lineage) return false;
    if (actor.kind !== 'principal') return actor.kind === 'root';
    if (action === 'changeSecurity' && actor.administrator) return true;
    if (!may(actor, 'browse', lineage)) return false;

    const browsing = browsingOwners(actor, lineage.at(-1) ?? this.data.segment);
    const browsable = browsing === 'all' || ownedByOneOf(browsing);
    if (!rules.length) return { all: [browsable] };

    const byLevel = (['private', 'basic', 'deep'] as const).map((level): [Level, Condition] => [
      level,
      ownedByOneOf(actor.owners[level]),
    ]);
    const admitting = (rule: 'update' | 'delete'): Condition => ({
      any: [{ rule, level: 'global' }, ...byLevel.map(([level, owned]) => ({ all: [{ rule, level }, owned] }))],
    });
    return { all: [browsable, ...rules.map(admitting)] };
  }
}
