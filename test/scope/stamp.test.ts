// What a stamp asks of the service, and what it makes of the answer. test/clients has it with the real service.
import { expect, test } from 'vitest';
import { defineTable } from '../../clients/sdk/table-postgres.ts';
import { collections, columns, deal, deals, notes, users, without } from '../support/deals.ts';
import { firm, scopeIn, secured } from '../support/in-memory.ts';

const as = (name) => scopeIn(firm({ collections, users }), name);
const defaults = secured({ owningGroups: ['Sales'] });

async function stamp(table, name, options) {
  const asked = [];
  const segment = { name: 'a', defaults: async (question) => asked.push(question) && defaults };
  return { row: await table.stamp(as(name), { segment, ...options }), asked };
}

test("a stamp puts the service's defaults and the caller's choices into the declared columns", async () => {
  const row = { tenant: 'A', owner: 'other.User', teams: ['Sales'], guests: [], b: 'deep', u: 'basic', d: 'basic' };
  expect(await stamp(deals, 'root')).toStrictEqual({ row, asked: [{}] });
  const security = { owningUser: 'fin.User', owningGroups: ['Finance'], readers: ['Sales'], delete: 'none' };
  expect(await stamp(notes, 'fin', { parent: deal, security })).toEqual({
    row: { ...row, owner: 'fin.User', teams: ['Finance'], guests: ['Sales'], d: 'none', dealId: 1 },
    asked: [
      {
        principal: 'fin',
        parent: { ...defaults, owningUser: 'ana.User', readers: [], owningSegment: 'A', collection: 'deals' },
      },
    ],
  });
  const few = defineTable('deals', {
    collection: 'deals',
    columns: { ...without(columns, 'readers'), owningSegment: false },
  });
  expect((await stamp(few, 'ana')).row).toStrictEqual(without(without(row, 'guests'), 'tenant'));
});

test('a stamp is for those who may create the row, and a choice of security for those who may choose', async () => {
  for (const [table, name, options, refusal] of [
    [deals, 'out', {}, 'out may not create deals here.'],
    [notes, 'out', { parent: { ...deal, guests: ['out.Group'] } }, 'out may not create notes here.'],
    [notes, 'root', { parent: { ...deal, tenant: null } }, 'root may not create notes here.'],
  ]) {
    expect(table.mayCreate(as(name), options)).toBe(false);
    await expect(stamp(table, name, options)).rejects.toMatchObject({ code: 'forbidden', message: refusal });
  }
  expect([
    notes.mayCreate(as('ana'), { parent: deal }),
    (await stamp(notes, 'ana', { parent: deal })).row.dealId,
  ]).toEqual([true, 1]);
  await expect(stamp(notes, 'ana', { parent: deal, security: { readers: [] } })).rejects.toMatchObject({
    code: 'forbidden',
    message: 'ana may not choose the security of new notes.',
  });
});

test.each([
  [{ security: { readers: [] } }, 'security.readers cannot be stored: deals declares no such column'],
  [{ security: { update: 'Private' } }, 'must be one of none, private'],
  [{ security: { owningGroups: undefined } }, 'must be a list of names'],
  [{ security: { owningUser: '' } }, 'security.owningUser must be given as text'],
  [{ security: { updat: 'none' } }, 'security cannot hold "updat"'],
  [{ security: undefined }, 'security must be given as an object'],
  [{ securty: {} }, 'The options cannot hold "securty"'],
  [{ segment: { name: 'B', defaults() {} } }, "the scope's segment, A."],
  [{ segment: { name: 'A' } }, "the scope's segment, A."],
  [{ segment: undefined }, "the scope's segment, A."],
])('a stamp with %o is refused', (options, message) => {
  const plain = defineTable('deals', { collection: 'deals', columns: without(columns, 'readers') });
  return expect(stamp(plain, 'ana', options)).rejects.toThrow(message);
});

test('a parent whose columns are NULL or undeclared hands down no owner and no reader', async () => {
  const table = defineTable('deals', { collection: 'deals', columns: without(columns, 'readers') });
  const child = defineTable('notes', { ...notes.declaration, parent: { ...notes.declaration.parent, table } });
  const { asked } = await stamp(child, 'root', { parent: { ...deal, owner: null, teams: null, b: null } });
  expect(asked[0].parent).toMatchObject({ owningUser: '', owningGroups: [], readers: [], browse: 'none' });
});
