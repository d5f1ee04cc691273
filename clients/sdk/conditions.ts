// From the steps of an action to what a row has to satisfy.
import type { Action } from '../../shared/model/actions.ts';
import {
  type Actor,
  browsingOwners,
  isBarred,
  type Lineage,
  may,
  readersCountAt,
  type Secured,
} from '../../shared/model/decisions.ts';
import { isUserName } from '../../shared/model/names.ts';
import { namesIn, type OwnerSet } from '../../shared/model/owner-sets.ts';
import { LEVELS, type Level, type Security } from '../../shared/model/security.ts';
import { levelsIn, stepsFor } from '../../shared/model/steps.ts';
import type { Condition, TableCondition } from './filters.ts';

type Principal = Actor & { kind: 'principal' };

const groupsIn = (set: OwnerSet): string[] => namesIn(set).filter((name) => !isUserName(name));

function ownedByOneOf(owners: OwnerSet): Condition {
  const user = namesIn(owners).find(isUserName);
  return user ? { user, groups: groupsIn(owners) } : false;
}

/** Given that the parent, which has this browse level, can be browsed. */
function browsable(actor: Actor, parent: Security, collection: string, withReaders: boolean): Condition {
  const owners = browsingOwners(actor, parent, collection);
  if (owners === 'all' || !owners.size) return owners === 'all';
  const reads = withReaders && actor.kind === 'principal' && readersCountAt(parent.browse);
  return reads ? { any: [ownedByOneOf(owners), { readers: groupsIn(actor.memberOf) }] } : ownedByOneOf(owners);
}

/** What an action asks of a row beside its being browsable. */
function ownConditions(actor: Principal, collection: string, action: Action): Condition[] {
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
function settledFor(actor: Actor, collection: string, action: Action): boolean | undefined {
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

/** What a filter needs to know of a declared table. */
export interface TableShape {
  collection: string;
  /** The name that its rows must carry, if it has a column for that. */
  segment: string | undefined;
  withReaders: boolean;
}

/** For the rows of a table under any parents. `tables` holds that table, then its parent table, and so on. */
export function conditionAcross(
  actor: Actor,
  action: Action,
  segment: Secured,
  [table, ...above]: readonly TableShape[],
): TableCondition {
  if (!table) return false;
  const { collection, withReaders } = table;
  if (!above.length)
    return { all: [inSegment(table), conditionFor(actor, action, [segment], collection, withReaders)] };
  const settled = settledFor(actor, collection, action);
  if (settled !== undefined || actor.kind !== 'principal') return settled === true && placed([table, ...above]);
  const under = (browse: Level): Condition =>
    browsable(actor, { ...segment.security, browse }, collection, withReaders);
  // Whom the policy lets browse under `none` it lets browse under any level, even one that is NULL.
  const own = under('none') === true || {
    any: LEVELS.map((level) => ({ all: [{ parentBrowse: level }, under(level)] })),
  };
  const parent = conditionAcross(actor, 'browse', segment, above);
  return { all: [inSegment(table), { parent, own }, ...ownConditions(actor, collection, action)] };
}

const inSegment = ({ segment }: TableShape): Condition => segment === undefined || { segment };

/** Even root finds no row whose parent is missing or lies in another segment. */
function placed([table, ...above]: readonly TableShape[]): TableCondition {
  return !table || { all: [inSegment(table), !above.length || { parent: placed(above), own: true }] };
}

/** The same condition, in which `true` and `false` stand only for the whole of it, or of a `parent` or `own`. */
export function simplified(condition: TableCondition): TableCondition {
  if (typeof condition === 'boolean') return condition;
  if ('readers' in condition) return condition.readers.length > 0 && condition;
  if ('parent' in condition) {
    const [parent, own] = [simplified(condition.parent), simplified(condition.own)];
    return parent !== false && own !== false && { parent, own };
  }
  if (!('all' in condition || 'any' in condition)) return condition;
  const neutral = 'all' in condition;
  const parts = ('all' in condition ? condition.all : condition.any).map(simplified).filter((part) => part !== neutral);
  if (parts.includes(!neutral)) return !neutral;
  if (parts.length < 2) return parts[0] ?? neutral;
  return neutral ? { all: parts } : { any: parts };
}
