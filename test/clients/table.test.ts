import { beforeAll, describe, expect, test } from 'vitest';
import { defineTable } from '../../clients/sdk/index.ts';
import { scopeFor } from '../../clients/testing/scope-for.ts';
import { segmentOf } from '../support/sdk.ts';
import { segment } from '../support/stacks.ts';

const columns = {
  owningSegment: 'tenant',
  owningUser: 'owner',
  owningGroups: 'teams',
  readers: 'guests',
  browse: 'b',
  update: 'u',
  delete: 'd',
};
const deals = defineTable('deals', { collection: 'deals', columns });
const parent = { table: deals, key: 'dealId', references: 'id', relation: 'deal' };
const notes = defineTable('notes', { collection: 'notes', columns, parent });

const collections = {
  deals: {
    actions: { create: { only: ['Sales'] } },
    fields: { net_margin: { browse: ['Finance'] }, stage: { update: ['Finance'] } },
  },
  notes: { actions: { changeSecurity: { only: ['Finance'] } }, fields: { cost: { browse: ['Finance'] } } },
};
const users = { ana: { primaryGroup: 'Sales' }, fin: { primaryGroup: 'Finance', groups: ['Sales'] }, out: {} };
const setup = { segment: 'A', groups: { Sales: {}, Finance: {} }, policy: { collections }, users };
const [ana, fin] = ['ana', 'fin'].map((name) => scopeFor(setup, name));
const secured = { tenant: 'A', owner: 'ana.User', teams: ['Sales'], guests: [], b: 'deep', u: 'basic', d: 'basic' };
const deal = { ...secured, id: 1 };
const note = { ...secured, dealId: 1, deal };
const without = (object, key) => Object.fromEntries(Object.entries(object).filter(([name]) => name !== key));

test.each([
  [{ columns: without(columns, 'owningSegment') }, 'would find the notes of every segment'],
  [{ columns: { ...columns, owningSegment: '' } }, 'columns.owningSegment must be given as text'],
  [{ columns: without(columns, 'update') }, 'columns.update must be given'],
  [{ columns: { ...columns, readers: undefined } }, 'columns.readers must be given'],
  [{ columns: { ...columns, reader: 'r' } }, 'cannot hold "reader"'],
  [{ columns: { ...columns, delete: 'u' } }, 'the column "u" twice'],
  [{ collection: 'Notes' }, 'must start with a lower-case'],
  [{ parnet: parent }, 'cannot hold "parnet"'],
  [{ parent: undefined }, 'parent must be given as an object'],
  [{ parent: { ...parent, table: undefined } }, 'parent.table must be a table'],
  [{ parent: without(parent, 'key') }, 'parent.key must be given'],
  [
    { parent: { ...parent, table: defineTable('t', { collection: 't', columns: without(columns, 'browse') }) } },
    'so it needs columns.browse',
  ],
])('a faulty declaration is refused (%#)', (change, message) => {
  expect(() => defineTable('notes', { collection: 'notes', columns, ...change })).toThrow(message);
});

test('a row or a parent row that lacks a declared column is an error', () => {
  expect(notes.may(ana, 'update', note)).toBe(true);
  for (const key of Object.keys(note))
    expect(() => notes.may(ana, 'browse', without(note, key))).toThrow(`A row of notes lacks "${key}"`);
  for (const key of Object.keys(deal))
    expect(() => notes.may(ana, 'browse', { ...note, deal: without(deal, key) })).toThrow(`deals lacks "${key}"`);
});

test('what is not the row, the scope or the action that is needed is an error', () => {
  for (const [call, message] of [
    [() => notes.may(ana, 'browse', { ...note, dealId: 2 }), 'is not the row that its "dealId" points at'],
    [() => deals.may(ana, 'browse', { ...deal, teams: '{Sales}' }), 'must be a list of names'],
    [() => deals.may(ana, 'browse', undefined), 'A row of deals is needed'],
    [() => deals.visible(ana, [deal]), 'not a list'],
    [() => deals.visible(ana, Promise.resolve(deal)), 'not a promise'],
    [() => deals.where(Promise.resolve(ana), 'browse'), 'A scope is needed'],
    [() => deals.where(ana), 'The action must be given'],
    [() => deals.where(ana, 'read'), 'Reading is called "browse"'],
    [() => notes.where(ana, 'create'), 'cannot be filtered'],
    [() => deals.where(ana, 'browse', { as: undefined }), 'as has no value'],
    [() => deals.where(ana, 'browse', { alias: 'd' }), 'cannot hold "alias"'],
    [() => notes.mayCreate(ana), 'A row of deals is needed'],
    [() => deals.mayCreate(ana, { parent: deal }), 'takes no parent'],
    [() => defineTable('d', { collection: 'deALs', columns }).where(ana, 'browse'), 'by case alone'],
  ])
    expect(call).toThrow(message);
});

test('only declared columns count, whatever else a row holds', () => {
  const plain = defineTable('deals', { collection: 'deals', columns: without(columns, 'readers') });
  const row = { ...deal, owner: 'x.User', teams: [], guests: ['Sales'], readers: ['Sales'], updateLevel: 'global' };
  expect([plain.may(ana, 'browse', row), deals.may(ana, 'browse', row), deals.may(ana, 'update', row)]).toEqual([
    false,
    true,
    false,
  ]);
  expect(plain.where(ana, 'browse').text).not.toContain('guests');
});

test('hidden fields leave a row and its parent, however the key is cased', () => {
  const row = { id: 2, cost: 5, deal: { id: 1, netMargin: 3, stage: 'won' } };
  expect([notes.visible(ana, row), notes.visible(fin, row), row.deal.netMargin]).toEqual([
    { id: 2, deal: { id: 1, stage: 'won' } },
    row,
    3,
  ]);
});

test('a write may hold neither a locked field nor a declared column', () => {
  expect([deals.writable(ana, { title: 'T', stage: undefined }), deals.writable(fin, { stage: 'won' })]).toEqual([
    { title: 'T' },
    { stage: 'won' },
  ]);
  for (const key of ['stage', 'netMargin', 'teams', 'tenant'])
    expect(() => deals.writable(ana, { [key]: null })).toThrow(`ana may not write "${key}" in deals.`);
  for (const key of ['dealId', 'deal']) expect(() => notes.writable(fin, { [key]: 2 })).toThrow('may not write');
});

describe('a stamp', () => {
  let world;
  const stamp = async (table, who, options) => {
    const segment = segmentOf(world[who]);
    return table.stamp(await segment.scope(), { segment, ...options });
  };
  beforeAll(async () => {
    world = await segment({ groups: { Sales: [], Finance: [] }, people: users });
    await segmentOf(world.admin).policy.put({ collections });
  });

  test('holds the security that the service gives a stored object in the same place', async () => {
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

  test('is refused to those who may not create the row, or may not choose its security', async () => {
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

  test('is refused for security that cannot be stored, and for the client of another segment', async () => {
    const plain = defineTable('deals', { collection: 'deals', columns: without(columns, 'readers') });
    for (const [options, message] of [
      [{ security: { readers: [] } }, 'declares no such column'],
      [{ security: { update: 'Private' } }, 'must be one of none, private'],
      [{ security: { owningGroups: undefined } }, 'must be a list of names'],
      [{ security: undefined }, 'security must be given as an object'],
      [{ segment: segmentOf(world.ana.in('Other')) }, "the scope's segment"],
    ])
      await expect(stamp(plain, 'ana', options)).rejects.toThrow(message);
  });
});
