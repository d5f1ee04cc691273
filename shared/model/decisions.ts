import type { Action } from './actions.ts';
import { matchGroup, matchOwner, type OwnerSet, type OwnerSets, type Reach } from './owner-sets.ts';
import { NO_COLLECTION, type Policy } from './policy.ts';
import type { Level, Security } from './security.ts';
import { type Asker, levelsIn, type Ruling, type Step, stepsFor } from './steps.ts';

/** Whose rights are in question. `nobody` is an unknown or disabled principal. An application owns and reaches nothing. */
export type Actor = { name: string; policy: Policy } & (
  | { kind: 'root' }
  | { kind: 'nobody' }
  | { kind: 'application'; administrator: boolean }
  | ({ kind: 'principal' } & Asker)
);

/** All that a decision needs to know of one object. */
export interface Secured {
  collection: string;
  security: Security;
}

/** The segment, then each ancestor, then the object itself. For an action that creates, that is the object to be made. */
export type Lineage = readonly Secured[];

export const segmentEntry = (security: Security): Secured => ({ collection: NO_COLLECTION, security });

const NOT_YET_MADE: Security = { owningUser: '', owningGroups: [], browse: 'none', update: 'none', delete: 'none' };

/** The lineage for creating in a collection. */
export const intoCollection = (parent: Lineage, collection: string): Lineage => [
  ...parent,
  { collection, security: NOT_YET_MADE },
];

/** One level, tried against the owners of the lineage's entry at `depth`. */
export interface LevelTrial {
  rule: 'browse' | 'update' | 'delete';
  level: Level;
  admitted: Reach | 'everyone' | undefined;
  /** It was admitted as a reader, and not as an owner. */
  reader?: true;
}

export type Trial = (LevelTrial | Ruling) & { depth: number };

export type Verdict =
  | { allowed: true; by: 'root' | 'administrator' | 'segment' }
  | { allowed: false; by: 'nobody' | 'missing' | 'undeclared' }
  /** For a denial, the trial that failed. Otherwise those of the action itself, or of browsing if it has none. */
  | { allowed: boolean; by: 'trials'; trials: Trial[] };

/** The deep set is asked last, for it may have yet to be worked out. */
function admits(owners: OwnerSets, level: Level, security: Security): LevelTrial['admitted'] {
  switch (level) {
    case 'private':
    case 'basic':
      return matchOwner(owners[level], security);
    case 'deep':
      return matchOwner(owners.basic, security) ?? matchOwner(owners.deep, security);
    case 'global':
      return 'everyone';
    default:
      return undefined;
  }
}

export const readersCountAt = (level: Level): boolean => level === 'basic' || level === 'deep';

/** An object's own browse level governs its children, so browsing it goes by its parent's. */
function tryLevel(asker: Asker, rule: LevelTrial['rule'], lineage: Lineage, depth: number): Trial {
  const { security } = lineage[depth] as Secured;
  const level = (rule === 'browse' ? (lineage[depth - 1] as Secured).security : security)[rule];
  const admitted = admits(asker.owners, level, security);
  const reader =
    !admitted && rule === 'browse' && readersCountAt(level) && matchGroup(asker.memberOf, security.readers);
  return reader ? { rule, level, depth, admitted: reader, reader: true } : { rule, level, depth, admitted };
}

/** Tries the steps of one action on the entry at `depth`, and stops at the first that refuses. */
function passes(asker: Asker, action: Action, lineage: Lineage, depth: number, trials: Trial[]): boolean {
  const take = (step: Step): boolean => {
    if (step === 'parent') return passes(asker, 'update', lineage, depth - 1, trials);
    const trial = typeof step === 'object' ? { ...step, depth } : tryLevel(asker, step, lineage, depth);
    trials.push(trial);
    return trial.admitted !== undefined;
  };
  return stepsFor(asker, (lineage[depth] as Secured).collection, action).every(take);
}

/** What settles a question before anything is tried. */
function outright(actor: Actor, action: Action, lineage: Lineage): Verdict | undefined {
  const target = lineage.at(-1);
  if (actor.kind === 'nobody') return { allowed: false, by: 'nobody' };
  // A record whose collection is not known would slip past its rules.
  const unplaced =
    !actor.policy.empty && lineage.some(({ collection }, depth) => depth > 0 && collection === NO_COLLECTION);
  if (!target || unplaced || (action === 'create' && lineage.length === 1)) return { allowed: false, by: 'missing' };
  if (!actor.policy.baseOf(target.collection, action)) return { allowed: false, by: 'undeclared' };
  if (actor.kind === 'root') return { allowed: true, by: 'root' };
  return action === 'changeSecurity' && actor.administrator ? { allowed: true, by: 'administrator' } : undefined;
}

/** Each entry of the lineage has to be browsable, and then the action has to pass. No lineage means no such object. */
export function decide(actor: Actor, action: Action, lineage: Lineage = []): Verdict {
  const settled = outright(actor, action, lineage);
  if (settled || actor.kind !== 'principal') return settled ?? { allowed: false, by: 'nobody' };
  const last = lineage.length - 1;
  const creates = actor.policy.baseOf((lineage[last] as Secured).collection, action) === 'create';
  let grounds: Trial[] = [];
  for (let depth = 1; depth <= last - Number(creates); depth++) {
    grounds = [];
    if (!passes(actor, 'browse', lineage, depth, grounds))
      return { allowed: false, by: 'trials', trials: grounds.slice(-1) };
  }
  const own: Trial[] = [];
  if (action !== 'browse' && !passes(actor, action, lineage, last, own))
    return { allowed: false, by: 'trials', trials: own.slice(-1) };
  const trials = own.length ? own : grounds;
  return trials.length ? { allowed: true, by: 'trials', trials } : { allowed: true, by: 'segment' };
}

export function may(actor: Actor, action: Action, lineage: Lineage | undefined): boolean {
  return decide(actor, action, lineage).allowed;
}

/** The owners and readers of which a child must have one for the actor to browse it, given that its parent can be browsed. */
export function browsingOwners(actor: Actor, parent: Security, collection: string): OwnerSet | 'all' {
  if (actor.kind === 'root') return 'all';
  const levels = actor.kind === 'principal' && levelsIn(stepsFor(actor, collection, 'browse'));
  if (!levels) return new Map();
  const level = parent.browse;
  if (!levels.length || level === 'global') return 'all';
  return level === 'private' || level === 'basic' || level === 'deep' ? actor.owners[level] : new Map();
}

/** Whether the policy refuses an action on everything in a collection. */
export function isBarred(actor: Actor, action: Action, collection: string): boolean {
  if (!actor.policy.baseOf(collection, action)) return true;
  if (actor.kind !== 'principal' || (action === 'changeSecurity' && actor.administrator)) return false;
  return !levelsIn(stepsFor(actor, collection, action));
}

/** Where `changeSecurity.only` is set, it also decides who may give a new object its security or trackers. */
export function mayChooseSecurity(actor: Actor, collection: string): boolean {
  const { only, always } = actor.policy.rulesOf(collection).actions.get('changeSecurity') ?? {};
  if (!only || actor.kind === 'root') return true;
  return (
    actor.kind === 'principal' && (actor.administrator || !!matchGroup(actor.memberOf, [...only, ...(always ?? [])]))
  );
}
