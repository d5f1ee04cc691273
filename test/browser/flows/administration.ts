import { expect } from 'vitest';
import { moment, newSegment, nextSecond, signIn } from '../../support/client.ts';
import { PASSWORD } from '../../support/rehearsal.ts';
import { administer, countOf, faultsOf, stack, test, textOf } from '../harness.ts';

test('a user is created, moved to another primary group, disabled and deleted', async () => {
  const { tab, admin, name } = await administer('users', { adminsCreateLogins: true });
  await tab.button('New user').click();
  await tab.dialog.fill({ Name: admin.name, Password: PASSWORD, 'Primary group': 'Sales' });
  await tab.dialog.button('Create').click();
  await textOf(tab.dialog.alert).toContain('already a user');
  expect(await faultsOf(tab, 'new-user')).toEqual([]);
  await tab.dialog.fill({ Name: 'seller' });
  await tab.confirm('Create');
  const seller = (await signIn(stack.url, 'seller')).in(name);

  await tab.button('Edit seller').click();
  await tab.dialog.fill({ 'Primary group': 'Support' });
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Loses access')).toContain('seller: reach of Sales');
  await tab.confirm('Save');
  expect((await seller.get('me')).primaryGroup).toBe('Support');

  await tab.button('Disable seller').click();
  await textOf(tab.dialog.card('Loses access')).toContain('seller');
  expect(await seller.outcome('GET', 'me')).toBe('200');
  await tab.confirm('Disable');
  await textOf(tab.row('seller')).toContain('disabled');
  expect(await seller.outcome('GET', 'me')).toBe('403 no_role');

  await tab.button('Delete seller').click();
  await tab.confirm('Delete');
  await countOf(tab.row('seller')).toBe(0);
});

test('a change is undone from the history, and overwriting a later one has to be accepted', async () => {
  const { tab, admin } = await administer(
    'history?target=users/seller',
    { people: { seller: {} } },
    async ({ admin }) => {
      await admin.patch('users/seller', { groups: ['Sales'] });
      await admin.patch('users/seller', { groups: ['Sales', 'Support'] });
    },
  );
  await tab.row('+ Sales').getByRole('button').click();
  await textOf(tab.dialog.box).toContain('This would overwrite a later change');
  await textOf(tab.dialog.card('Loses access')).toContain('seller: reach of Sales and Support');
  expect(await faultsOf(tab, 'undo')).toEqual([]);
  await tab.dialog.field('Do it all the same').check();
  await tab.confirm('Undo');
  await textOf(tab.row('− Sales, Support')).toContain('undo');
  expect((await admin.get('users/seller')).groups).toEqual([]);

  await tab.row('− Sales, Support').getByRole('button').click();
  await tab.confirm('Undo');
  expect((await admin.get('users/seller')).groups).toEqual(['Sales', 'Support']);
});

test('a risky setting shows as a finding, and a restore to just before it takes it back', async () => {
  const { tab, admin } = await administer('settings', { people: { seller: {} } }, ({ admin }) => admin.make('plans/1'));
  await tab.button('Change settings').click();
  await tab.dialog.field('Who sees a top-level record').selectOption('global');
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Gains access')).toContain('seller: browse on plans/1');
  await tab.confirm('Save');
  await tab.menu.link('Findings').click();
  await textOf(tab.main).toContain('Everyone sees every top-level record');
  expect(await faultsOf(tab, 'findings-found')).toEqual([]);

  await tab.menu.link('Restore').click();
  await tab.button('Restore to before the change to the segment').first().click();
  await textOf(tab.dialog.card('Loses access')).toContain('seller: browse on plans/1');
  await tab.confirm('Restore');
  await textOf(tab.row('Restore')).toContain('done');
  expect(await faultsOf(tab, 'jobs-done')).toEqual([]);
  expect(await admin.may('browse', 'plans/1', 'seller')).toBe(false);
});

test("the time for a restore is read in the browser's own time zone", async () => {
  const world = await newSegment(stack.url, { people: { seller: {} } });
  await nextSecond();
  const before = Date.parse(await moment());
  await world.admin.patch('users/seller', { disabled: true });
  const tab = await stack.open(world.admin.name, `${world.name}/restore`);
  const inTokyo = new Date(before + 9 * 3_600_000).toISOString().slice(0, 19).replace(/:00$/, '');
  await tab.page.getByLabel('Date and time').fill(inTokyo);
  await tab.button('Preview').click();
  await textOf(tab.dialog.card('Gains access')).toContain('seller');
  await tab.confirm('Restore');
  await textOf(tab.row('Restore')).toContain('done');
  expect((await world.admin.get('users/seller')).disabled).toBe(false);
});

test('a transfer and a reset run as jobs, each after its preview', async () => {
  const { tab, admin } = await administer('jobs', { people: { leaver: {}, heir: {} } }, ({ leaver }) =>
    leaver.make('plans/1', { delete: 'private' }),
  );
  await tab.button('Transfer ownership').click();
  await tab.dialog.fill({ From: 'leaver', To: 'heir' });
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Gains access')).toMatch(/heir: browse.* on plans\/1/);
  await tab.confirm('Transfer');
  await textOf(tab.row('Transfer of ownership')).toContain('done');
  expect((await admin.get('security/plans/1')).owningUser).toBe('heir.User');

  await tab.button('Reset to defaults').click();
  await tab.dialog.fill({ Record: 'plans/1' });
  await tab.dialog.button('Preview').click();
  await tab.confirm('Reset');
  await textOf(tab.row('Reset to defaults')).toContain('done');
  expect((await admin.get('security/plans/1')).delete).toBe('basic');
});

test('a job that is shown as failed can be resumed, and the server has the last word on that', async () => {
  const { admin, name } = await newSegment(stack.url);
  const job = await admin.run({ kind: 'reset' });
  const tab = await stack.open(admin.name, name);
  await tab.page.route(`**/v1/segments/${name}/jobs?*`, (route) =>
    route.fulfill({ json: { items: [{ ...job, status: 'failed', error: 'Injected failure' }] } }),
  );
  await tab.menu.link('Jobs').click();
  await tab.row('Injected failure').getByRole('button', { name: 'Resume' }).click();
  await tab.dialog.button('Resume').click();
  await textOf(tab.dialog.alert).toContain('The job is done already');
});

test("a new user is not handed someone's login, and an edit keeps what an undo needs", async () => {
  const world = await newSegment(stack.url, {
    adminsCreateLogins: true,
    groups: { Gone: [] },
    people: { member: { groups: ['Gone'] } },
  });
  const { admin, name } = world;
  const known = await admin.post('users', { name: `known-${name}`, password: PASSWORD });
  await admin.delete('groups/Gone');
  const tab = await stack.open(admin.name, `${name}/users`);
  await tab.button('New user').click();
  await tab.dialog.fill({ Name: 'second', Login: known.name, Password: 'typed by mistake' });
  await tab.dialog.button('Create').click();
  await textOf(tab.dialog.alert).toContain('exists already');
  await tab.dialog.button('Cancel').click();
  await signIn(stack.url, known.name);

  await tab.button('Edit member').click();
  await tab.dialog.field('Delegate').check();
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Gains access')).toContain('run as every other user');
  await tab.confirm('Save');
  await admin.post(`changes/${(await admin.lastChange('groups/Gone')).id}/undo`);
  expect(await admin.get('users/member')).toMatchObject({ groups: ['Gone'], delegate: true });
});
