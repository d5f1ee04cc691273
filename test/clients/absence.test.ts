import { beforeAll, expect, test } from 'vitest';
import { RealmgateClient, RealmgateError, Scope } from '../../clients/sdk/index.ts';
import { clientOf, segmentOf } from '../support/sdk.ts';
import { segment } from '../support/stacks.ts';

const row = { owningUser: 'other.User', owningGroups: ['Users'] };
const columns = { owningSegment: false };
let world, client, member, scope;
beforeAll(async () => {
  world = await segment({ people: { member: {} } });
  [client, member] = [clientOf(world.root), segmentOf(world.member)];
  scope = await member.scope();
});

async function expectRefusal(attempt) {
  const error = await (async () => attempt())().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(RealmgateError);
  expect(error.code).toBe('invalid_request');
}

const loop = { ...row };
loop.parent = loop;

test.each(
  Object.entries({
    'an undefined parent': { ...row, parent: undefined },
    'an undefined grandparent': { ...row, parent: { ...row, parent: undefined } },
    'a null parent': { ...row, parent: null },
    'a misspelt parent': { ...row, parnet: { ...row, browse: 'none' } },
    'an undefined segment': { ...row, owningSegment: undefined },
    'a null segment': { ...row, owningSegment: null },
    'a segment under a look-alike key': { ...row, owning_segment: 'Other' },
    updateLevel: { ...row, updateLevel: 'none' },
    'update_level beside an undefined update': { ...row, update: undefined, update_level: 'none' },
    accessLevelDelete: { ...row, accessLevelDelete: 0 },
    Update: { ...row, Update: 'none' },
    udpate: { ...row, udpate: 'private' },
    "a parent's browseLevel": { ...row, parent: { ...row, browseLevel: 'none' } },
    'no owning user': { owningGroups: ['Users'] },
    'no owning groups': { owningUser: 'member.User' },
    'a number among its groups': { ...row, owningGroups: [1] },
    'itself as its parent': loop,
  }),
)('a record with %s is refused wherever one is taken', async (_, record) => {
  for (const attempt of [
    () => scope.may('browse', record),
    () => scope.postgres({ parent: record, columns }),
    () => scope.openSearch({ parent: record, fields: columns }),
    () => member.may('update', record),
    () => member.explain('update', record),
    () => member.mayEach([{ action: 'update', object: record }]),
    () => member.defaults({ parent: record }),
    () => member.defaults({ trackers: [record] }),
  ])
    await expectRefusal(attempt);
});

test('AuthZEN refuses a level under a look-alike key too', async () => {
  const resource = { type: 'r', id: '1', properties: { ...row, updateLevel: 'none' } };
  const question = { subject: { type: 'user', id: 'member' }, action: { name: 'update' }, resource };
  expect((await world.member.send('POST', 'access/v1/evaluation', question)).status).toBe(400);
});

test.each([
  { id: 1n, title: 'none', updatedAt: new Date(), updatedBy: 'x', deleted: 0, browser: 'private', parentId: 7 },
  { update: 'basic', update_level: 'none', deleteReason: 'none', canUpdate: true, segment: 'Retail' },
  { update: null },
])("a row's other columns do no harm: %o", async (more) => {
  const record = { ...row, ...more };
  expect([scope.may('update', record), await member.may('update', record)]).toEqual([true, true]);
});

const root = () => client.segment(world.name);

test.each([
  () => root().scope({ user: 'member' }),
  () => root().scope('member'),
  () => root().scope(Promise.resolve({ principal: 'member' })),
  () => root().scope(null),
  () => root().may('browse', row, { principle: 'member' }),
  () => root().may('browse', row, { principal: '' }),
  () => root().explain('browse', row, 'member'),
  () => root().mayEach([], { user: 'member' }),
  () => root().mayEach([{ action: 'browse', object: row, principal: 'member' }]),
  () => root().mayEach(null),
  () => root().defaults({ parent: undefined }),
  () => root().runAs('').me(),
  () => root().runAs('\ud800').me(),
  () => client.segment(world.name, { runas: 'member' }),
  () => client.segment(world.name, 'member'),
  () => client.segment(),
  () => client.answerChallenge(),
  () => client.realms.principals(5).all(),
  () => root().objects.get(5),
  () => root().objects.delete('a/1', true),
  () => root().objects.list('a', 7).all(),
  () => root().objects.list('a').pages({ limt: 1 }).next(),
  () => root().objects.create('a', { attributes: { id: 1n } }),
  () => root().jobs.wait('x', { onProgress: 'yes' }),
  () => scope.may(undefined, row),
  () => scope.postgres({ acton: 'update', columns }),
  () => scope.postgres({ action: undefined, columns }),
  () => scope.postgres('update'),
  () => scope.postgres({ fields: columns }),
  () => scope.postgres({ columns: { owningSegmnt: 'tenant' } }),
  () => scope.postgres({ columns: { owningSegment: undefined } }),
  () => scope.postgres({ columns: { ...columns, update: 5 } }),
  () => scope.postgres({ columns, firstParameter: '2' }),
  () => scope.openSearch({ columns }),
  () => new Scope(),
  () => new Scope({ ...scope.data, deep: null }),
  () => new RealmgateClient(),
  () => new RealmgateClient({ url: 5 }),
  () => new RealmgateClient({ url: world.root.url, getAccessToken: 'token' }),
])('%s is an invalid request', expectRefusal);

test('a list of paths for a principal who has gone missing is an error, and not the list of the caller', async () => {
  const { admin } = await segment();
  await expect(segmentOf(admin).paths('homes', { principal: undefined }).all()).rejects.toThrow('Name a principal');
});
