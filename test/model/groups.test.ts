import { expect, test } from 'vitest';
import { isBuiltIn, isImplied, plainGroup } from '../../shared/model/groups.ts';
import { standingOf } from '../../shared/model/owner-sets.ts';
import { graphOf } from '../support/in-memory.ts';

test('a cycle counts through a disabled group and not through a deleted one', () => {
  const cycle = (flag) => graphOf({ A: {}, B: { memberOf: ['A'], [flag]: true } }).cycleThrough(plainGroup('A', ['B']));
  expect([cycle('disabled'), cycle('deleted')]).toEqual([['A', 'B', 'A'], undefined]);
});

test('a cycle is told by its shortest way, and a group may be its own', () => {
  const graph = graphOf({ A: {}, B: { memberOf: ['C', 'D'] }, C: { memberOf: ['D'] }, D: { memberOf: ['a'] } });
  expect(graph.cycleThrough(plainGroup('A', ['B']))).toEqual(['A', 'B', 'D', 'A']);
  expect(graph.cycleThrough(plainGroup('A', ['a']))).toEqual(['A', 'A']);
  expect(graph.cycleThrough(plainGroup('New', ['B', 'Unknown']))).toBeUndefined();
});

test('a graph gives a changed copy, and stays as it is', () => {
  const before = graphOf({ A: {} });
  const after = before.with({ ...plainGroup('a'), deleted: true }, plainGroup('B'));
  const seen = (graph) => [graph.size, ...['A', 'B', 'Users', 'x.Group'].map((name) => graph.exists(name))];
  expect([seen(before), seen(after)]).toEqual([
    [6, true, false, true, true],
    [7, false, true, true, true],
  ]);
});

test('built-in, deleted and implied groups do not count towards the limit', () => {
  const graph = graphOf({ A: {}, Gone: { deleted: true }, 'x.Group': {}, 'y.Group': { memberOf: ['A'] }, B: {} });
  expect([graphOf().nested, graph.nested]).toEqual([0, 3]);
});

test('only a personal group with nothing set is implied', () => {
  const changes = [{}, { name: 'x' }, { memberOf: ['A'] }, { final: true }, { disabled: true }, { deleted: true }];
  expect(changes.filter((change) => isImplied({ ...plainGroup('x.Group'), ...change }))).toEqual([{}]);
});

test('the five built-in groups are known in any spelling', () => {
  const names = ['unspecified', 'USERS', 'Administrators', 'Public', 'Unassigned'];
  expect([...names, 'Sales', ''].filter(isBuiltIn)).toEqual(names);
});

test('a chain of 20,000 groups is walked without running out of stack', () => {
  const chain = Array.from({ length: 20_000 }, (_, index) => plainGroup(`g${index}`, index ? [`g${index - 1}`] : []));
  const graph = graphOf().with(...chain);
  expect(standingOf({ name: 'u', primaryGroup: 'g0', groups: [] }, graph, false).owners.deep.has('g19999')).toBe(true);
  expect(graph.cycleThrough(plainGroup('g0', ['g19999']))).toHaveLength(20_001);
});
