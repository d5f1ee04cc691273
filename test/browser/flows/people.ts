import { expect } from 'vitest';
import { administer, countOf, eventually, faultsOf, test, textOf } from '../harness.ts';

const ID = 'auth0|65aB';
const PATH = `users/${encodeURIComponent(ID)}`;

test('someone who signs in elsewhere gets no login, and answers to one spelling only', async () => {
  const { tab, admin, root, name } = await administer('users', { adminsCreateLogins: true });
  await tab.button('New user').click();
  await tab.dialog.fill({ Name: ID, Label: 'Night shift', Password: 'typed before the tick' });
  await tab.dialog.field('Signs in elsewhere').check();
  await countOf(tab.dialog.field('Password').or(tab.dialog.field('Login'))).toBe(0);
  await tab.dialog.fill({ Email: 'night@example.com' });
  expect(await faultsOf(tab, 'new-external')).toEqual([]);
  await tab.confirm('Create');
  await textOf(tab.row(ID)).toMatch(/Night shift\s+signs in elsewhere/);
  expect(await faultsOf(tab, 'users-external')).toEqual([]);
  const user = await admin.get(PATH);
  expect(user.external).toBe(true);
  expect((await root.get(`objects/${user.contact}`)).attributes.email).toBe('night@example.com');

  await tab.button('New user').click();
  await tab.dialog.fill({ Name: ID.toLowerCase() });
  await tab.dialog.field('Signs in elsewhere').check();
  await tab.dialog.button('Create').click();
  await textOf(tab.dialog.alert).toContain('must differ by more than case');
  await tab.go(`${name}/why?person=${ID.toLowerCase()}&path=${encodeURIComponent(user.home)}`);
  await textOf(tab.card('Answer')).toContain('not an enabled principal');
});

test('a label is set and removed, and shows in lists, the graph, suggestions and explanations', async () => {
  const { tab, admin, name } = await administer('groups?group=Sales', {}, async ({ admin }) => {
    await admin.post('users', { name: ID, external: true, label: 'Night shift', primaryGroup: 'Sales' });
    await admin.make('plans/1', { owningGroups: ['Sales'], update: 'basic' });
  });
  const label = '<i>Field team</i>';
  await tab.card('Sales').getByRole('button', { name: 'Edit' }).click();
  await tab.dialog.fill({ Label: label });
  await tab.dialog.button('Preview').click();
  await tab.confirm('Save');
  for (const card of ['Sales', 'Graph of groups', 'All groups']) await textOf(tab.card(card)).toContain(label);
  await textOf(tab.card('Sales')).toContain(`${ID} Night shift`);
  await tab.fill({ 'Show what a person reaches': 'night' });
  const suggested = () =>
    tab.field('Show what a person reaches').evaluate(({ list }) => [...list.options].map(({ value }) => value));
  await eventually(suggested).toEqual([ID]);
  await tab.fill({ 'Show what a person reaches': ID });
  await tab.button('Show').click();
  await textOf(tab.card(`What ${ID} reaches`)).toContain(label);
  expect(await faultsOf(tab, 'groups-labels')).toEqual([]);

  await tab.go(`${name}/why?person=${ID}&action=update&path=plans/1`);
  await textOf(tab.page.getByRole('list', { name: 'Chain of groups' })).toMatch(/Night shift.*<i>Field team<\/i>/s);
  await textOf(tab.card('Who can?')).toContain(`${ID} Night shift`);
  expect(await faultsOf(tab, 'why-labels')).toEqual([]);

  await tab.go(`${name}/users?find=night`);
  await tab.button(`Edit ${ID}`).click();
  await tab.dialog.fill({ Label: '' });
  await tab.dialog.button('Preview').click();
  await tab.confirm('Save');
  expect(await admin.get(PATH)).not.toHaveProperty('label');
});

test('a person is erased once their name is typed, and the job says what is left', async () => {
  const { tab, admin, leaver } = await administer('users', { people: { leaver: { label: 'Night shift' } } });
  await tab.button('Erase person leaver').click();
  await tab.dialog.fill({ 'Type “leaver” to confirm': 'Leaver' });
  await tab.dialog.button('Erase').click();
  await textOf(tab.dialog.alert).toContain('That is not the name');
  expect(await faultsOf(tab, 'erase-person')).toEqual([]);
  expect(await leaver.outcome('GET', 'me')).toBe('200');
  await tab.dialog.fill({ 'Type “leaver” to confirm': 'leaver' });
  await tab.confirm('Erase');
  await textOf(tab.row('Erasure of a person: leaver')).toMatch(
    /done.*What is left to erase.*does not manage the login/s,
  );
  expect(await faultsOf(tab, 'erase-person-job')).toEqual([]);
  expect(JSON.stringify(await admin.all('changes'))).not.toContain('Night shift');
});

test('a deleted user is erased by name, and a living one is not', async () => {
  const { tab, admin } = await administer('users', { people: { stayer: {} } }, async ({ admin }) => {
    await admin.post('users', { name: ID, external: true, label: 'Night shift' });
    await admin.delete(PATH);
  });
  await tab.button('Erase a deleted user').click();
  for (const [name, words] of [
    ['stayer', 'has not been deleted'],
    [ID.toLowerCase(), 'never had a user'],
  ]) {
    await tab.dialog.fill({ Name: name });
    await tab.dialog.button('Preview').click();
    await textOf(tab.dialog.alert).toContain(words);
  }
  expect(await faultsOf(tab, 'erase-deleted')).toEqual([]);
  await tab.dialog.fill({ Name: ID });
  await tab.dialog.button('Preview').click();
  await tab.confirm('Erase');
  await textOf(tab.row('Erasure of a person')).toContain('done');
  expect(JSON.stringify(await admin.all('changes'))).not.toContain('Night shift');
});
