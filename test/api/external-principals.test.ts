import { beforeAll, expect, test } from 'vitest';
import { newSegment, signIn } from '../support/client.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { segmentOf } from '../support/sdk.ts';
import { ownStack } from '../support/stacks.ts';

const stack = ownStack();
const [NAME, OTHER_CASE] = ['idp|1aB', 'idp|1Ab'];
const path = (name) => `users/${encodeURIComponent(name)}`;
let world, admin;
beforeAll(async () => {
  world = await newSegment(stack.url, { groups: { support: { label: 'Support desk' } }, people: { rep: {} } });
  ({ admin } = world);
  await admin.post('users', { name: NAME, external: true, label: 'Made-up agent', primaryGroup: 'support' });
});

test('an external principal has a home and a contact with its address, and Cognito never hears of it', async () => {
  let user;
  const calls = await stack.callsDuring(async () => {
    user = await admin.post('users', { name: 'idp|2', external: true, email: 'first@example.com' });
    await admin.patch(path('idp|2'), { email: 'second@example.com' });
  });
  expect(calls.filter(({ service }) => service === 'cognito')).toEqual([]);
  const own = world.root.runAs('idp|2');
  expect([
    user.external,
    (await own.get(`objects/${user.contact}`)).attributes,
    await own.may('update', user.home),
  ]).toEqual([true, { name: 'idp|2', email: 'second@example.com' }, true]);
});

test('the same name in two segments is two people, and neither answer hints at the other', async () => {
  const other = await newSegment(stack.url);
  const [here, there] = [await admin.get(path(NAME)), await other.admin.post('users', { name: NAME, external: true })];
  expect(there.subject).not.toBe(here.subject);
  expect([here, there].map(({ subject }) => subject.replace(/[0-9a-f]{16}$/, ''))).toEqual(['person-', 'person-']);
});

test('it answers to its exact spelling only, as a principal and as an owner', async () => {
  const [own, mistaken] = [NAME, OTHER_CASE].map((name) => ({
    owningUser: `${name}.User`,
    owningGroups: [`${name}.Group`],
  }));
  const scope = await segmentOf(admin).scope({ principal: NAME });
  expect([await admin.may('update', own, NAME), scope.may('update', own)]).toEqual([true, true]);
  expect([
    await admin.may('update', own, OTHER_CASE),
    await admin.may('update', mistaken, NAME),
    scope.may('update', mistaken),
  ]).toEqual([false, false, false]);
  await admin.make('a/1');
  expect([
    await admin.outcome('POST', 'users', { name: OTHER_CASE, external: true }),
    await admin.outcome('PATCH', path(OTHER_CASE), { disabled: true }),
    await world.root.runAs(OTHER_CASE).outcome('GET', 'me'),
    await world.root.runAs(NAME).outcome('GET', `scope?principal=${OTHER_CASE}`),
    await admin.outcome('PATCH', 'security/a/1', { owningUser: mistaken.owningUser }),
    await admin.outcome('PATCH', 'security/a/1', { addGroups: mistaken.owningGroups }),
    await admin.outcome('POST', 'jobs', { kind: 'transfer', from: 'rep', to: OTHER_CASE }),
  ]).toEqual([
    '409 already_exists',
    '404 not_found',
    '403 no_role',
    '403 forbidden',
    ...Array(3).fill('422 unknown_reference'),
  ]);
});

test('run again, createUser meets the same kind of person, living or deleted', async () => {
  const { subject } = await admin.post('users', { name: 'idp|3', external: true });
  for (const status of ['200', '201']) {
    expect([
      await admin.outcome('POST', 'users', { name: admin.name, external: true }),
      await admin.outcome('POST', 'users', { name: 'idp|3' }),
      await world.root.outcome('POST', 'users', { name: 'idp|3', password: PASSWORD }),
      await admin.outcome('POST', 'users', { name: 'idp|3', external: true, login: admin.name }),
      await admin.outcome('POST', 'users', { name: 'idp|3', external: true }),
    ]).toEqual([...Array(3).fill('409 already_exists'), '400 invalid_request', status]);
    expect((await admin.get(path('idp|3'))).subject).toBe(subject);
    await admin.delete(path('idp|3'));
  }
});

test('root can give its subject a login', async () => {
  await world.root.post('/logins', {
    name: 'console-user',
    subject: (await admin.get(path(NAME))).subject,
    password: PASSWORD,
  });
  expect((await (await signIn(stack.url, 'console-user')).in(world.name).get('me')).name).toBe(NAME);
});

test('a label is how one renames: it is listed, explained, and taken back by an undo', async () => {
  const refusal = await admin.send('PATCH', 'groups/support', { name: 'helpdesk' });
  expect([refusal.status, refusal.body.detail]).toEqual([400, expect.stringContaining('"label"')]);
  await world.root.runAs(NAME).make('t/1', { owningUser: 'rep.User' });
  const { reason } = await admin.post('check', { action: 'update', object: 't/1', principal: NAME, explain: true });
  expect(reason.sentence).toMatch(/^idp\|1aB \(Made-up agent\) may update .* support \(Support desk\)/);
  expect(await world.rep.all('groups')).toContainEqual({ name: 'support', label: 'Support desk' });

  for (const target of ['users/rep', 'groups/rep.Group']) {
    await admin.patch(target, { label: 'First' });
    const set = await admin.lastChange(target);
    expect(await admin.patch(target, { label: null })).not.toHaveProperty('label');
    await admin.post(`changes/${(await admin.lastChange(target)).id}/undo`);
    expect((await admin.get(target)).label).toBe('First');
    await admin.post(`changes/${set.id}/undo`);
    expect(await admin.get(target)).not.toHaveProperty('label');
  }
});
