import type * as z from 'zod/mini';
import type { routes } from '../../shared/api/all-routes.ts';
import type { ParamsOf, QueryOf, ResponseOf } from '../../shared/api/route.ts';
import type { Impact, Preview } from '../../shared/api/schemas/recovery.ts';
import type { Collections } from '../../shared/model/policy.ts';

type Routes = typeof routes;
export type Operation = keyof Routes;

/** The method and path of an operation. The SDK spells these out, to run without the schemas; this type keeps them right. */
export type Line<O extends Operation> = `${Routes[O]['method']} ${Routes[O]['path']}`;
export type OperationAt<L> = { [O in Operation]: Line<O> extends L ? O : never }[Operation];

export type Params<O extends Operation> = ParamsOf<Routes[O]>;
export type Query<O extends Operation> = QueryOf<Routes[O]>;
export type Body<O extends Operation> = Routes[O] extends { body: infer B extends z.ZodMiniType }
  ? z.input<B>
  : undefined;
export type Result<O extends Operation> = ResponseOf<Routes[O]>;
export type Item<O extends Operation> = Result<O> extends { items: (infer T)[] } ? T : never;

/** The query of a list, less its paging. */
export type Filters<O extends Operation> = Omit<Query<O>, 'limit' | 'cursor'>;

/** The query of a write, and the version that the resource must still have. */
export type Options<O extends Operation> = Query<O> & { ifMatch?: number };

/** A preview if the options ask for a dry run, and else the usual result. */
export type Outcome<Given, Usual> = Given extends { dryRun: true }
  ? Preview
  : 'dryRun' extends keyof Given
    ? Given extends { dryRun?: false }
      ? Usual
      : Usual | Preview
    : Usual;

export interface Tokens {
  accessToken: string;
  refreshToken?: string;
  /** In milliseconds since 1970. */
  expiresAt?: number;
}

export interface DeclaredGroup {
  /** Left out, it is in no group, and a built-in group is where it began. */
  memberOf?: string[];
  /** This and the fields below stay as they are when left out. */
  final?: boolean;
  disabled?: boolean;
  label?: string;
  description?: string;
}

/** The groups and the policy that a segment should have. A part that is left out is not touched. */
export interface Declaration {
  groups?: Record<string, DeclaredGroup>;
  policy?: { collections: Collections };
}

/** One difference between a segment and a declaration. For a changed group, the two sides hold the fields that differ. */
export interface Difference {
  kind: 'created' | 'changed' | 'deleted';
  /** A group, or the policy's rules for one collection. */
  of: 'group' | 'collection';
  name: string;
  before: DeclaredGroup | Collections[string] | null;
  after: DeclaredGroup | Collections[string] | null;
}

export interface ApplyOptions {
  /** Only work out what would change. */
  dryRun?: boolean;
  /** Also delete the groups, and the rules for the collections, that the declaration does not name. */
  prune?: boolean;
  /** The `changes` of a dry run. If they are no longer what has to be done, nothing is. */
  ifChanges?: Difference[];
}

export interface ApplyResult {
  segment: string;
  dryRun: boolean;
  /** Empty if the segment was as declared. */
  changes: Difference[];
  /** What the segment has beyond the declaration, and keeps. `prune` would delete it. */
  kept: { groups: string[]; collections: string[] };
  /** Who gains and loses by all changes together: owners reached, and the policy's actions and fields. It names no record. */
  impact: Impact;
}
