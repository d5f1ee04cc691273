// What one person has on one side of a change, and lacks on the other.
import type { Effect } from '../api/schemas/recovery.ts';
import type { Action } from '../model/actions.ts';
import { type Actor, intoCollection, type Lineage, may } from '../model/decisions.ts';
import { isLater, movedEnds } from '../model/expiry.ts';
import { hiddenFields, lockedFields } from '../model/fields.ts';
import { nameSet } from '../model/names.ts';
import { isEnabled, matchGroup } from '../model/owner-sets.ts';
import { collectionOf, SEGMENT_PATH } from '../model/paths.ts';
import { EVERY_COLLECTION, type Policy } from '../model/policy.ts';
import { levelsIn, stepsFor } from '../model/steps.ts';
import type { User } from '../store/users.ts';

export interface Pair<T> {
  before: T;
  after: T;
}

export type Side = keyof Pair<unknown>;
export type Shown = Pair<Lineage | undefined> & { path: string };

const otherThan = (side: Side): Side => (side === 'after' ? 'before' : 'after');
const both = <T, Item>(pair: Pair<T>, itemsOf: (side: T) => Iterable<Item>): Item[] => [
  ...new Set([...itemsOf(pair.before), ...itemsOf(pair.after)]),
];

/** The delegate mark, and the times at which the user and its memberships end. */
export function effectsOnUser(users: Pair<User | undefined>, has: Side): Effect[] {
  const principal = users[has]?.name ?? '';
  const delegates = (side: Side): boolean => isEnabled(users[side]) && users[side].delegate;
  const ends = users.before && users.after && !users.after.deleted ? movedEnds(users.before, users.after) : [];
  return [
    ...(delegates(has) && !delegates(otherThan(has)) ? [{ principal, actions: ['runAs'] }] : []),
    ...ends
      .filter((end) => isLater(end) === (has === 'after'))
      .map((expiry) => ({ principal, actions: ['remain'], expiry })),
  ];
}

/** The owners that are reached at a level at which they otherwise are not. */
export function effectsOnOwners(actors: Pair<Actor>, has: Side): Effect[] {
  const [a, b] = [actors[has], actors[otherThan(has)]];
  if (a.kind !== 'principal') return [];
  const only = (['basic', 'deep'] as const).flatMap((level) =>
    [...a.owners[level]].filter(([key]) => b.kind !== 'principal' || !b.owners[level].has(key)),
  );
  return only.length ? [{ principal: a.name, owners: nameSet(only.map(([, reach]) => reach.owner)) }] : [];
}

export function effectsOnObjects(actors: Pair<Actor>, has: Side, objects: Shown[], focus: string): Effect[] {
  return objects.flatMap(({ path, ...lineages }) => {
    const onSegment = path === SEGMENT_PATH;
    const allowed = (side: Side, action: Action): boolean => {
      const lineage = lineages[side];
      return may(actors[side], action, onSegment && lineage ? intoCollection(lineage, EVERY_COLLECTION) : lineage);
    };
    const asked = onSegment ? ['create'] : actors[has].policy.actionsOn(collectionOf(path));
    const actions = asked.filter((action) => allowed(has, action) && !allowed(otherThan(has), action));
    return actions.length ? { principal: actors[has].name, actions, ...(path !== focus && { path }) } : [];
  });
}

/** The tests that an object still has to pass once the policy has had its say. Undefined if none can. */
function testsLeft(actor: Actor & { kind: 'principal' }, collection: string, action: Action): string[] | undefined {
  if (action === 'changeSecurity' && actor.administrator) return [];
  const browsing =
    action === 'browse' || actor.policy.baseOf(collection, action) === 'create'
      ? []
      : stepsFor(actor, collection, 'browse');
  return levelsIn([...browsing, ...stepsFor(actor, collection, action)]);
}

type Grant = Omit<Extract<Effect, { actions: unknown }>, 'principal'>;

function grantsIn(collection: string, a: Actor & { kind: 'principal' }, b: typeof a): Grant[] {
  const actions = a.policy.actions.filter((action) => {
    const [mine, theirs] = [a, b].map((actor) => testsLeft(actor, collection, action));
    return mine && (!theirs || theirs.some((test) => !mine.includes(test)));
  });
  const opened = (closedTo: typeof hiddenFields): string[] =>
    closedTo(b, collection).filter((field) => !closedTo(a, collection).includes(field));
  const [shown, writable] = [opened(hiddenFields), opened(lockedFields)];
  const fields = [...new Set([...shown, ...writable])].map((field) => ({
    collection,
    field,
    actions: [...(shown.includes(field) ? ['browse'] : []), ...(writable.includes(field) ? ['update'] : [])],
  }));
  return [...(actions.length ? [{ collection, actions }] : []), ...fields];
}

/** What the policy allows in whole collections: on more objects than otherwise, or at all. People in the same groups fare alike. */
export function effectsOfPolicies(policies: Pair<Policy>): (actors: Pair<Actor>, has: Side) => Effect[] {
  const collections = both(policies, (policy) => Object.keys(policy.collections));
  const known = new Map<string, Grant[]>();
  return (actors, has) => {
    const [a, b] = [actors[has], actors[otherThan(has)]];
    if (a.kind !== 'principal' || b.kind !== 'principal' || !collections.length) return [];
    const key = JSON.stringify([
      has,
      [a, b].map((each) => [
        each.administrator,
        each.policy.groups.filter((group) => matchGroup(each.memberOf, [group])),
      ]),
    ]);
    const grants = known.get(key) ?? collections.flatMap((collection) => grantsIn(collection, a, b));
    known.set(key, grants);
    return grants.map((grant) => ({ principal: a.name, ...grant }));
  };
}
