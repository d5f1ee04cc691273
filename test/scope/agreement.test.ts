import { expect, inject, test } from 'vitest';
import { scopeIn } from '../support/in-memory.ts';
import { naiveModel } from '../support/naive.ts';
import { matches } from '../support/open-search.ts';
import {
  actionsIn,
  anyRuledWorld,
  anyWorld,
  collectionsOf,
  inlineOf,
  inside,
  namesIn,
  parentOf,
  sample,
  USERS,
} from '../support/worlds.ts';

/** Reads a table's condition as it is defined in filters.ts. Every row lies in the segment `A`. */
function holds(world, condition, path) {
  const [row, above] = [world.objects[path], parentOf(path)];
  const overlap = (names, others = []) => names.some((name) => others.includes(name));
  if (typeof condition === 'boolean') return condition;
  if (condition.all) return condition.all.every((part) => holds(world, part, path));
  if (condition.any) return condition.any.some((part) => holds(world, part, path));
  if (condition.user) return condition.user === row.owningUser || overlap(condition.groups, row.owningGroups);
  if (condition.readers) return overlap(condition.readers, row.readers);
  if (condition.rule) return row[condition.rule] === condition.level;
  if (condition.parentBrowse) return world.objects[above].browse === condition.parentBrowse;
  if (condition.segment) return condition.segment === 'A';
  return holds(world, condition.parent, above) && holds(world, condition.own, path);
}

function agree(world, name, allows) {
  const scope = scopeIn(world, name);
  const fields = { owningSegment: false, readers: 'readers' };
  for (const place of collectionsOf(world)) {
    const [paths, collection, above] = [inside(world, place), namesIn(place), parentOf(`${place}/x`)];
    const tables = collection.toReversed().map((each) => ({ collection: each, segment: 'A', withReaders: true }));
    for (const action of actionsIn(world, place)) {
      const query = scope.openSearch({ action, collection, fields, ...(above && { parent: inlineOf(world, above) }) });
      const condition = scope.condition(action, tables);
      const answers = (path) => [
        scope.may(action, inlineOf(world, path), { collection, readers: true }),
        matches(query, world.objects[path]),
        holds(world, condition, path),
      ];
      expect(paths.map(answers), `${name} ${action} ${place}`).toEqual(
        paths.map((path) => Array(3).fill(allows(action, path))),
      );
    }
  }
}

test("a scope's decisions, its filter under one parent and its condition across parents agree with the naive model", async () => {
  const count = inject('worlds') ?? 100;
  for (const world of [...(await sample(anyRuledWorld, 50, count)), ...(await sample(anyWorld, 51, count / 4))]) {
    const naive = naiveModel(world);
    for (const name of USERS) agree(world, name, (action, path) => naive.may(name, action, path));
  }
});
