// From the steps of an action to what a row has to satisfy.
import type { Action } from '../../shared/model/actions.ts';
import {
  type Actor,
  browsingOwners,
  isBarred,
  type Lineage,
  may,
  readersCountAt,
} from '../../shared/model/decisions.ts';
import { isUserName } from '../../shared/model/names.ts';
import { namesIn, type OwnerSet } from '../../shared/model/owner-sets.ts';
import type { Security } from '../../shared/model/security.ts';
import { levelsIn, stepsFor } from '../../shared/model/steps.ts';
import type { Condition } from './filters.ts';

type Principal = Actor & { kind: 'principal' };

const groupsIn = (set: OwnerSet): string[] => namesIn(set).filter((name) => !isUserName(name));

function ownedByOneOf(owners: OwnerSet): Condition {
  const user = namesIn(owners).find(isUserName);
  return user ? { user, groups: groupsIn(owners) } : false;
}

/** Given that the parent, which has this browse level, can be browsed. */
export function browsable(actor: Actor, parent: Security, collection: string, withReaders: boolean): Condition {
  const owners = browsingOwners(actor, parent, collection);
  if (owners === 'all' || !owners.size) return owners === 'all';
  const reads = withReaders && actor.kind === 'principal' && readersCountAt(parent.browse);
  return reads ? { any: [ownedByOneOf(owners), { readers: groupsIn(actor.memberOf) }] } : ownedByOneOf(owners);
}

/** What an action asks of a row beside its being browsable. */
export function ownConditions(actor: Principal, collection: string, action: Action): Condition[] {
  const levels = action === 'browse' ? [] : levelsIn(stepsFor(actor, collection, action));
  if (!levels) return [false];
  const byLevel = levels.length
    ? (['private', 'basic', 'deep'] as const).map((level) => [level, ownedByOneOf(actor.owners[level])] as const)
    : [];
  return levels.map((rule) =>
    rule === 'update' || rule === 'delete'
      ? { any: [{ rule, level: 'global' }, ...byLevel.map(([level, owned]) => ({ all: [{ rule, level }, owned] }))] }
      : false,
  );
}

/** The answer for every row of a collection, where that does not depend on the rows or their parents. */
export function settledFor(actor: Actor, collection: string, action: Action): boolean | undefined {
  if (isBarred(actor, action, collection)) return false;
  if (actor.kind !== 'principal') return actor.kind === 'root';
  return action === 'changeSecurity' && actor.administrator ? true : undefined;
}

/** For the rows of one collection under one parent. */
export function conditionFor(
  actor: Actor,
  action: Action,
  parent: Lineage,
  collection: string,
  withReaders: boolean,
): Condition {
  const [settled, above] = [settledFor(actor, collection, action), parent.at(-1)];
  if (settled !== undefined || actor.kind !== 'principal' || !above) return settled ?? false;
  if (!may(actor, 'browse', parent)) return false;
  return {
    all: [browsable(actor, above.security, collection, withReaders), ...ownConditions(actor, collection, action)],
  };
}
