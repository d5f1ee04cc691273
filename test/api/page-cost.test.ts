import { beforeAll, expect, test } from 'vitest';
import { inParallel, newSegment, pathsOf, range } from '../support/client.ts';
import { plantGroups } from '../support/large-graph.ts';
import { ownStack } from '../support/stacks.ts';

const stack = ownStack({ jobs: false });
let world;

beforeAll(async () => {
  const groups = { Rare: [], Also: [], Common: [], Wide: [] };
  const people = {
    all: { groups: ['Rare', 'Common'] },
    few: { groups: ['Rare', 'Also'] },
    broad: { groups: ['Rare', 'Wide'] },
  };
  world = await newSegment(stack.url, { groups, people });
  await plantGroups(
    stack.dynamodb,
    stack.table,
    world.name,
    range(2000).map((index) => [`Sub${index}`, ['Wide']]),
  );
  await inParallel(range(1100), (index) =>
    world.admin.make(`leads/${`${index}`.padStart(4, '0')}`, {
      owningGroups: [index % 100 === 99 ? 'Rare' : 'Common'],
    }),
  );
});

async function costOfPage(api) {
  await api.get('objects/leads?limit=10');
  const calls = await stack.callsDuring(async () =>
    expect((await api.get('objects/leads?limit=10')).items).toHaveLength(10),
  );
  return calls.reduce((sum, call) => sum + call.units, 0);
}

test('a page costs about the same for a caller who sees all, who sees 1%, and who holds 2,000 owners', async () => {
  const all = await costOfPage(world.all);
  expect(await costOfPage(world.few)).toBeLessThanOrEqual(1.6 * all);
  expect(await costOfPage(world.broad)).toBeLessThanOrEqual(1.6 * all);
});

const kindsOf = (calls) =>
  new Set(calls.flatMap(({ input }) => JSON.stringify(input).match(/(?<="S":")[a-z]+(?=\/)/g)));

test('a warm page does not try the collection again, and a page of paths reads no object', async () => {
  for (const [route, readsObjects] of [
    ['objects', true],
    ['paths', false],
  ]) {
    const page = async () => pathsOf((await world.few.get(`${route}/leads?limit=10`)).items);
    const first = await page();
    const kinds = kindsOf(await stack.callsDuring(async () => expect(await page()).toEqual(first)));
    expect([first.length, kinds.has('children'), kinds.has('object')]).toEqual([10, false, readsObjects]);
  }
});

test("a former owner's lingering row puts no path in a list", async () => {
  const lists = async () => [
    pathsOf(await world.few.all('paths/leads?limit=10')),
    (
      await world.admin.post('access/v1/search/resource', {
        subject: { type: 'user', id: 'few' },
        action: { name: 'read' },
        resource: { type: 'leads' },
        page: { limit: 10 },
      })
    ).results.map(({ id }) => `leads/${id}`),
  ];
  const before = await lists();
  for (const path of ['leads/0500a', 'leads/0500b']) {
    await world.admin.make(path, { owningGroups: ['Rare'] });
    // The row under Rare lingers from here on, and goes on saying that Also is an owner.
    await world.admin.patch(`security/${path}`, { owningGroups: ['Also'] });
  }
  await world.admin.patch('security/leads/0500a', { owningGroups: [] });
  await world.admin.delete('objects/leads/0500b');
  const [all, searched] = await lists();
  expect([all, searched]).toEqual([before[0], before[1].slice(0, searched.length)]);
});

test('an object that moves between two owners of the caller while a page is read is not skipped', async () => {
  const { promise: alsoIsRead, resolve } = Promise.withResolvers();
  stack.interceptWith(async (call, pass) => {
    const partition = call.input?.ExpressionAttributeValues?.[':pk']?.S ?? '';
    if (partition.endsWith('/leads/also')) return pass().finally(resolve);
    if (partition.endsWith('/leads/rare')) {
      await alsoIsRead;
      await world.admin.patch('security/leads/0199', { owningGroups: ['Also'] });
    }
    return pass();
  });
  const { items } = await world.few.get('objects/leads?limit=10');
  expect(pathsOf(items)).toContain('leads/0199');
  expect(items[1].security.owningGroups).toEqual(['Also']);
});

test('a candidate is decided against the object itself, not its index row', async () => {
  stack.interceptWith(async (call, pass) => {
    const answer = await pass();
    if (call.input?.ExpressionAttributeValues?.[':pk']?.S.endsWith('/leads/rare'))
      await world.admin.patch('security/leads/0299', { owningGroups: [] });
    return answer;
  });
  const paths = pathsOf((await world.few.get('objects/leads?limit=10')).items);
  expect([paths.includes('leads/0299'), paths.includes('leads/0399')]).toEqual([false, true]);
});

test('a page costs about the same for a reader of 1%, and for an auditor who owns nothing', async () => {
  const all = await costOfPage(world.all);
  await world.admin.post('groups', { name: 'Auditors' });
  const [reader, auditor] = [await world.role('reader'), await world.role('auditor', { groups: ['Auditors'] })];
  for (const index of range(11))
    await world.admin.patch(`security/leads/${`${index * 100 + 50}`.padStart(4, '0')}`, { readers: ['reader.Group'] });
  await world.admin.ok('PUT', 'policy', { collections: { '*': { actions: { browse: { always: ['Auditors'] } } } } });
  expect(await costOfPage(reader)).toBeLessThanOrEqual(1.6 * all);
  expect(await costOfPage(auditor)).toBeLessThanOrEqual(1.6 * all);
});

test('a policy costs a warm check nothing', async () => {
  const cost = async (collections) => {
    await world.admin.ok('PUT', 'policy', { collections });
    await world.all.may('update', 'leads/0001');
    return (await stack.callsDuring(() => world.all.may('update', 'leads/0001'))).map((call) => call.units);
  };
  const rules = range(200).map((index) => [`c${index}`, { actions: { update: { only: ['Rare', 'Common'] } } }]);
  expect([await cost({}), await cost(Object.fromEntries(rules))]).toEqual([[4], [4]]);
});
