import type { Scope as ScopeData } from '../../shared/api/schemas/decisions.ts';
import type { Action } from '../../shared/model/actions.ts';
import {
  type Actor,
  type Lineage,
  may,
  mayChooseSecurity,
  type Secured,
  segmentEntry,
} from '../../shared/model/decisions.ts';
import { hiddenFields, lockedFields } from '../../shared/model/fields.ts';
import { collectionFault, type Inline, liesElsewhere, unfold } from '../../shared/model/inline.ts';
import { type OwnerSet, ownerSetOf, ownerSets } from '../../shared/model/owner-sets.ts';
import { SEGMENT_PATH } from '../../shared/model/paths.ts';
import { NO_COLLECTION, NO_POLICY, Policy } from '../../shared/model/policy.ts';
import type { Security } from '../../shared/model/security.ts';
import { invalid, requireList, requireOptions, requireText, textIfGiven } from './arguments.ts';
import { conditionAcross, conditionFor, simplified, type TableShape } from './conditions.ts';
import {
  type Condition,
  namesSegment,
  type OpenSearchOptions,
  type PostgresFilter,
  type PostgresOptions,
  type SegmentField,
  type TableCondition,
  toOpenSearch,
  toPostgres,
} from './filters.ts';
import { readRecord } from './records.ts';

/** A record of your own. Its parents are given in the same way: only the server can look a stored path up. */
export interface LocalRecord extends Omit<Inline, 'parent' | 'collection' | 'readers'> {
  parent?: LocalRecord;
}

/** What is never taken from a row unasked, since a row may have columns of these names that mean something else. */
export interface RecordOptions {
  /** The record's collection, which a segment with a policy needs. For one with parents: theirs too, from the top down. */
  collection?: string | readonly string[];
  /** Count the `readers` of the record and of its parents. A filter does so when it is told their column. */
  readers?: boolean;
}

export interface FilterOptions extends RecordOptions {
  /** Default: browse. It cannot be one that creates. */
  action?: Action;
  /** The record that the rows lie under, with its own ancestors. Leave the key out for top-level rows. */
  parent?: LocalRecord;
}

const RECORD_OPTIONS = ['collection', 'readers'];
const FILTER_OPTIONS = [...RECORD_OPTIONS, 'action', 'parent'];

