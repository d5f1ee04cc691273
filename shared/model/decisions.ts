import { matchOwner, type OwnerSet, type OwnerSets, type Reach, type Standing } from './owner-sets.ts';
import type { Level, Security } from './security.ts';

export const ACTIONS = ['browse', 'update', 'delete', 'create', 'changeSecurity'] as const;
export type Action = (typeof ACTIONS)[number];

/** Whose rights are in question. `nobody` is an unknown or disabled principal. An application owns and reaches nothing. */
export type Actor =
  | { kind: 'root'; name: string }
  | { kind: 'nobody'; name: string }
  | { kind: 'application'; name: string; administrator: boolean }
  | ({ kind: 'principal'; name: string } & Standing);

/** The security of the segment, then of each ancestor, then of the object itself. */
export type Lineage = readonly Security[];

/** One level, tried against the owners of the lineage's entry at `depth`. */
export interface Trial {
  rule: 'browse' | 'update' | 'delete';
  level: Level;
  depth: number;
  admitted: Reach | 'everyone' | undefined;
}

export type Verdict =
  | { allowed: true; by: 'root' | 'administrator' | 'segment' }
  | { allowed: false; by: 'nobody' | 'missing' }
  | { allowed: boolean; by: 'levels'; trials: Trial[] };

/** The deep set is asked last, for it may have yet to be worked out. */
function admits(owners: OwnerSets, level: Level, security: Security): Trial['admitted'] {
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

const OWN_LEVELS = new Map<Action, readonly ('update' | 'delete')[]>([
  ['browse', []],
  ['update', ['update']],
  ['delete', ['delete']],
  ['create', ['update']],
  ['changeSecurity', ['update', 'delete']],
]);

/** The object's own levels that an action needs, beside browsing it. Undefined for an action that is not known. */
export function ownLevelsFor(action: Action): readonly ('update' | 'delete')[] | undefined {
  return OWN_LEVELS.get(action);
}

/** What settles a question before any level is tried. */
function outright(actor: Actor, action: Action, lineage: Lineage | undefined): Verdict | undefined {
  if (actor.kind === 'nobody') return { allowed: false, by: 'nobody' };
  if (!lineage?.length || !OWN_LEVELS.has(action)) return { allowed: false, by: 'missing' };
  if (actor.kind === 'root') return { allowed: true, by: 'root' };
  if (action === 'changeSecurity' && actor.administrator) return { allowed: true, by: 'administrator' };
  return actor.kind === 'application' ? { allowed: false, by: 'nobody' } : undefined;
}

/** Each parent's browse level against its child's owners, and then the object's own levels. It stops at the first refusal. */
function passesLevels(actor: Actor, action: Action, lineage: Lineage = [], trials?: Trial[]): boolean {
  let current = lineage[0];
  const rules = OWN_LEVELS.get(action);
  if (actor.kind !== 'principal' || !current || !rules) return false;
  for (let depth = 1; depth < lineage.length; depth++) {
    const level = current.browse;
    current = lineage[depth] as Security;
    const admitted = admits(actor.owners, level, current);
    trials?.push({ rule: 'browse', level, depth, admitted });
    if (!admitted) return false;
  }
  for (const rule of rules) {
    const admitted = admits(actor.owners, current[rule], current);
    trials?.push({ rule, level: current[rule], depth: lineage.length - 1, admitted });
    if (!admitted) return false;
  }
  return true;
}

/** For `create`, the lineage is that of the collection's parent. No lineage means that there is no such object. */
export function may(actor: Actor, action: Action, lineage: Lineage | undefined): boolean {
  return outright(actor, action, lineage)?.allowed ?? passesLevels(actor, action, lineage);
}

/** The same as `may`, with the grounds. */
export function decide(actor: Actor, action: Action, lineage: Lineage | undefined): Verdict {
  const settled = outright(actor, action, lineage);
  if (settled) return settled;
  const trials: Trial[] = [];
  const allowed = passesLevels(actor, action, lineage, trials);
  return allowed && !trials.length ? { allowed, by: 'segment' } : { allowed, by: 'levels', trials };
}

/** The owners of which a child must have one for the actor to browse it, given that its parent can be browsed. */
export function browsingOwners(actor: Actor, parent: Security): OwnerSet | 'all' {
  if (actor.kind === 'nobody' || actor.kind === 'application') return new Map();
  if (actor.kind === 'root' || parent.browse === 'global') return 'all';
  const level = parent.browse;
  return level === 'private' || level === 'basic' || level === 'deep' ? actor.owners[level] : new Map();
}
