import { readFile } from 'node:fs/promises';
import { expect } from 'vitest';
import { RealmgateClient } from '../../../clients/sdk/index.ts';
import { fresh, newSegment } from '../../support/client.ts';
import { PASSWORD } from '../../support/rehearsal.ts';
import { countOf, faultsOf, stack, test, textOf } from '../harness.ts';

const fileOf = (text) => ({ name: 'tenant.jsonl', mimeType: 'application/jsonl', buffer: Buffer.from(text) });
const segmentsPage = (name) => stack.open('admin-Root', `~/segments?find=${name}`);

async function exportOf(name) {
  const client = new RealmgateClient({ url: stack.url });
  await client.login('admin-Root', PASSWORD);
  return (await Array.fromAsync(client.segments.export(name))).join('');
}

test('a segment needs no password or email for its administrator', async () => {
  const name = fresh('Quiet');
  const tab = await segmentsPage(name);
  await tab.button('New segment').click();
  await tab.dialog.fill({ Name: name });
  await tab.confirm('Create');
  expect((await stack.root.get(`/logins/admin-${name}`)).bound).toBe(false);
});

test('an export is downloaded, warns of a change made meanwhile, and loads under a new name', async () => {
  const { name, admin, seller } = await newSegment(stack.url, { people: { seller: {} } });
  await seller.make('plans/1');
  const tab = await segmentsPage(name);
  const held = Promise.withResolvers();
  await tab.page.route('**/export?limit=1000', (route) => held.promise.then(() => route.continue()));
  await tab.button(`Export ${name}`).click();
  await Promise.all([tab.page.waitForRequest('**/export?limit=1000'), tab.dialog.button('Export').click()]);
  await tab.dialog.box.getByRole('progressbar').waitFor();
  expect(await faultsOf(tab, 'export-running')).toEqual([]);
  await admin.post('groups', { name: 'Late' });
  const saved = tab.page.waitForEvent('download');
  held.resolve();
  const download = await saved;
  expect(download.suggestedFilename()).toMatch(new RegExp(`^${name}-.*\\.jsonl$`));
  const text = await readFile(await download.path(), 'utf8');
  await textOf(tab.dialog.box).toContain('may mix two states');
  expect(await faultsOf(tab, 'export-done')).toEqual([]);
  await tab.confirm('Done');

  // As in Safari.
  await tab.page.evaluate(() => delete ReadableStream.prototype[Symbol.asyncIterator]);
  const copy = `${name}-copy`;
  await tab.button('Load an export').click();
  await tab.dialog.field('Export file').setInputFiles(fileOf(text.split('\n').toSpliced(2, 1).join('\n')));
  await tab.dialog.fill({ 'Name of the new segment': copy });
  await tab.dialog.field('Same people').check();
  await tab.dialog.button('Load').click();
  await textOf(tab.dialog.alert).toContain('Line 3 of the export');
  expect(await faultsOf(tab, 'load-damaged')).toEqual([]);

  const written = Promise.withResolvers();
  await tab.page.route('**/load', (route) => written.promise.then(() => route.continue()));
  await tab.dialog.field('Export file').setInputFiles(fileOf(text));
  await tab.dialog.button('Load').click();
  await textOf(tab.dialog.box).toMatch(/Checking \d+ of \d+/);
  expect(await faultsOf(tab, 'load-running')).toEqual([]);
  written.resolve();
  await countOf(tab.dialog.box).toBe(0);
  await countOf(tab.row(copy)).toBe(1);
  expect(await seller.in(copy).outcome('GET', 'objects/plans/1')).toBe('200');
});

test('a line that the server refuses is named by its number', async () => {
  const [{ name, admin }, wanted] = [await newSegment(stack.url), fresh('Clash')];
  await admin.post('groups', { name: `admin-${wanted}` });
  const tab = await segmentsPage(wanted);
  await tab.button('Load an export').click();
  await tab.dialog.field('Export file').setInputFiles(fileOf(await exportOf(name)));
  await tab.dialog.fill({ 'Name of the new segment': wanted });
  await tab.dialog.button('Load').click();
  await textOf(tab.dialog.alert).toMatch(/^Line \d+ of the export: .*needs for its administrator/);
});

