import { beforeAll, expect, test } from 'vitest';
import { fresh, namesOf, newLogin, range } from '../support/client.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { segment } from '../support/stacks.ts';

let world;
let admin;
beforeAll(async () => {
  world = await segment({ groups: { Sales: [], Legal: [] } });
  ({ admin } = world);
});

test('createUser makes the principal, its user, its group, a home and a contact', async () => {
  const user = await world.role('Vertrieb Süd', { contact: { name: 'South desk' }, groups: ['sales'] });
  expect(user.user).toMatchObject({
    user: 'Vertrieb Süd.User',
    primaryGroup: 'Vertrieb Süd.Group',
    groups: ['Sales'],
    home: 'homes/Vertrieb Süd',
    delegate: false,
    disabled: false,
    version: 1,
  });
  const owningUser = 'Vertrieb Süd.User';
  expect((await user.get(`objects/${user.user.home}`)).security).toEqual({
    owningUser,
    owningGroups: ['Administrators'],
    browse: 'basic',
    update: 'basic',
    delete: 'none',
  });
  expect(await user.get(`objects/${user.user.contact}`)).toMatchObject({
    attributes: { name: 'South desk' },
    security: {
      owningUser,
      owningGroups: ['Administrators', 'Users'],
      browse: 'deep',
      update: 'private',
      delete: 'none',
    },
  });
});

test('a createUser that is refused leaves nothing, not even the login', async () => {
  const name = fresh('half');
  expect(await world.root.outcome('POST', 'users', { name, password: PASSWORD, groups: ['Nonesuch'] })).toBe(
    '422 unknown_reference',
  );
  for (const path of [`/logins/${name}`, `/subjects/${name}`, `users/${name}`, `objects/homes/${name}`]) {
    expect(await world.root.outcome('GET', path)).toBe('404 not_found');
  }
});

test('run again, createUser changes what it is given and keeps the rest', async () => {
  const { user } = await world.role('again', {
    groups: ['Legal'],
    delegate: true,
    contact: { name: 'First', room: 1 },
  });
  const second = await admin.send('POST', 'users', {
    name: 'AGAIN',
    primaryGroup: 'Sales',
    contact: { name: 'Second' },
  });
  expect([second.status, second.body]).toEqual([200, { ...user, primaryGroup: 'Sales', version: 2 }]);
  expect((await admin.get(`objects/${user.contact}`)).attributes).toEqual({ name: 'Second', room: 1 });
  expect((await admin.post('users', { name: 'again', primaryGroup: 'Sales' })).version).toBe(2);
  expect(await admin.outcome('POST', 'users', { name: 'again', login: admin.name })).toBe('409 already_exists');
});

test('a contact may be an existing object that the administrator can browse', async () => {
  await admin.make('people/seen');
  await admin.make('people/hidden', { owningUser: 'again.User', owningGroups: [] });
  expect((await world.role('linked', { contact: 'people/seen' })).user.contact).toBe('people/seen');
  expect(await admin.outcome('PATCH', 'users/linked', { contact: 'people/hidden' })).toBe('422 unknown_reference');
});

test('changes to the groups of one user that are made at once all take effect', async () => {
  await world.role('busy');
  const names = range(8).map((index) => `Busy ${index}`);
  for (const name of names) await admin.post('groups', { name });
  await Promise.all(names.map((name) => admin.patch('users/busy', { addGroups: [name] })));
  expect((await admin.patch('users/busy', { removeGroups: ['busy 0'] })).groups).toEqual(names.slice(1));
  expect(await admin.outcome('PATCH', 'users/busy', { removeGroups: ['Bussy 1'] })).toBe('422 unknown_reference');
});

test('principals and groups share one namespace, also in a race', async () => {
  const login = (await newLogin(world.root, 'namesake')).name;
  expect(await admin.outcome('POST', 'users', { name: 'SALES', login })).toBe('409 already_exists');
  const outcomes = await Promise.all([
    admin.outcome('POST', 'users', { name: 'both', login }),
    admin.outcome('POST', 'groups', { name: 'Both' }),
  ]);
  expect(outcomes.toSorted()).toEqual(['201', '409 already_exists']);
});

test("a deleted principal's name returns only for the same subject", async () => {
  const leaver = await world.person('leaver', { groups: ['Sales'] });
  const { name, user } = leaver;
  await leaver.make('files/mine');
  await leaver.make(`${user.home}/notes/old`);
  await admin.delete(`users/${name}`);
  expect([await leaver.outcome('GET', 'me'), await admin.outcome('GET', `objects/${user.home}`)]).toEqual([
    '403 no_role',
    '404 not_found',
  ]);
  expect(await admin.outcome('POST', 'users', { name, login: admin.name })).toBe('409 already_exists');
  expect(await admin.outcome('POST', 'groups', { name })).toBe('409 already_exists');
  expect(await admin.post('users', { name })).toMatchObject({ groups: [], contact: user.contact });
  expect([await leaver.may('update', 'files/mine'), await leaver.may('browse', `${user.home}/notes/old`)]).toEqual([
    true,
    true,
  ]);
});

