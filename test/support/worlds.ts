import * as fc from 'fast-check';
import { LEVELS } from '../../shared/model/security.ts';

export const USERS = ['u0', 'u1', 'u2', 'u3'];
export const GROUPS = ['G0', 'G1', 'G2', 'G3', 'G4', 'G5', 'G6'];
export const ACTIONS = ['browse', 'update', 'delete', 'changeSecurity'];
const OWNERS = [...GROUPS, 'Users', 'Administrators', 'Unassigned', 'u0.Group', 'u1.Group'];
const PATHS = [
  'a/1',
  'a/2',
  'a/3',
  'a/4',
  'a/5',
  'b/1',
  'a/1/n/1',
  'a/1/n/2',
  'a/1/n/3',
  'a/2/n/1',
  'a/1/n/1/m/1',
  'a/1/n/1/m/2',
];

const rarely = fc.integer({ min: 0, max: 5 }).map((number) => number === 3);
const level = fc.constantFrom(...LEVELS, 'basic', 'deep', 'deep');
export const someGroups = (from = OWNERS) => fc.subarray(from, { maxLength: Math.min(3, from.length) });

export const anySecurity = fc.record({
  owningUser: fc.constantFrom(...USERS.map((name) => `${name}.User`)),
  owningGroups: someGroups(),
  browse: level,
  update: level,
  delete: level,
});

const each = (keys, arbitrary) => fc.record(Object.fromEntries(keys.map((key, index) => [key, arbitrary(index)])));

/** A realm and an object tree. A group is a member of earlier ones only, so there is no cycle. */
export const anyWorld = fc.record({
  basicIncludesSubgroups: fc.boolean(),
  security: anySecurity.map((security) => ({
    ...security,
    browse: security.browse === 'none' ? 'deep' : security.browse,
  })),
  groups: each(GROUPS, (index) =>
    fc.record({
      memberOf: someGroups([...GROUPS.slice(0, index), 'Users', 'Administrators', 'u0.Group']),
      final: rarely,
      disabled: rarely,
    }),
  ),
  users: each(USERS, () =>
    fc.record({ primaryGroup: fc.constantFrom(...GROUPS), groups: someGroups([...GROUPS, 'u1.Group']) }),
  ),
  objects: each(PATHS, () => anySecurity),
});

const partly = (fields) => fc.record(fields, { requiredKeys: [] });
const IN_RULES = [...GROUPS, 'Users', 'Administrators', 'u0.Group'];
const anyRule = { only: fc.subarray(IN_RULES, { maxLength: 6 }), always: fc.subarray(GROUPS, { maxLength: 1 }) };
const anyRules = fc.record({
  actions: partly({
    ...Object.fromEntries([...ACTIONS, 'create'].map((action) => [action, partly(anyRule)])),
    ...Object.fromEntries(
      ['approve', 'comment'].map((action) => [
        action,
        fc.record({ needs: fc.constantFrom(...ACTIONS, 'create'), ...anyRule }, { requiredKeys: ['needs'] }),
      ]),
    ),
  }),
  fields: partly({ margin: partly({ browse: someGroups(IN_RULES), update: someGroups(IN_RULES) }) }),
});

export const anyPolicy = partly({ '*': anyRules, a: anyRules, n: anyRules, m: anyRules });
export const LONG_AGO = '2001-01-01T00:00:00.000Z';
export const FAR_OFF = '2099-01-01T00:00:00.000Z';
const anyEnd = fc.constantFrom(undefined, LONG_AGO, FAR_OFF);

/** A world with a policy, readers, and times that have or have not come. */
export const anyRuledWorld = fc
  .tuple(
    anyWorld,
    anyPolicy,
    each(PATHS, () => someGroups()),
    each(USERS, (index) => fc.tuple(index ? fc.constant(undefined) : anyEnd, anyEnd, anyEnd, anyEnd)),
  )
  .map(([world, collections, readers, ends]) => {
    const timed = (name, user, [activeUntil, ...times]) => {
      const until = user.groups.map((group, index) => [
        group,
        ![user.primaryGroup, `${name}.Group`].includes(group) && times[index],
      ]);
      return { ...user, activeUntil, groupsUntil: Object.fromEntries(until.filter(([, time]) => time)) };
    };
    return {
      ...world,
      collections,
      objects: Object.fromEntries(PATHS.map((path) => [path, { ...world.objects[path], readers: readers[path] }])),
      users: Object.fromEntries(USERS.map((name) => [name, timed(name, world.users[name], ends[name])])),
    };
  });

export const collectionsOf = (world) => [
  ...new Set(Object.keys(world.objects).map((path) => path.slice(0, path.lastIndexOf('/')))),
];

const customActions = ({ collections = {} }) => [
  ...new Set(
    Object.values(collections).flatMap(({ actions }) => Object.keys(actions).filter((name) => actions[name].needs)),
  ),
];

function creates({ collections = {} }, action, path) {
  const name = path.split('/').at(-1);
  return (collections[name]?.actions[action]?.needs ?? collections['*']?.actions[action]?.needs ?? action) === 'create';
}

/** What can be asked of the objects in a collection, declared there or not. */
export const actionsIn = (world, collection) =>
  [...ACTIONS, ...customActions(world)].filter((action) => !creates(world, action, collection));

export function checksOf(world) {
  const onObjects = Object.keys(world.objects).flatMap((object) =>
    actionsIn(world, object.slice(0, object.lastIndexOf('/'))).map((action) => ({ action, object })),
  );
  const onCollections = collectionsOf(world).flatMap((object) =>
    ['create', ...customActions(world)]
      .filter((action) => creates(world, action, object))
      .map((action) => ({ action, object })),
  );
  return [...onObjects, ...onCollections];
}

export const sample = (arbitrary, seed, count) => fc.sample(arbitrary, { seed, numRuns: count });

export const parentOf = (path) => path.split('/').slice(0, -2).join('/');
export const namesIn = (path) => path.split('/').filter((_, index) => index % 2 === 0);
export const inside = (world, collection) =>
  Object.keys(world.objects).filter((path) => path.slice(0, path.lastIndexOf('/')) === collection);

/** For a collection, the record to be made in it. */
export function inlineOf(world, path) {
  if (!world.objects[path]) return { ...inlineOf(world, inside(world, path)[0]) };
  const parent = parentOf(path) && { parent: inlineOf(world, parentOf(path)) };
  return { ...world.objects[path], collection: namesIn(path).at(-1), ...parent };
}