async function loadCutShort() {
  const [file, name] = [fileOf(await exportOf((await newSegment(stack.url)).name)), fresh('Half')];
  const tab = await segmentsPage(name);
  await tab.page.route('**/load', async (route) => {
    const body = route.request().postDataJSON();
    await route.fetch({ postData: { ...body, lines: body.lines.slice(0, 3) } });
    await route.fulfill({ status: 500, json: { code: 'internal', detail: 'An injected fault.' } });
  });
  await tab.button('Load an export').click();
  await tab.dialog.field('Export file').setInputFiles(file);
  await tab.dialog.fill({ 'Name of the new segment': name });
  await tab.dialog.button('Load').click();
  await textOf(tab.dialog.alert).toContain('An injected fault.');
  await tab.confirm('Cancel');
  await tab.page.unrouteAll({ behavior: 'wait' });
  return { tab, name, file };
}

test('a load that was cut short can be given up, by erasing the segment', async () => {
  const { tab, name } = await loadCutShort();
  await tab.button(`Erase ${name}`).click();
  await tab.dialog.fill({ [`Type “${name}” to confirm`]: name });
  await tab.confirm('Erase');
  await countOf(tab.row(name)).toBe(0);
});

test('a load that was cut short shows how far it came, offers no edit, and is resumed', async () => {
  const { tab, name, file } = await loadCutShort();
  await textOf(tab.row(name)).toMatch(/being loaded\s+3 lines loaded/);
  expect(await tab.row(name).getByRole('button').allInnerTexts()).toEqual(['Resume', 'Erase']);
  expect(await faultsOf(tab, 'segments-loading')).toEqual([]);

  await tab.button(`Resume loading ${name}`).click();
  await tab.dialog.field('Export file').setInputFiles(file);
  await tab.confirm('Load');
  await tab.button(`Edit ${name}`).waitFor();
});

test('only a disabled segment is erased, once its name is typed', async () => {
  const { name, root } = await newSegment(stack.url);
  const tab = await segmentsPage(name);
  await tab.button(`Edit ${name}`).click();
  await countOf(tab.row(name).getByText('Erase')).toBe(0);
  await tab.dialog.field('Disabled').check();
  await tab.confirm('Save');
  await tab.button(`Erase ${name}`).click();
  await tab.dialog.fill({ [`Type “${name}” to confirm`]: 'Standard' });
  await tab.dialog.button('Erase').click();
  await textOf(tab.dialog.alert).toContain('That is not the name');
  expect(await faultsOf(tab, 'erase-segment')).toEqual([]);
  expect(await root.get('')).not.toHaveProperty('erasure');
  await tab.dialog.fill({ [`Type “${name}” to confirm`]: name });
  await tab.confirm('Erase');
  await countOf(tab.row(name)).toBe(0);
  expect(await root.outcome('GET', '')).toBe('404 not_found');
});

test('a segment that is shown as being erased cannot be opened, and a failed erasure is resumed', async () => {
  const { name, root } = await newSegment(stack.url);
  const segment = await root.patch('', { disabled: true });
  const tab = await stack.open('admin-Root', '~/account');
  let erasure = { status: 'running', removed: 1200 };
  await tab.page.route('**/v1/segments?*', (route) => route.fulfill({ json: { items: [{ ...segment, erasure }] } }));
  await tab.menu.link('Segments').click();
  await textOf(tab.row(name)).toMatch(/being erased\s+1,200 items removed/);
  await countOf(tab.row(name).locator('a, button')).toBe(0);
  await textOf(tab.field('Role')).not.toContain(name);
  erasure = { status: 'failed', removed: 1500, error: 'An injected fault.' };
  await textOf(tab.row(name)).toMatch(/erasure failed\s+1,500 items removed. An injected fault./);
  expect(await faultsOf(tab, 'segments-erasing')).toEqual([]);
  await tab.go(`${name}/records`);
  await textOf(tab.main).toContain('This segment is being erased');

  await tab.menu.link('Segments').click();
  await tab.button(`Resume erasing ${name}`).click();
  const answer = tab.page.waitForResponse((response) => response.request().method() === 'DELETE');
  await tab.confirm('Resume');
  expect((await answer).status()).toBe(202);
});
