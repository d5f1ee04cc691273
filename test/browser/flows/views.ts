import { expect } from 'vitest';
import { PASSWORD } from '../../support/rehearsal.ts';
import { countOf, eventually, faultsOf, NARROW, stack, test, textOf } from '../harness.ts';

const VIEWS = {
  'admin-Standard': [
    ['home', 'Standard/home', 'Primary group'],
    ['records', 'Standard/records', 'Offer 2027'],
    ['collection', 'Standard/records/accounts', 'Example Mills'],
    ['record', 'Standard/records/accounts/acme', 'First call'],
    ['why', 'Standard/why?person=sales-west&action=browse&path=accounts/acme', 'Allowed'],
    ['users', 'Standard/users', 'helpdesk'],
    ['groups', 'Standard/groups?person=sales-east&group=Sales', 'What sales-east reaches'],
    ['policy-empty', 'Standard/policy', 'No field rules'],
    ['history', 'Standard/history?actor=sales-east', 'first-call'],
    ['restore', 'Standard/restore', 'Restore to before'],
    ['findings', 'Standard/findings', 'No findings'],
    ['jobs', 'Standard/jobs', 'No jobs yet'],
    ['settings', 'Standard/settings', 'Only root'],
  ],
  'admin-Root': [
    ['segments', '~/segments', 'Only root'],
    ['subjects', '~/subjects', 'sales-west'],
    ['logins', '~/logins', 'sales-west'],
    ['applications', '~/applications', 'application'],
    ['root-history', '~/root-history?target=logins/guest', 'login guest'],
  ],
};

test.for(Object.keys(VIEWS))(
  'each view of %s has an address, shows loading and failure, and passes axe',
  async (login) => {
    const tab = await stack.open(login, '~/account');
    await tab.menu.link('Users').waitFor();
    const faults = [];
    for (const [name, address, words] of VIEWS[login]) {
      const held = Promise.withResolvers();
      await tab.page.route('**/v1/**', async (route) => {
        await held.promise;
        await route.fulfill({ status: 500, json: { code: 'internal', detail: 'An injected fault.' } });
      });
      await tab.go(address);
      await textOf(tab.main).toContain('Loading…');
      held.resolve();
      await textOf(tab.main).not.toContain('Loading…');
      await textOf(tab.alert.first()).toContain('An injected fault.');

      await tab.page.unrouteAll({ behavior: 'wait' });
      await tab.button('Try again').first().click();
      await textOf(tab.main).toContain(words);
      await countOf(tab.alert).toBe(0);
      faults.push(...(await faultsOf(tab, name)));
    }
    expect(faults).toEqual([]);
  },
);

test('the page comes with a policy that allows no inline code and no other host', async () => {
  const { headers } = await fetch(`${stack.url}/console/`);
  const policy = headers.get('content-security-policy');
  expect(policy).toContain("default-src 'none'");
  expect(policy).toContain("require-trusted-types-for 'script'");
  expect(policy).not.toMatch(/unsafe|\*|https?:|data:/);
});

test('an address that leads nowhere, or beyond the role, says so', async () => {
  const tab = await stack.open('guest');
  for (const [address, words] of [
    ['Standard/nonsense', 'no such page'],
    ['Standard/users', 'for administrators'],
    ['~/logins', 'for root'],
    ['Elsewhere/home', 'no role in this segment'],
    ['Standard/records/accounts/acme', 'no such record for this role'],
    ['Standard/records/%zz/1', 'not the path of a record'],
    ['Standard/records/accounts', 'No records here'],
    ['Standard/home', 'Nothing is assigned to you'],
  ]) {
    await tab.go(address);
    await textOf(tab.main).toContain(words);
  }
  expect(await tab.menu.box.getByRole('link').allInnerTexts()).toEqual(['Home', 'Records', 'Why?', 'Account']);
});

test('on a narrow screen the role stays in view, and the menu folds away', async () => {
  const tab = await stack.open('admin-Standard', 'Standard/history');
  await tab.page.setViewportSize(NARROW);
  await tab.page.locator('tbody tr').last().scrollIntoViewIfNeeded();
  const { x, y, width } = await tab.field('Role').boundingBox();
  expect([x > 0, y > 0, x + width < NARROW.width]).toEqual([true, true, true]);
  await countOf(tab.menu.box).toBe(0);
  await tab.button('Menu').click();
  await tab.menu.link('Users').click();
  await textOf(tab.heading).toBe('Users');
  await countOf(tab.menu.box).toBe(0);
});

test('signing in, finding a page and using a dialog need no mouse', async () => {
  const tab = await stack.open();
  const { keyboard } = tab.page;
  const focused = () => tab.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  async function reach(name, key = 'Tab') {
    for (let presses = 0; presses < 40 && (await focused()) !== name; presses++) await keyboard.press(key);
    expect(await focused()).toBe(name);
    await keyboard.press('Enter');
  }
  await tab.field('Login').waitFor();
  await keyboard.type('admin-Standard');
  await keyboard.press('Tab');
  await keyboard.type(`${PASSWORD}\n`);
  await tab.menu.link('Groups').waitFor();
  await reach('Groups', 'Shift+Tab');
  await tab.card('Graph of groups').waitFor();
  await reach('New group');
  await tab.dialog.box.waitFor();
  await keyboard.press('Escape');
  await countOf(tab.dialog.box).toBe(0);
  await eventually(focused).toBe('New group');

  await keyboard.press('Enter');
  await tab.dialog.box.waitFor();
  await keyboard.type('Typed\n');
  await tab.dialog.button('Create').waitFor();
  await keyboard.press('Enter');
  await textOf(tab.card('Typed')).toContain('Enabled');
});

test('markup in names, ids and attributes shows as text wherever it appears', async () => {
  const [group, user, id] = ['<img src=x onerror=alert(1)>', '<svg onload=alert(2)>', '<b>?#%41&"'];
  const [text, long] = ['<script>alert(3)</script>', 'W'.repeat(120)];
  await stack.root.post('/segments', { name: 'Markup', administrator: { password: PASSWORD } });
  const root = stack.root.in('Markup');
  await root.post('groups', { name: group, description: text });
  await root.post('groups', { name: long, memberOf: [group] });
  await root.post('users', {
    name: user,
    login: 'guest',
    primaryGroup: group,
    groups: [long],
    contact: { name: text },
  });
  await root.runAs(user).make(`notes/${id}`, undefined, { attributes: { name: text, [group]: { [user]: long } } });

  const tab = await stack.open('admin-Markup', 'Markup/records');
  const shows = async (...texts) => {
    for (const each of texts) await textOf(tab.main).toContain(each);
    await countOf(tab.main.locator('img, script, b, svg[onload]')).toBe(0);
  };
  await tab.link('notes').click();
  await shows(text, `notes/${id}`, `${user}.User`);
  await tab.link(text).click();
  await shows(group, long);
  expect(await faultsOf(tab, 'markup-record')).toEqual([]);
  await tab.link('Who can, and why?').click();
  await tab.link(user).click();
  await shows(`${user} may browse notes/${id}`);
  await tab.menu.link('Users').click();
  await tab.link(group).click();
  await shows(text, user);
  expect(await faultsOf(tab, 'markup-groups')).toEqual([]);
  await tab.menu.link('History').click();
  await shows(`record notes/${id}`, `group ${group}`, text);
});
