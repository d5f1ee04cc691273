import { expect } from 'vitest';
import { workbook } from '../../clients/import-workbooks.ts';
import { range } from '../../support/client.ts';
import { PASSWORD } from '../../support/rehearsal.ts';
import { administer, countOf, csv, eventually, faultsOf, test, textOf } from '../harness.ts';

test('an import is previewed, shows its progress, and never shows a password', async () => {
  const { tab, admin } = await administer('import', { adminsCreateLogins: true });
  const people = range(6).map((index) => `clerk-${index},Clerks,${PASSWORD}`);
  await tab.field('File of people').setInputFiles(csv('name,primary group,password', ...people));
  await textOf(tab.alert).toContain('The file has 6 errors');
  await countOf(tab.button('Start the import')).toBe(0);
  await tab.field('Create the groups that are missing').check();
  await textOf(tab.card('Preview')).toContain('7 to create, 0 to update');
  expect(await tab.page.content()).not.toContain(PASSWORD);
  expect(await faultsOf(tab, 'import')).toEqual([]);
  expect(await admin.all('users')).toHaveLength(1);

  const held = Promise.withResolvers();
  await tab.page.route('**/users', async (route) => {
    if (route.request().postData()?.includes('clerk-5')) await held.promise;
    await route.continue();
  });
  await tab.button('Start the import').click();
  await eventually(() => tab.page.getByRole('progressbar').evaluate((bar) => [bar.value, bar.max])).toEqual([6, 7]);
  held.resolve();
  await textOf(tab.card('Result')).toContain('7 created, 0 updated');
  expect(await faultsOf(tab, 'import-done')).toEqual([]);
  expect(await admin.get('users/clerk-5')).toMatchObject({ primaryGroup: 'Clerks' });
});

test("a directory's export is shown as it was read, and is corrected before anything is written", async () => {
  const { tab, admin, name } = await administer('import', { adminsCreateLogins: true, people: { leaver: {} } });
  const admins = 'CN=Administrators,CN=Builtin,DC=example,DC=org';
  await tab
    .field('File of people')
    .setInputFiles(
      csv(
        'User name;uid;Post;Status;memberOf;<b>Room</b>',
        `porter-${name};p.one;porter@example.org;Q3;${admins};12`,
        'leaver;l.two;;Suspended;;14',
      ),
    );
  await textOf(tab.card('Preview')).toContain('in doubt which column holds the user names');
  await tab.field('Read Post as').selectOption('Email');
  await tab.field('Read User name as').selectOption('User name');
  await tab.field('The status “Q3” means').selectOption('Active');
  await textOf(tab.card('Preview')).toContain('would become the built-in group Administrators');
  await countOf(tab.button('Start the import')).toBe(0);
  await tab.field(`The group ${admins} becomes`).fill('Support');
  await tab.field(`The group ${admins} becomes`).press('Enter');
  await textOf(tab.card('Preview')).toContain('1 to disable');
  await textOf(tab.card('Preview')).toContain('sends 1 invitation');
  expect(await faultsOf(tab, 'import-reading')).toEqual([]);
  expect((await admin.get('users/leaver')).disabled).toBe(false);

  await tab.button('Start the import').click();
  await textOf(tab.card('Result')).toContain('1 created, 0 updated, 0 unchanged, 1 disabled');
  expect([(await admin.get(`users/porter-${name}`)).groups, (await admin.get('users/leaver')).disabled]).toEqual([
    ['Support'],
    true,
  ]);
});

test("a workbook's sheet and a file's encoding are asked for, and people who sign in elsewhere get no login", async () => {
  const { tab, admin } = await administer('import');
  const choose = (name, buffer) =>
    tab.field('File of people').setInputFiles({ name, mimeType: 'application/octet-stream', buffer });
  await tab.field('They sign in elsewhere: no login and no mail').check();
  await choose('people.csv', Buffer.from('name,full name\nidp|1,\x8e\xf3\x95\x74', 'latin1'));
  await tab.field('Encoding').selectOption('Japanese (Shift JIS)');
  await tab.button('Start the import').click();
  await textOf(tab.card('Result')).toContain('1 created');
  expect((await admin.get(`objects/${(await admin.get('users/idp|1')).contact}`)).attributes.name).toBe('受付');

  const sheet = (name) => [
    ['User ID', 'Email'],
    [name, 'desk@example.org'],
  ];
  await choose('people.xlsx', workbook({ Leavers: sheet('idp|2'), Staff: sheet('idp|3') }));
  await tab.field('Sheet').selectOption('Staff');
  await tab.button('Start the import').click();
  await textOf(tab.card('Result')).toContain('1 created');
  expect((await admin.all('users')).filter(({ external }) => external).map(({ name }) => name)).toEqual([
    'idp|1',
    'idp|3',
  ]);
});
