import { beforeEach, expect, test } from 'vitest';
import { Table } from '../../clients/sdk/table.ts';
import { defineTable } from '../../clients/sdk/table-postgres.ts';
import { collections, columns, deal, deals, note, notes, parent, users, without } from '../support/deals.ts';
import { firm, scopeIn } from '../support/in-memory.ts';

let ana, fin, out, root;
beforeEach(() => {
  [ana, fin, out, root] = ['ana', 'fin', 'out', 'root'].map((name) => scopeIn(firm({ collections, users }), name));
});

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
    [() => deals.may(ana, 'browse', { ...deal, u: 2 }), '"u" in a row of deals must be text, and not a number'],
    [() => deals.may(ana, 'browse', { ...deal, d() {} }), 'A row of deals lacks "d"'],
    [() => deals.may(undefined, 'browse', { ...deal, tenant: null }), 'A scope is needed'],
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
  for (const key of ['dealId', 'deal'])
    expect(() => notes.writable(fin, { [key]: 2 })).toThrow(expect.objectContaining({ code: 'forbidden' }));
});

test('NULL admits nobody, and a row with no segment or no parent is nowhere, also to root', () => {
  const may = (change) => deals.may(ana, 'update', { ...deal, ...change });
  expect([{ owner: null }, { teams: null }, { guests: null }].map(may)).toEqual([true, true, true]);
  expect([{ owner: null, teams: null }, { u: null }, { u: 'Basic' }, { tenant: null }, { tenant: 'B' }].some(may)).toBe(
    false,
  );
  const nowhere = [
    { tenant: null },
    { dealId: null },
    { deal: null },
    { deal: { ...deal, tenant: null } },
    { deal: { ...deal, tenant: 'B' } },
  ];
  expect([{}, ...nowhere].filter((change) => notes.may(root, 'browse', { ...note, ...change }))).toEqual([{}]);
  expect(notes.may(ana, 'browse', { ...note, deal: { ...deal, b: null } })).toBe(false);
});

test("a parent's key is compared by its value, whatever type the driver gives it", () => {
  const may = (dealId, id) => () => notes.may(ana, 'browse', { ...note, dealId, deal: { ...deal, id } });
  expect([may('1', 1n)(), may(new Date(1), new Date(1))()]).toEqual([true, true]);
  expect(may(new Date(1), new Date(2))).toThrow('is not the row');
});

test('a table of one segment needs no column for it', () => {
  const single = defineTable('deals', {
    collection: 'deals',
    columns: { ...without(columns, 'browse'), owningSegment: false },
  });
  expect([single.may(ana, 'browse', without(deal, 'tenant')), single.where(root, 'browse').text]).toEqual([
    true,
    '(TRUE)',
  ]);
});

/** A comparison that is false, and not NULL, for a column that is NULL. */
const is = (column, rest) => `(${column} ${rest} AND ${column} IS NOT NULL)`;

test("a table's SQL names its rows by their alias, and reaches their parents in a subquery", () => {
  const tenant = (table) => is(`"${table}"."tenant"`, '= $3');
  const link = '"realmgate_parent_1"."id" = "n"."dealId"';
  expect(notes.where(root, 'delete', { as: 'n', firstParameter: 3 })).toEqual({
    text: `(${tenant('n')} AND (EXISTS (SELECT 1 FROM "deals" AS "realmgate_parent_1" WHERE (${link} AND ${tenant('realmgate_parent_1')} AND (TRUE)))))`,
    values: ['A'],
  });
  expect(notes.where(scopeIn(firm(), 'gone'), 'browse').text).toBe('(FALSE)');
});

test("a table's SQL asks for an owner or a reader, and for each level with its own owners", () => {
  const owned = (user, groups) =>
    `(${is('"deals"."owner"', `= $${user}`)} OR ${is('"deals"."teams"', `&& $${groups}`)})`;
  const level = (name) => is('"deals"."u"', `= '${name}'`);
  const browsable = `(${owned(2, 3)} OR ${is('"deals"."guests"', '&& $4')})`;
  const levels = ['private', 'basic', 'deep'].map((name, index) => `(${level(name)} AND ${owned(2, 5 + index)})`);
  const basic = ['Public', 'Unspecified', 'Users', 'out.Group'];
  const deep = ['Public', 'Unassigned', 'Unspecified', 'Users', 'out.Group'];
  expect(deals.where(out, 'update')).toEqual({
    text: `(${is('"deals"."tenant"', '= $1')} AND (${browsable} AND (${[level('global'), ...levels].join(' OR ')})))`,
    values: ['A', 'out.User', deep, basic, [], basic, deep],
  });
  expect(notes.where(out, 'browse').text).toContain(
    `(${is('"realmgate_parent_1"."b"', "= 'private'")} AND (("notes"."owner" = $2`,
  );
});

test("a row goes by its own collection's rules, and not by its parent's", () => {
  const scope = scopeIn(firm({ users, collections: { notes: { actions: { delete: { only: [] } } } } }), 'ana');
  expect([deals.may(scope, 'delete', deal), notes.may(scope, 'delete', note)]).toEqual([true, false]);
});

test('where a library knows the columns, a declared one that is not there is refused', () => {
  class Known extends Table {}
  const keys = [...Object.values(columns), 'id', 'dealId'];
  const define = (source, declaration) => new Known(source, declaration, (names, key) => names.includes(key));
  const lacking = (key) => keys.filter((each) => each !== key);
  const both = (ofDeals, ofNotes) => () =>
    define(ofNotes, { ...notes.declaration, parent: { ...parent, table: define(ofDeals, deals.declaration) } });
  expect(both(keys, keys)).not.toThrow();
  expect(both(keys, lacking('u'))).toThrow('The table of notes has no column "u".');
  expect(both(lacking('id'), keys)).toThrow('The table of deals has no column "id".');
});
