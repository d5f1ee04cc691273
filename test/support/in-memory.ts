// A world as the model and the SDK take it, for the tests that need no server.
import { Scope } from '../../clients/sdk/scope.ts';
import { intoCollection, segmentEntry } from '../../shared/model/decisions.ts';
import { BUILT_IN_GROUPS, GroupGraph, plainGroup } from '../../shared/model/groups.ts';
import { isEnabled, standingOf } from '../../shared/model/owner-sets.ts';
import { ancestry, collectionOf, isCollectionPath, parentOf } from '../../shared/model/paths.ts';
import { Policy } from '../../shared/model/policy.ts';
import { scopeOf } from '../../shared/operations/scope.ts';

export const graphOf = (groups = {}) =>
  new GroupGraph([
    ...BUILT_IN_GROUPS,
    ...Object.entries(groups).map(([name, group]) => ({ ...plainGroup(name), ...group })),
  ]);

export const secured = (fields) => ({
  owningUser: 'other.User',
  owningGroups: [],
  browse: 'deep',
  update: 'basic',
  delete: 'basic',
  ...fields,
});

/** The names `root`, `app` and `manager` stand for root and two applications, and an unknown one for nobody. */
export function actorIn(world, name) {
  const [policy, user] = [new Policy(world.collections ?? {}), world.users?.[name]];
  if (name === 'root') return { kind: 'root', name, policy };
  if (name === 'app' || name === 'manager')
    return { kind: 'application', name, policy, administrator: name === 'manager' };
  if (!isEnabled(user)) return { kind: 'nobody', name, policy };
  const member = { name, primaryGroup: `${name}.Group`, groups: [], ...user };
  return {
    kind: 'principal',
    name,
    policy,
    ...standingOf(member, graphOf(world.groups), world.basicIncludesSubgroups),
  };
}

/** Of an object, or of one to be made in a collection. Undefined if there is no such object. */
export function lineageIn(world, path) {
  if (path && isCollectionPath(path)) return intoCollection(lineageIn(world, parentOf(path)), collectionOf(path));
  if (path && !world.objects[path]) return undefined;
  const entry = (each) => ({ collection: collectionOf(each), security: world.objects[each] });
  return [segmentEntry(world.security), ...ancestry(path).map(entry)];
}

/** In the segment `A`. */
export function scopeIn(world, name) {
  const actor = actorIn(world, name);
  const segment = { name: 'A', security: world.security };
  return new Scope(scopeOf({ segment, policy: actor.policy }, { actor, user: world.users?.[name] }));
}

/** A made-up firm: `ana` is in West, which is in Sales. `boss` is in Sales, `fin` in Finance, and `adm` administers. */
export const firm = (more) => ({
  security: secured({ owningUser: 'adm.User', owningGroups: ['Users'], update: 'deep', delete: 'private' }),
  groups: { Sales: {}, West: { memberOf: ['Sales'] }, Finance: {} },
  users: {
    ana: { groups: ['West'] },
    boss: { groups: ['Sales'] },
    fin: { groups: ['Finance'] },
    adm: { groups: ['Administrators'] },
  },
  objects: {},
  ...more,
});
