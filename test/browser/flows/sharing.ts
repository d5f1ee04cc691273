import { expect } from 'vitest';
import { newSegment } from '../../support/client.ts';
import { faultsOf, stack, test, textOf } from '../harness.ts';

async function openCase() {
  const world = await newSegment(stack.url, { groups: { Sales: [], Support: [] }, people: { client: {} } });
  const owner = await world.person('owner', { primaryGroup: 'Support' });
  await owner.make('cases/1');
  await owner.make('cases/1/notes/reply');
  await owner.make('cases/1/notes/internal', { owningGroups: ['Support'] });
  return { ...world, owner, tab: await stack.open(owner.name, `${world.name}/records/cases/1`) };
}

test('a record is shared with all under it but what is internal, and the reader is removed again', async () => {
  const { tab, client } = await openCase();
  await tab.button('Share').click();
  await tab.dialog.fill({ 'With whom': 'client' });
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Gains access')).toContain('client: browse on cases/1/notes/reply');
  expect(await faultsOf(tab, 'share')).toEqual([]);
  await tab.confirm('Share');
  await textOf(tab.main).toMatch(/changed 2 records, and skipped 1.*cases\/1\/notes\/internal/s);
  await textOf(tab.card('Security')).toMatch(/Readers\s+client.Group/);
  expect(await faultsOf(tab, 'share-report')).toEqual([]);
  expect(await client.may('browse', 'cases/1/notes/reply')).toBe(true);
  expect(await client.may('browse', 'cases/1/notes/internal')).toBe(false);

  await tab.button('Share').click();
  await tab.dialog.button('Remove the reader client.Group').waitFor();
  expect(await faultsOf(tab, 'share-readers')).toEqual([]);
  await tab.dialog.button('Remove the reader client.Group').click();
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Loses access')).toContain('client: browse on cases/1/notes/reply');
  expect(await faultsOf(tab, 'share-remove')).toEqual([]);
  await tab.confirm('Remove');
  await textOf(tab.main).toContain('changed 2 records.');
  expect(await client.may('browse', 'cases/1')).toBe(false);
});

test('one record is shared for editing, and a new record inherits the readers from the security form', async () => {
  const { tab, client, owner } = await openCase();
  await tab.button('Share').click();
  await tab.dialog.fill({ 'With whom': 'client' });
  await tab.dialog.field('Edit').check();
  await tab.dialog.field('With everything under it').uncheck();
  await tab.dialog.button('Preview').click();
  await tab.confirm('Share');
  await textOf(tab.card('Security')).toContain('client.Group');
  expect([await client.may('update', 'cases/1'), await client.may('browse', 'cases/1/notes/reply')]).toEqual([
    true,
    false,
  ]);

  await tab.button('Change security').click();
  await tab.dialog.fill({ Readers: 'Sales' });
  await tab.dialog.button('Preview').click();
  await tab.confirm('Save');
  await textOf(tab.card('Security')).toMatch(/Readers\s+Sales/);
  await tab.button('New record').click();
  await textOf(tab.dialog.box).toContain('shared for reading with Sales');
  await tab.dialog.fill({ Collection: 'notes', Id: 'later' });
  await tab.confirm('Create');
  expect((await owner.get('security/cases/1/notes/later')).readers).toEqual(['Sales']);
});
