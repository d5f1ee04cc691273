import { beforeAll, expect, test } from 'vitest';
import { runOut } from '../support/build-world.ts';
import { newLogin, newSegment, range } from '../support/client.ts';
import { directTo } from '../support/direct.ts';
import { ownStack } from '../support/stacks.ts';

const stack = ownStack();
let other;
beforeAll(async () => {
  other = await stack.addInstance();
});

test.each(
  Object.entries({
    'leaving the group': ({ admin }, name) => admin.patch(`users/${name}`, { groups: [] }),
    'un-nesting the group': ({ admin }) => admin.patch('groups/Team', { memberOf: [] }),
    'disabling the group': ({ admin }) => admin.patch('groups/Legal', { disabled: true }),
    'deleting the group': ({ admin }) => admin.delete('groups/Team'),
    'disabling the principal': ({ admin }, name) => admin.patch(`users/${name}`, { disabled: true }),
    'deleting the principal': ({ admin }, name) => admin.delete(`users/${name}`),
    'disabling the login': ({ root }, name) => root.patch(`/logins/${name}`, { disabled: true }),
    'disabling the segment': ({ root }) => root.patch('', { disabled: true }),
    "narrowing the segment's browse level": ({ admin }) => admin.patch('', { security: { browse: 'private' } }),
    're-sharing the object': ({ admin }) => admin.patch('security/cases/c/notes/n', { owningGroups: [] }),
    're-sharing its parent': ({ admin }) => admin.patch('security/cases/c', { owningGroups: [] }),
    'a policy': ({ admin }) =>
      admin.ok('PUT', 'policy', { collections: { notes: { actions: { update: { only: [] } } } } }),
    'a time that comes': ({ admin }, name) =>
      runOut((soon) => admin.patch(`users/${name}`, { groupsUntil: { Team: soon } })),
    'deleting its parent': ({ admin }) => admin.delete('objects/cases/c'),
  }),
)('%s through one instance holds at once in another, warm one, and in a direct client', async (how, revoke) => {
  const world = await newSegment(stack.url, { groups: { Legal: [], Team: ['Legal'] } });
  const person = (await world.person('member', { groups: ['Team'] })).at(other.url);
  for (const path of ['cases/c', 'cases/c/notes/n']) await world.admin.make(path, { owningGroups: ['Legal'] });
  // Often enough to meet most copies of the hot items.
  const answers = async () =>
    new Set(
      await Promise.all(
        range(12).map(
          async () =>
            (await person.send('POST', 'check', { action: 'update', object: 'cases/c/notes/n' })).body.allowed === true,
        ),
      ),
    );
  const direct = (await directTo(stack)).segment(world.name);
  const directly = () => direct.may('update', 'cases/c/notes/n', { principal: person.name }).catch(({ code }) => code);
  expect([await answers(), await directly()]).toEqual([new Set([true]), true]);
  await revoke(world, person.name);
  expect(await answers()).toEqual(new Set([false]));
  // A question about a principal does not depend on its login.
  expect(await directly()).toBe({ 'disabling the login': true, 'disabling the segment': 'no_role' }[how] ?? false);
});

test('a warm check makes one DynamoDB call, whoever asks and however deep the object lies', async () => {
  const world = await newSegment(stack.url, { groups: { Legal: [] }, people: { app: { delegate: true } } });
  const namesake = await world.person('namesake', { groups: ['Legal'] });
  const sole = (await newLogin(world.root, 'sole')).in(world.name);
  await world.admin.post('users', { name: 'only-role', login: sole.name });
  const deep = Array(8).fill('a/b').join('/');
  for (const depth of range(8)) await world.admin.make(deep.slice(0, 4 * depth + 3), { owningGroups: ['Users'] });

  const askers = [
    [namesake],
    [sole],
    [world.app],
    [world.app, namesake.name],
    [world.app.runAs(namesake.name)],
    [world.root],
  ];
  for (const [api, principal] of askers) {
    await api.may('update', deep, principal);
    const calls = await stack.callsDuring(async () => expect(await api.may('update', deep, principal)).toBe(true));
    const own = calls.filter((call) => call.function === 'access');
    expect(own.map(({ operation, input }) => [operation, input.RequestItems[stack.table].ConsistentRead])).toEqual([
      ['BatchGetItem', true],
    ]);
  }
});

test('large attributes cost a check nothing, and new users leave the cached graph alone', async () => {
  const world = await newSegment(stack.url, { groups: { Legal: [] } });
  await world.admin.make('big/a', undefined, { attributes: { name: 'x'.repeat(60_000) } });
  await world.admin.may('browse', 'big/a');
  await world.role('newcomer');
  await world.admin.patch('users/newcomer', { groups: ['Legal'] });
  const calls = await stack.callsDuring(() => world.admin.may('browse', 'big/a'));
  expect(calls.filter((call) => call.function === 'access').map(({ units }) => units)).toEqual([4]);
});

test('reads spread over copies of the hot items, and writing an object touches none of them', async () => {
  const { admin } = await newSegment(stack.url);
  const writes = await stack.callsDuring(() => admin.make('things/a'));
  const written = writes
    .flatMap(({ input }) => input.TransactItems ?? [])
    .map((action) => Object.values(action)[0])
    .map(({ Item, Key }) => (Item ?? Key).pk.S.split('/')[0]);
  expect(new Set(written)).toEqual(new Set(['object', 'children', 'owned', 'log', 'trail']));
  const reads = await stack.callsDuring(() => Promise.all(range(40).map(() => admin.may('browse', 'things/a'))));
  const keys = new Set(
    reads.flatMap(({ input }) => input.RequestItems?.[stack.table].Keys ?? []).map((key) => key.pk.S),
  );
  for (const kind of ['segment/', 'login/', 'user/'])
    expect([...keys].filter((key) => key.startsWith(kind)).length).toBeGreaterThan(3);
});