function actorOf(data: ScopeData): Actor {
  const { principal: name, unrestricted, active, administrator } = requireOptions("A scope's data", data);
  requireOptions("The segment in a scope's data", data.segment);
  const policy = data.policy
    ? new Policy(requireOptions("The policy in a scope's data", data.policy.collections))
    : NO_POLICY;
  // Copies, because the deep set is made later, when the caller may have changed its data.
  const names = (level: 'private' | 'basic' | 'deep'): string[] => [...requireList(`The set ${level}`, data[level])];
  if (active !== true) return { kind: 'nobody', name, policy };
  if (unrestricted === true) return { kind: 'root', name, policy };
  const [deep, bearer] = [names('deep'), { name, external: data.external }];
  const setOf = (owners: readonly string[]): OwnerSet => ownerSetOf(owners, bearer);
  const owners = ownerSets(setOf(names('private')), setOf(names('basic')), () => setOf(deep));
  const memberOf = setOf(requireList('memberOf', data.memberOf ?? []));
  return { kind: 'principal', name, policy, administrator: administrator === true, owners, memberOf };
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

  /** For an action that creates, `record` is the record to be made, and its parent decides. */
  may(action: Action, record: LocalRecord, options: RecordOptions = {}): boolean {
    requireOptions('The options', options, RECORD_OPTIONS);
    this.#requireAction(action);
    const { rows, elsewhere } = this.#read(record, 'record', options.readers);
    const lineage = this.#lineage(rows, this.#collections(options, rows.length));
    return !elsewhere && may(this.#actor, action, lineage);
  }

  /** The fields of a collection that the policy hides from this principal. Leave them out of what you show. */
  hiddenFields(collection: string): string[] {
    return hiddenFields(this.#actor, this.#collections({ collection }, 1)[0] as string);
  }

  /** The fields that this principal may not write, the hidden ones among them. */
  lockedFields(collection: string): string[] {
    return lockedFields(this.#actor, this.#collections({ collection }, 1)[0] as string);
  }

  /** Whether this principal, if they may create a record, may also give it other security than the default. */
  mayChooseSecurity(collection: string): boolean {
    const name = this.#collections({ collection }, 1)[0] as string;
    return this.#actor.kind !== 'nobody' && mayChooseSecurity(this.#actor, name);
  }

  /** What `Table` builds its filters from. `tables` holds a table, then its parent table, and so on. */
  condition(action: Action, tables: readonly TableShape[]): TableCondition {
    this.#requireAction(action);
    const names = requireList('The tables', tables).map(({ collection }) => collection);
    this.#requireFilterable(action, this.#collections({ collection: names }, names.length)[0] as string);
    return simplified(conditionAcross(this.#actor, action, this.#segment, tables));
  }

  /** A parameterised condition for a WHERE clause. */
  postgres(options: FilterOptions & PostgresOptions & { columns: SegmentField }): PostgresFilter;
  /** @deprecated Give `columns.owningSegment`. Without it, the filter finds the rows of other segments too. */
  postgres(options?: FilterOptions & PostgresOptions): PostgresFilter;
  postgres(options: FilterOptions & PostgresOptions = {}): PostgresFilter {
    requireOptions('The options', options, [...FILTER_OPTIONS, 'columns', 'firstParameter']);
    return toPostgres(
      this.#filter(options, namesSegment('columns', options.columns), !!options.columns?.readers),
      options,
    );
  }

  /** A query for a `bool.filter` clause. */
  openSearch(options: FilterOptions & OpenSearchOptions & { fields: SegmentField }): object;
  /** @deprecated Give `fields.owningSegment`. Without it, the filter finds the rows of other segments too. */
  openSearch(options?: FilterOptions & OpenSearchOptions): object;
  openSearch(options: FilterOptions & OpenSearchOptions = {}): object {
    requireOptions('The options', options, [...FILTER_OPTIONS, 'fields']);
    return toOpenSearch(
      this.#filter(options, namesSegment('fields', options.fields), !!options.fields?.readers),
      options,
    );
  }

  #requireAction(action: Action): void {
    const { policy } = this.#actor;
    if (policy.knows(requireText('The action', action))) return;
    const hint = action === 'read' ? 'Reading is called "browse".' : `Known are: ${policy.actions.join(', ')}.`;
    throw invalid(`There is no action "${action}". ${hint}`);
  }

  #requireFilterable(action: Action, collection: string): void {
    if (this.#actor.policy.baseOf(collection, action) === 'create')
      throw invalid(`Rows cannot be filtered by the action "${action}".`);
  }

  get #segment(): Secured {
    return segmentEntry(this.data.policy?.segment ?? this.data.segment);
  }

  /** The security of a record and its parents, from the top down. */
  #read(row: unknown, what: string, withReaders: boolean | undefined): { rows: Security[]; elsewhere: boolean } {
    const record = readRecord(row, what);
    const { stored, inline } = unfold(record);
    if (stored !== SEGMENT_PATH)
      throw invalid(
        `A scope cannot look up ${stored}. Give the security of that parent and its ancestors, or ask the server.`,
      );
    return {
      rows: inline.map(({ security }) => (withReaders === true ? security : { ...security, readers: undefined })),
      elsewhere: liesElsewhere(record, this.data.owningSegment),
    };
  }

  #collections({ collection }: RecordOptions, count: number): readonly string[] {
    const names = typeof collection === 'string' ? [collection] : requireList('collection', collection ?? []);
    const { policy } = this.#actor;
    if (policy.empty) return Array(count).fill(NO_COLLECTION);
    if (names.length !== count) {
      const form =
        count > 1
          ? `a list of ${count} names, from the top parent's down to the record's own`
          : "the name of the record's collection";
      throw invalid(`The segment has a policy, so the option "collection" is needed: ${form}.`);
    }
    const fault = names.map((name) => collectionFault(policy, requireText('collection', name))).find(Boolean);
    if (fault) throw invalid(`collection ${fault}.`);
    return names;
  }

  #lineage(rows: Security[], collections: readonly string[]): Lineage {
    return [this.#segment, ...rows.map((security, index) => ({ collection: collections[index] as string, security }))];
  }

  #filter(options: FilterOptions, bySegment: boolean, withReaders: boolean): Condition {
    const action = textIfGiven(options, 'action') ?? 'browse';
    this.#requireAction(action);
    const { rows, elsewhere } =
      'parent' in options
        ? this.#read(options.parent, 'parent', options.readers ?? withReaders)
        : { rows: [], elsewhere: false };
    const collections = this.#collections(options, rows.length + 1);
    const collection = collections.at(-1) as string;
    this.#requireFilterable(action, collection);
    const rights =
      !elsewhere && conditionFor(this.#actor, action, this.#lineage(rows, collections), collection, withReaders);
    return bySegment ? { all: [{ segment: this.owningSegment }, rights] } : rights;
  }
}
