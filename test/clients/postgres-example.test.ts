import { PGlite } from '@electric-sql/pglite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { range } from '../support/client.ts';
import { segmentOf } from '../support/sdk.ts';
import { segment } from '../support/stacks.ts';
import { createSchema, Tickets } from '../support/tickets.ts';

const AWKWARD = `O'Neil "R&D", {x}\\`;
const PEOPLE = {
  east: { primaryGroup: 'East Team' },
  west: { primaryGroup: 'West Team' },
  head: { primaryGroup: 'Sales' },
  lab: { primaryGroup: AWKWARD },
  solo: {},
};
const database = new PGlite();
let admin, app, tickets, everything;

beforeAll(async () => {
  const world = await segment({
    groups: { Sales: [], 'East Team': ['Sales'], 'West Team': ['Sales'], [AWKWARD]: [] },
    people: { ...PEOPLE, app: { delegate: true } },
  });
  [admin, app] = [world.admin, segmentOf(world.app)];
  tickets = new Tickets(database, app);
  await createSchema(database);
  for (const person of Object.keys(PEOPLE))
    await tickets.open(
      person,
      range(2000).map((index) => `Made-up ticket ${index}`),
    );
  await database.exec(`
    UPDATE tickets SET update_level = (ARRAY['none', 'private', 'basic', 'deep', 'global'])[id % 5 + 1] WHERE id % 3 = 0;
    UPDATE tickets SET delete_level = (ARRAY['none', 'private', 'basic', 'deep', 'global'])[id % 5 + 1] WHERE id % 7 = 0;
    UPDATE tickets SET owning_groups = owning_groups || 'Users'::text WHERE id % 11 = 0;`);
  everything = await tickets.list(admin.name, { limit: 20_000 });
});
afterAll(() => database.close());

test.each([
  ['east', 'browse'],
  ['west', 'update'],
  ['head', 'delete'],
  ['lab', 'browse'],
  ['solo', 'changeSecurity'],
])('of 10,000 rows, those that %s may %s are the ones that the server allows', async (principal, action) => {
  expect(everything).toHaveLength(10_000);
  const allowed = await app.mayEach(
    everything.map(({ id, title, ...object }) => ({ action, object })),
    { principal },
  );
  const expected = everything.filter((_, index) => allowed[index]).map(({ id }) => id);
  expect([expected.length > 0, expected.length < 10_000]).toEqual([true, true]);
  expect((await tickets.list(principal, { action, limit: 20_000 })).map(({ id }) => id)).toEqual(expected);
});

test('the filter guards a write, and a revocation holds for the next query', async () => {
  expect([await tickets.rename('west', 1, 'No'), await tickets.rename('east', 1, 'Yes')]).toEqual([false, true]);
  await admin.patch('users/east', { disabled: true });
  expect([await tickets.list('east'), await tickets.rename('east', 1, 'No')]).toEqual([[], false]);
});
