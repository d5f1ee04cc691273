import { expect } from 'vitest';
import { newApplication, tokenFor } from '../../support/client.ts';
import { administer, countOf, faultsOf, stack, test, textOf } from '../harness.ts';

test('an application is created, widened, disabled and deleted, and the root history leads to it', async () => {
  const tab = await stack.open('admin-Root', '~/applications?find=billing');
  await tab.button('New application').click();
  await tab.dialog.fill({ Name: 'billing', Description: '<b>Invoices</b>', Segments: 'Nowhere' });
  await tab.dialog.field('Act').check();
  await tab.dialog.button('Create').click();
  await textOf(tab.dialog.alert).toContain('Nowhere');
  expect(await faultsOf(tab, 'new-application')).toEqual([]);
  await tab.dialog.fill({ Segments: 'Standard' });
  await tab.confirm('Create');
  await textOf(tab.row('billing')).toContain('<b>Invoices</b>');
  expect(await stack.root.get('/applications/billing')).toMatchObject({ access: 'act', segments: ['Standard'] });

  await tab.button('Edit billing').click();
  for (const label of ['Manage', 'All segments', 'Disabled']) await tab.dialog.field(label).check();
  expect(await faultsOf(tab, 'edit-application')).toEqual([]);
  await tab.confirm('Save');
  expect(await stack.root.get('/applications/billing')).toMatchObject({
    access: 'manage',
    segments: 'all',
    disabled: true,
  });

  await tab.menu.link('Root history').click();
  await textOf(tab.row('Changed application billing')).toContain('segments: Standard → all');
  await tab.link('application billing').first().click();
  await textOf(tab.heading).toBe('Applications');
  await tab.button('Delete billing').click();
  await tab.confirm('Delete');
  expect(await stack.root.outcome('GET', '/applications/billing')).toBe('404 not_found');
});

test('a key is shown once, can be copied, is kept nowhere, and can be ended', async () => {
  await stack.root.post('/applications', {
    name: 'shop',
    description: 'Web shop',
    access: 'decide',
    segments: ['Standard'],
  });
  const tab = await stack.open('admin-Root', '~/applications');
  await tab.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await tab.button('Add key to shop').click();
  await tab.dialog.button('Make the key').dblclick();
  const key = await tab.dialog.box.getByText(/^rgk_/).innerText();
  await tab.dialog.button('Copy the key').click();
  await textOf(tab.dialog.box).toContain('Copied.');
  expect(await tab.page.evaluate(() => navigator.clipboard.readText())).toBe(key);
  expect(await faultsOf(tab, 'new-key')).toEqual([]);
  await tab.confirm('Done');
  const kept = await tab.page.evaluate(() =>
    JSON.stringify([location.href, { ...sessionStorage }, { ...localStorage }]),
  );
  expect(kept + (await tab.page.content())).not.toContain(key);
  expect((await tokenFor(stack.url, 'shop', key)).status).toBe(200);

  const { keys } = await stack.root.get('/applications/shop');
  expect(keys).toHaveLength(1);
  await textOf(tab.row('shop')).toContain(keys[0].id);
  expect(await faultsOf(tab, 'applications-keys')).toEqual([]);
  await tab.button(`End the key ${keys[0].id} of shop`).click();
  await tab.confirm('End the key');
  expect((await tokenFor(stack.url, 'shop', key)).error).toBe('invalid_client');

  await tab.go('~/root-history?target=applications/shop');
  await countOf(tab.row(keys[0].id)).toBe(2);
  await countOf(tab.row(keys[0].id).getByRole('button')).toBe(0);
});

test('the history names an application, and shows labels and trackers that come and go', async () => {
  const { tab } = await administer('history', {}, async ({ root, admin, name }) => {
    const application = (await newApplication(root, 'manage', [name])).in(name);
    await application.patch('groups/Sales', { label: 'Sellers' });
    await admin.patch('groups/Sales', { label: null });
    await admin.make('plans/1');
    await admin.make('tasks/1');
    await admin.patch('security/tasks/1', { trackers: ['plans/1'] });
    await admin.patch('security/tasks/1', { trackers: [] });
  });
  await textOf(tab.row('label: not set → Sellers')).toMatch(/app-\w+ application/);
  await textOf(tab.row('label: Sellers → not set')).not.toContain('application');
  await countOf(tab.row('trackers: + plans/1')).toBe(1);
  await countOf(tab.row('trackers: − plans/1')).toBe(1);
  expect(await faultsOf(tab, 'history-application')).toEqual([]);
});
