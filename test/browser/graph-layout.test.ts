import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { draw, MOST_DRAWN } from '../../clients/console/groups/graph-layout.ts';
import { range } from '../support/client.ts';

const groupsOf = (parents) =>
  parents.map((above, index) => ({ name: `g${index}`, memberOf: [...new Set(above)].map((parent) => `g${parent}`) }));

function expectReadable(groups, chosen) {
  const { nodes, edges } = draw(groups, chosen, []);
  expect(nodes.length).toBeLessThanOrEqual(MOST_DRAWN);
  expect(nodes.map((node) => node.group)).toContain(chosen);
  expect(new Set(nodes.map(({ column, row }) => `${column}/${row}`)).size).toBe(nodes.length);
  expect(edges.filter(({ from, to }) => from.column >= to.column)).toEqual([]);
}

test('in any nesting the chosen group is drawn, no two overlap, and supergroups stand to the left', () => {
  const nestings = fc.array(fc.array(fc.nat(), { maxLength: 3 }), { minLength: 1, maxLength: 120, size: 'max' });
  return fc.assert(
    fc.property(nestings, fc.nat(), (picks, choice) => {
      const groups = groupsOf(picks.map((above, index) => (index ? above.map((pick) => pick % index) : [])));
      expectReadable(groups, groups[choice % groups.length]);
    }),
    { seed: 13 },
  );
});

test.each([
  ['a chain', (index) => (index ? [index - 1] : [])],
  ['a fan', (index) => (index ? [0] : [])],
  ['no nesting at all', () => []],
])('20,000 groups in %s give a small drawing', (_, parentsOf) => {
  const groups = groupsOf(range(20_000).map(parentsOf));
  for (const index of [0, 10_000, 19_999]) expectReadable(groups, groups[index]);
});

test('a cycle, which pages read at different moments can show, is still drawn', () => {
  expect(draw(groupsOf([[1], [2], [0]]), undefined, []).nodes).toHaveLength(3);
});
