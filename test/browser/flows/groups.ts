import { expect } from 'vitest';
import { MOST_DRAWN } from '../../../clients/console/groups/graph-layout.ts';
import { newSegment, range } from '../../support/client.ts';
import { countOf, eventually, faultsOf, stack, test, textOf } from '../harness.ts';

const nodesIn = (tab) => tab.card('Graph of groups').locator('a');
const drawnIn = (tab) =>
  eventually(async () => (await nodesIn(tab).allInnerTexts()).map((text) => text.replace(/\s*\n\s*/, ': ')));

test('the graph marks what a person reaches at each level, and follows a change to the nesting', async () => {
  const { admin, name } = await newSegment(stack.url, {
    groups: { Sales: [], East: ['Sales'], West: ['Sales'], Support: [] },
    people: { seller: { primaryGroup: 'East' } },
  });
  const tab = await stack.open(admin.name, `${name}/groups`);
  await tab.fill({ 'Show what a person reaches': 'seller' });
  await tab.button('Show').click();
  await drawnIn(tab).toEqual(expect.arrayContaining(['East: member', 'Sales: basic', 'West: deep', 'Support']));
  await textOf(tab.card('What seller reaches')).toMatch(
    /At private\s+seller\.User.*At deep, also\s+Unassigned\s+West/s,
  );

  await nodesIn(tab).filter({ hasText: 'Sales' }).click();
  await tab.button('Edit').click();
  await tab.dialog.fill({ 'Member of': 'West' });
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.alert).toMatch(/Sales.*West.*Sales/);
  await tab.dialog.fill({ 'Member of': '' });
  await tab.dialog.field('Final').check();
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Loses access')).toContain('seller: reach of West');
  await tab.confirm('Save');
  await drawnIn(tab).toEqual(expect.arrayContaining(['Sales: basic · final', 'West']));

  await tab.button('Delete').click();
  await textOf(tab.dialog.card('Loses access')).toContain('seller: reach of Sales');
  await tab.confirm('Delete');
  await countOf(nodesIn(tab).filter({ hasText: 'Sales' })).toBe(0);
});

test('at 1,000 groups the drawing stays small, and any group is found by walking or by searching', async () => {
  const { admin, name, role } = await newSegment(stack.url);
  // A tree in which each unit has ten under it.
  const unit = (index) => `Unit ${`${index}`.padStart(3, '0')}`;
  for (const index of range(1000))
    await admin.post('groups', { name: unit(index), memberOf: index ? [unit(Math.floor((index - 1) / 10))] : [] });
  await role('seller', { primaryGroup: unit(987) });

  const tab = await stack.open(admin.name, `${name}/groups`);
  await textOf(tab.main).toContain(`${MOST_DRAWN} of 1,005 groups are drawn`);
  for (const index of [0, 9, 98, 987]) {
    await nodesIn(tab)
      .filter({ hasText: unit(index) })
      .click();
    await tab.card(unit(index)).waitFor();
    expect(await nodesIn(tab).count()).toBeLessThanOrEqual(MOST_DRAWN);
  }

  await tab.fill({ 'Go to a group': 'unit 777' });
  await tab.button('Show').click();
  await textOf(tab.card(unit(777))).toContain(unit(77));
  await tab.field('Find a group').fill('555');
  await tab.row(unit(555)).getByRole('link').click();
  await drawnIn(tab).toEqual(['Unit 000: 9 not drawn', 'Unit 005: 9 not drawn', 'Unit 055: 9 not drawn', 'Unit 555']);

  await tab.link('Back to the overview').click();
  await countOf(tab.link('Back to the overview')).toBe(0);
  await tab.fill({ 'Show what a person reaches': 'seller' });
  await tab.button('Show').click();
  await drawnIn(tab).toEqual(
    expect.arrayContaining(['Unit 987: member', 'Unit 981: deep', expect.stringMatching(/^Unit 000: basic/)]),
  );
  expect(await tab.page.locator('main *').count()).toBeLessThan(1000);
  expect(await faultsOf(tab, 'groups-1000')).toEqual([]);
});
