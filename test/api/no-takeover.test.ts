import { beforeAll, expect, test } from 'vitest';
import { fresh, newLogin, signIn } from '../support/client.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { segment, shared } from '../support/stacks.ts';

const OTHER = 'another made-up one';
let one;
let two;
beforeAll(async () => {
  [one, two] = await Promise.all([segment({ adminsCreateLogins: true }), segment({ adminsCreateLogins: true })]);
});

test('an administrator creates logins only where root allows it', async () => {
  const { admin, root } = await segment();
  const name = fresh('new');
  expect(await admin.outcome('POST', 'users', { name })).toBe('422 unknown_reference');
  expect(await admin.outcome('POST', 'users', { name, password: PASSWORD })).toBe('403 forbidden');
  expect(await root.outcome('GET', `/logins/${name}`)).toBe('404 not_found');
});

test.each(['admin-future', 'two words'])('an administrator cannot create the login %s', async (name) => {
  expect(await one.admin.outcome('POST', 'users', { name, password: PASSWORD })).toBe('400 invalid_request');
});

test('such a login gets a new subject even if one of its name exists', async () => {
  const { name } = await one.root.post('/subjects', { name: fresh('known') });
  const user = await one.admin.post('users', { name, password: PASSWORD });
  expect(user.subject).not.toBe(name);
  expect(await one.root.get(`/logins/${name}`)).toMatchObject({ subject: user.subject, managedBy: one.name });
});

test('only the managing segment sets the password', async () => {
  const { name } = await one.admin.post('users', { name: fresh('own'), password: PASSWORD });
  expect(await two.admin.outcome('POST', 'users', { name, password: OTHER })).toBe('403 forbidden');
  expect(await two.admin.outcome('POST', 'users', { name: 'x', login: 'admin-Root', password: OTHER })).toBe(
    '403 forbidden',
  );
  await signIn(shared.url, name);
  await one.admin.patch(`users/${name}`, { password: OTHER });
  await signIn(shared.url, name, OTHER);
});

test('a managed person gets no principal elsewhere and no root mark until root takes the login over', async () => {
  const { root } = one;
  const { name } = await one.admin.post('users', { name: fresh('own'), password: PASSWORD });
  const second = await root.post('/logins', { name: fresh('second'), subject: name });
  for (const login of [name, second.name]) {
    const refusal = await two.admin.send('POST', 'users', { name: login });
    expect([refusal.status, refusal.text.includes(one.name)]).toEqual([403, false]);
    expect(await root.outcome('PATCH', `/logins/${login}`, { root: true })).toBe('403 forbidden');
  }
  expect(await root.patch(`/logins/${name}`, { managedBy: 'root' })).toMatchObject({ knownTo: [one.name] });
  expect([
    await two.admin.outcome('POST', 'users', { name }),
    await root.outcome('PATCH', `/logins/${name}`, { root: true }),
    await root.outcome('PATCH', `/logins/${name}`, { subject: `admin-${two.name}` }),
  ]).toEqual(Array(3).fill('403 forbidden'));
  expect(await root.patch(`/logins/${name}`, { password: OTHER, rebind: true })).not.toHaveProperty('knownTo');
  expect(await two.admin.outcome('POST', 'users', { name })).toBe('201');
  expect(await one.admin.outcome('PATCH', `users/${name}`, { password: OTHER })).toBe('403 forbidden');
  const refusal = await root.send('PATCH', `/logins/${name}`, { managedBy: one.name });
  expect([refusal.status, refusal.body.detail]).toEqual([403, expect.stringContaining(`a role in ${two.name}`)]);
});

test("an invitation to the address that a segment chose does not free a login, and one to root's choice does", async () => {
  const { name } = await one.admin.post('users', { name: fresh('own'), email: 'tenant@example.com' });
  await one.root.patch(`/logins/${name}`, { managedBy: 'Root', rebind: true });
  expect(await two.admin.outcome('POST', 'users', { name })).toBe('403 forbidden');
  await one.root.patch(`/logins/${name}`, { rebind: true, email: 'person@example.com' });
  expect(await two.admin.outcome('POST', 'users', { name })).toBe('201');
});

test("a login that passes to another segment opens nothing there with the first one's password", async () => {
  const { name } = await one.admin.post('users', { name: fresh('own'), password: PASSWORD });
  await one.admin.delete(`users/${name}`);
  await one.root.patch(`/logins/${name}`, { managedBy: two.name });
  expect(await two.admin.outcome('POST', 'users', { name })).toBe('403 forbidden');
});

test('a managed login cannot be moved to a subject that has roles elsewhere', async () => {
  const { name } = await one.admin.post('users', { name: fresh('own'), password: PASSWORD });
  expect(await one.root.outcome('PATCH', `/logins/${name}`, { subject: `admin-${two.name}` })).toBe('403 forbidden');
});

test('when two tenants create one login at once, the password of the loser opens nothing', async () => {
  const name = fresh('race');
  const passwords = [PASSWORD, OTHER];
  const outcomes = await Promise.all(
    [one, two].map(({ admin }, index) => admin.outcome('POST', 'users', { name, password: passwords[index] })),
  );
  const winner = outcomes.indexOf('201');
  expect(outcomes.filter((outcome) => outcome === '201')).toHaveLength(1);
  await signIn(shared.url, name, passwords[winner]);
  await expect(signIn(shared.url, name, passwords[1 - winner])).rejects.toThrow('401');
});

test("a newcomer who bears the name of someone's login is not handed that login", async () => {
  const { name } = await one.person('namesake');
  expect(await two.root.outcome('POST', 'users', { name, password: OTHER })).toBe('409 already_exists');
  await signIn(shared.url, name);
});

test('roles that an administrator gives to root do not get in the way of root', async () => {
  const { admin, name } = await segment();
  const deputy = (await newLogin(one.root, 'deputy', { root: true })).in(name);
  for (const role of ['one', 'two']) {
    await admin.post('users', { name: role, login: deputy.name });
    const { createdBy } = await deputy.make(`a/${role}`);
    expect([createdBy, (await admin.lastChange(`objects/a/${role}`)).actor]).toEqual([deputy.name, deputy.name]);
  }
  expect((await deputy.as('two').get('me')).name).toBe('two');
  for (const role of ['one', 'two']) expect(await deputy.outcome('DELETE', `users/${role}`)).toBe('204');
});