test('a new subject of the same name is not the same subject', async () => {
  const { name } = await world.person('gone');
  await admin.delete(`users/${name}`);
  await world.root.delete(`/logins/${name}`);
  await world.root.delete(`/subjects/${name}`);
  await world.root.post('/logins', { name });
  expect(await admin.outcome('POST', 'users', { name })).toBe('409 already_exists');
});

test("a deleted user's personal group grants nothing to those who were in it", async () => {
  const boss = await world.role('boss');
  const aide = await world.role('aide', { groups: ['boss.Group'] });
  await boss.make('files/plan');
  expect(await aide.may('update', 'files/plan')).toBe(true);
  await admin.delete('users/boss');
  expect([await aide.may('browse', 'files/plan'), (await aide.get('me')).groups]).toEqual([false, []]);
});

test("the segment's own administrator stays one, and nobody disables themselves", async () => {
  const second = await world.role('second', { groups: ['Administrators'] });
  const first = `users/${admin.name}`;
  const tries = [
    ['DELETE', first],
    ['PATCH', first, { disabled: true }],
    ['PATCH', first, { primaryGroup: 'Sales' }],
    ['PATCH', 'users/second', { disabled: true }],
    ['DELETE', 'users/second'],
  ];
  for (const request of tries) expect(await second.outcome(...request)).toBe('409 protected');
});

test('members see the names of users and groups, and nothing more', async () => {
  const member = await world.role('member');
  for (const path of ['users', 'groups']) {
    expect(await member.all(`${path}?limit=4`)).toEqual(namesOf(await admin.all(path)).map((name) => ({ name })));
  }
  expect(await member.outcome('GET', 'users/member')).toBe('403 forbidden');
});

test('the role is the one named in X-Role, else the namesake of the login, else the only one', async () => {
  const me = (await newLogin(world.root, 'roles')).in(world.name);
  const acting = async (api = me) => (await api.get('me')).name;
  await admin.post('users', { name: '営業', login: me.name });
  expect([await acting(), await acting()]).toEqual(['営業', '営業']);
  await admin.post('users', { name: 'cfo', login: me.name });
  expect((await me.send('GET', 'me')).body).toMatchObject({
    code: 'role_required',
    status: 400,
    choices: ['cfo', '営業'],
  });
  expect(await acting(me.as('営業'))).toBe('営業');
  await admin.patch('users/cfo', { disabled: true });
  expect([await acting(), await me.as('cfo').outcome('GET', 'me')]).toEqual(['営業', '403 no_role']);
  const { contact } = await admin.post('users', { name: me.name });
  expect(await acting()).toBe(me.name);
  expect((await me.all('/me/roles?limit=1'))[0]).toEqual({
    segment: world.name,
    principal: me.name,
    home: `homes/${me.name}`,
    contact,
  });
  await admin.patch(`users/${me.name}`, { disabled: true });
  expect(await me.outcome('GET', 'me')).toBe('403 no_role');
  expect((await me.all('/me/roles')).map((role) => role.principal)).toEqual(['営業']);
});

test("a principal that bears a login's name but is someone else's is not that login's role", async () => {
  const stranger = (await newLogin(world.root, 'stranger')).in(world.name);
  await world.role(stranger.name, { groups: ['Administrators'] });
  expect(await stranger.outcome('GET', 'me')).toBe('403 no_role');
});

test('someone who is created again finds their home as they left it', async () => {
  const world = await segment({ people: { leaver: {} } });
  await world.leaver.make('homes/leaver/notes/only', undefined, { attributes: { text: 'The only copy' } });
  await world.admin.delete('users/leaver');
  const back = await world.role('leaver');
  expect((await back.all('objects/homes/leaver/notes'))[0].attributes.text).toBe('The only copy');
});

test('me and me/roles show a contact only to someone who may browse it', async () => {
  const world = await segment();
  await world.admin.make('files/hush');
  const member = await world.person('member', { contact: 'files/hush' });
  const shown = async () => [(await member.get('me')).contact, (await member.all('/me/roles'))[0].contact];
  expect(await shown()).toEqual(['N/P', 'N/P']);
  await world.admin.patch('security/files/hush', { addGroups: ['Users'] });
  expect(await shown()).toEqual(['files/hush', 'files/hush']);
});
