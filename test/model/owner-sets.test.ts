import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { intoCollection, may, segmentEntry } from '../../shared/model/decisions.ts';
import { asOfNow, hasCome } from '../../shared/model/expiry.ts';
import { BUILT_IN_GROUPS, GroupGraph, plainGroup } from '../../shared/model/groups.ts';
import { namesIn, standingOf } from '../../shared/model/owner-sets.ts';
import { ancestry, parentOf } from '../../shared/model/paths.ts';
import { Policy } from '../../shared/model/policy.ts';
import vectors from '../fixtures/opencrx-owner-sets.json' with { type: 'json' };
import { naiveModel } from '../support/naive.ts';
import { anyRuledWorld, anyWorld, checksOf } from '../support/worlds.ts';

const graphOf = (...groups) =>
  new GroupGraph([...BUILT_IN_GROUPS, ...groups.map((group) => ({ ...plainGroup(group.name), ...group }))]);
const standing = (graph, groups, subgroups = false) =>
  standingOf({ name: 'u', primaryGroup: 'u.Group', groups }, graph, subgroups);

test('all 288 owner sets equal those that openCRX computes', () => {
  let compared = 0;
  for (const realm of vectors.realms) {
    const graph = graphOf({ name: 'Unspecified', final: realm.unspecifiedIsFinal }, ...realm.groups);
    for (const user of realm.users) {
      const { owners } = standingOf(
        { ...user, primaryGroup: `${user.name}.Group` },
        graph,
        realm.basicIncludesSubgroups,
      );
      for (const level of ['private', 'basic', 'deep']) {
        expect(namesIn(owners[level])).toEqual(user[level]);
        compared++;
      }
    }
  }
  expect(compared).toBe(288);
});

test('every decision equals that of a naive reading of the model', () => {
  const property = fc.property(fc.oneof(anyWorld, anyRuledWorld), (world) => {
    const naive = naiveModel(world);
    const graph = graphOf(...Object.entries(world.groups).map(([name, group]) => ({ name, ...group })));
    const policy = new Policy(world.collections ?? {});
    const entry = (path) => ({ collection: path.split('/').at(-2), security: world.objects[path] });
    const lineage = (path) =>
      path === '' || world.objects[path]
        ? [segmentEntry(world.security), ...ancestry(path).map(entry)]
        : intoCollection(lineage(parentOf(path)), path.split('/').at(-1));
    for (const [name, user] of Object.entries(world.users)) {
      const standing = standingOf(asOfNow({ name, ...user }), graph, world.basicIncludesSubgroups);
      const actor = { kind: hasCome(user.activeUntil) ? 'nobody' : 'principal', name, policy, ...standing };
      const checks = checksOf(world);
      expect(checks.map(({ action, object }) => may(actor, action, lineage(object)))).toEqual(
        checks.map(({ action, object }) => naive.may(name, action, object)),
      );
    }
  });
  return fc.assert(property, { seed: 1, numRuns: 400 });
});

test('deep is one pass down and one pass up, not a fixed point', () => {
  const graph = graphOf(
    { name: 'A' },
    { name: 'B' },
    { name: 'Both', memberOf: ['A', 'B'] },
    { name: 'OnlyB', memberOf: ['B'] },
  );
  const deep = namesIn(standing(graph, ['A']).owners.deep);
  expect(deep).toContain('B');
  expect(deep).not.toContain('OnlyB');
});

test.each(['disabled', 'deleted'])('no path runs through a %s group, also not to Administrators', (flag) => {
  const graph = graphOf(
    { name: 'Middle', memberOf: ['Administrators'], [flag]: true },
    { name: 'Team', memberOf: ['Middle'] },
  );
  const { owners, administrator } = standing(graph, ['Team']);
  expect(namesIn(owners.deep)).toEqual(['Public', 'Team', 'Unassigned', 'Unspecified', 'Users', 'u.Group', 'u.User']);
  expect(administrator).toBe(false);
});

test('reaching Administrators as a subgroup makes nobody an administrator', () => {
  const graph = graphOf({ name: 'Board' }, { name: 'Administrators', memberOf: ['Board'] });
  const { owners, administrator } = standing(graph, ['Board'], true);
  expect([namesIn(owners.basic).includes('Administrators'), administrator]).toEqual([true, false]);
});

test('a chain of 20,000 groups is walked without running out of stack', () => {
  const chain = Array.from({ length: 20_000 }, (_, index) => plainGroup(`g${index}`, index ? [`g${index - 1}`] : []));
  const graph = new GroupGraph([...BUILT_IN_GROUPS, ...chain]);
  expect(standing(graph, ['g0']).owners.deep.has('g19999')).toBe(true);
  expect(graph.cycleThrough(plainGroup('g0', ['g19999']))).toHaveLength(20_001);
});

test('a cycle counts through a disabled group and not through a deleted one', () => {
  const closing = plainGroup('A', ['B']);
  expect(graphOf({ name: 'A' }, { name: 'B', memberOf: ['A'], disabled: true }).cycleThrough(closing)).toEqual([
    'A',
    'B',
    'A',
  ]);
  expect(graphOf({ name: 'A' }, { name: 'B', memberOf: ['A'], deleted: true }).cycleThrough(closing)).toBeUndefined();
});
