import { expect } from 'vitest';
import { administer, faultsOf, stack, test, textOf } from '../harness.ts';

// The browser is in Tokyo, nine hours ahead.
test('ends are typed in local time, and show in the list and on Home', async () => {
  const { tab, admin, person, name } = await administer('users');
  await tab.button('New user').click();
  await tab.dialog.field('Signs in elsewhere').check();
  await tab.dialog.fill({ Name: 'temp', 'Other groups': 'Sales' });
  await tab.dialog.field('Other groups').press('Enter');
  await tab.dialog.fill({ 'In Sales until': '2090-03-01T09:00', 'Active until': '2001-01-01T00:00' });
  await tab.dialog.button('Create').click();
  await textOf(tab.dialog.alert).toContain('must be a time in the future');
  await tab.dialog.fill({ 'Active until': '2090-06-01T08:30' });
  await tab.confirm('Create');
  const ends = { activeUntil: '2090-05-31T23:30:00.000Z', groupsUntil: { Sales: '2090-03-01T00:00:00.000Z' } };
  expect(await admin.get('users/temp')).toMatchObject(ends);
  await textOf(tab.row('temp')).toMatch(/expires 1 Jun 2090.*Sales\s+expires 1 Mar 2090/s);
  expect(await faultsOf(tab, 'users-expiry')).toEqual([]);

  const guest = await person('guest', { groups: ['Sales'], ...ends });
  const home = await stack.open(guest.name, `${name}/home`);
  await textOf(home.main).toMatch(/expires 1 Jun 2090.*Sales\s+expires 1 Mar 2090/s);
  expect(await faultsOf(home, 'home-expiry')).toEqual([]);
});

test('an edit of the groups leaves the other times alone, and an emptied time is removed', async () => {
  const end = '2090-03-01T00:00:42.000Z';
  const temp = { groups: ['Sales'], groupsUntil: { Sales: end }, activeUntil: end };
  const { tab, admin } = await administer('users', { people: { temp } });
  await tab.button('Edit temp').click();
  await tab.dialog.button('Remove Sales').click();
  await tab.dialog.fill({ 'Other groups': 'Support' });
  await tab.dialog.field('Other groups').press('Enter');
  await tab.dialog.fill({ 'Other groups': 'Sales' });
  await tab.dialog.button('Preview').click();
  await tab.confirm('Save');
  const { groups, groupsUntil, activeUntil } = await admin.get('users/temp');
  expect({ groups, groupsUntil, activeUntil }).toEqual({ ...temp, groups: ['Sales', 'Support'] });

  await textOf(tab.row('temp')).toContain('Support');
  await tab.button('Edit temp').click();
  await tab.dialog.fill({ 'In Sales until': '', 'In Support until': '2091-01-01T09:00', 'Active until': '' });
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Gains access')).toContain('the account has no end, where it was to end at 1 Mar 2090');
  await textOf(tab.dialog.card('Loses access')).toContain('the membership of Support ends at 1 Jan 2091');
  expect(await faultsOf(tab, 'edit-expiry')).toEqual([]);
  await tab.confirm('Save');
  const after = await admin.get('users/temp');
  expect([after.activeUntil, after.groupsUntil]).toEqual([undefined, { Support: '2091-01-01T00:00:00.000Z' }]);
  await tab.menu.link('History').click();
  await textOf(tab.main).toContain('in Support until: not set → 1 Jan 2091');
});

test('a user who has expired is marked, and can be edited without a new end', async () => {
  const { tab, admin, role } = await administer('home');
  const activeUntil = new Date(Date.now() + 3000).toISOString();
  await role('gone', { activeUntil });
  await new Promise((resolve) => setTimeout(resolve, Date.parse(activeUntil) - Date.now()));
  await tab.menu.link('Users').click();
  await textOf(tab.row('gone')).toContain('expired');
  await tab.button('Edit gone').click();
  await tab.dialog.fill({ Label: 'Left' });
  await tab.dialog.button('Preview').click();
  await tab.confirm('Save');
  expect(await admin.get('users/gone')).toMatchObject({ label: 'Left', activeUntil });
});
