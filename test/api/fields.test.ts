import { beforeAll, expect, test } from 'vitest';
import { fresh } from '../support/client.ts';
import { segment } from '../support/stacks.ts';

let world;
const VALUES = { name: 'Secret name', margin: 7, state: 'open' };

beforeAll(async () => {
  const member = (...groups) => ({ primaryGroup: 'Team', groups });
  world = await segment({
    groups: { Team: [], Finance: [], Controllers: [] },
    people: {
      clerk: member(),
      analyst: member('Finance'),
      blind: member('Controllers'),
      both: member('Finance', 'Controllers'),
    },
  });
  await world.admin.ok('PUT', 'policy', {
    collections: {
      '*': { fields: { margin: { browse: ['Finance'] } } },
      deals: { fields: { margin: { update: ['Controllers'] }, name: { browse: ['Finance'] } } },
    },
  });
});

const deal = async (attributes = VALUES) =>
  `objects/${(await world.both.make(`deals/${fresh('d')}`, undefined, { attributes })).path}`;

test('a hidden field shows nowhere, and is named whether it has a value or not', async () => {
  const { clerk, analyst } = world;
  const [full, empty] = [await deal(), await deal({})];
  const note = await clerk.make('notes/1', undefined, { refs: { deal: full.slice('objects/'.length) } });
  const answers = [
    note,
    await clerk.get(full),
    await clerk.all('objects/deals'),
    await clerk.patch(full, { attributes: { state: 'won' } }),
  ];
  expect(JSON.stringify(answers)).not.toMatch(/Secret|"margin":/);
  for (const path of [full, empty]) expect((await clerk.get(path)).hiddenFields).toEqual(['margin', 'name']);
  expect(await analyst.get(full)).not.toHaveProperty('hiddenFields');
  expect((await analyst.get('objects/notes/1')).refs.deal.name).toBe('Secret name');
});

test('to write a field one must be in both of its lists', async () => {
  const { clerk, analyst, blind, both } = world;
  const path = await deal();
  for (const api of [clerk, analyst, blind]) {
    for (const attributes of [{ margin: 8 }, { margin: null }, [], 'text'])
      expect(await api.outcome('PATCH', path, { attributes })).toBe('403 forbidden');
    expect(await api.outcome('POST', 'objects/deals', { attributes: { margin: 1 } })).toBe('403 forbidden');
  }
  expect((await both.patch(path, { attributes: { margin: 8 } })).attributes.margin).toBe(8);
});

test('a right guess at a hidden value is refused like a wrong one', async () => {
  expect(await world.clerk.outcome('PATCH', await deal(), { attributes: { margin: VALUES.margin } })).toBe(
    '403 forbidden',
  );
});

test('writing back what was read changes nothing, and null removes only what the caller may write', async () => {
  const { clerk, analyst, both } = world;
  const path = await deal();
  for (const api of [clerk, analyst]) await api.patch(path, { attributes: (await api.get(path)).attributes });
  expect((await both.get(path)).attributes).toEqual(VALUES);
  await clerk.patch(path, { attributes: null });
  expect((await both.get(path)).attributes).toEqual({ name: VALUES.name, margin: VALUES.margin });
});
