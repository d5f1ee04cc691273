import { beforeAll, expect, test } from 'vitest';
import { collections, columns, deal, deals, notes, users } from '../support/deals.ts';
import { segmentOf } from '../support/sdk.ts';
import { segment } from '../support/stacks.ts';

let world;
const stamp = async (table, who, options) => {
  const segment = segmentOf(world[who]);
  return table.stamp(await segment.scope(), { segment, ...options });
};
beforeAll(async () => {
  world = await segment({ groups: { Sales: [], Finance: [] }, people: users });
  await segmentOf(world.admin).policy.put({ collections });
});

test('a stamp holds the security that the service gives a stored object in the same place', async () => {
  const { objects } = segmentOf(world.fin);
  const asRow = ({ security }) => ({
    tenant: world.name,
    ...Object.fromEntries(
      Object.entries(columns).flatMap(([at, key]) => (at in security ? [[key, security[at]]] : [])),
    ),
    guests: security.readers ?? [],
  });
  const top = { readers: ['out.Group'], update: 'deep' };
  const stored = await objects.create('deals', { security: top });
  const row = { ...(await stamp(deals, 'fin', { security: top })), id: 7 };
  expect(row).toEqual({ ...asRow(stored), id: 7 });
  for (const options of [{}, { security: { owningGroups: ['Finance'] } }]) {
    const child = asRow(await objects.create(`${stored.path}/notes`, options));
    expect(await stamp(notes, 'fin', { parent: row, ...options })).toEqual({ ...child, dealId: 7 });
    expect(child.guests).toEqual(options.security ? [] : ['out.Group']);
  }
  expect(await stamp(deals, 'root')).toMatchObject({ owner: `admin-${world.name}.User` });
});

test('a stamp is refused to those who may not create the row, or may not choose its security', async () => {
  const row = { ...deal, tenant: world.name };
  expect(await stamp(notes, 'ana', { parent: row })).toMatchObject({ dealId: 1 });
  for (const [table, who, options] of [
    [deals, 'out'],
    [notes, 'out', { parent: { ...row, guests: ['out.Group'] } }],
    [notes, 'root', { parent: { ...row, tenant: 'Other' } }],
    [notes, 'ana', { parent: row, security: { readers: ['Users'] } }],
  ])
    await expect(stamp(table, who, options)).rejects.toMatchObject({ code: 'forbidden' });
});
