import { expect } from 'vitest';
import { administer, countOf, faultsOf, stack, test, textOf } from '../harness.ts';

const PEOPLE = { seller: { primaryGroup: 'Sales' }, agent: { primaryGroup: 'Support' } };
const withPolicy = (collections, view = 'policy') =>
  administer(view, { people: PEOPLE }, ({ admin }) => admin.ok('PUT', 'policy', { collections }));
const cell = (tab, action, collection) =>
  tab.page.locator('td', { has: tab.button(`Edit ${action} in ${collection}`) });

async function save(tab) {
  await tab.dialog.button('Preview').click();
  await tab.confirm('Save');
}

test('the grid says in words what holds, and what is inherited', async () => {
  const tab = await stack.open('admin-Helpdesk', 'Helpdesk/policy');
  await textOf(cell(tab, 'browse', 'tickets')).toMatch(/Owners and levels decide\s+Also always Auditors\s+inherited/);
  await textOf(cell(tab, 'update', 'tickets')).toMatch(/Only Staff\s+inherited/);
  await textOf(cell(tab, 'delete', 'tickets')).toMatch(/^Only Leads\s+Edit/);
  await textOf(cell(tab, 'approve', 'every collection')).toContain('Not offered');
  await textOf(tab.row('cost')).toContain('Only Auditors and Finance');
  expect(await faultsOf(tab, 'policy')).toEqual([]);
});

test('a rule is previewed, saved, overridden and inherited again, and the history tells each step', async () => {
  const { tab, admin } = await administer('policy', { people: PEOPLE });
  await tab.button('Edit delete in every collection').click();
  await textOf(tab.dialog.box).toContain('Deleting a parent removes everything under it');
  await tab.dialog.field('Restriction').selectOption('Only these groups');
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.alert).toContain('Name at least one group');
  await tab.dialog.fill({ 'Restriction: groups': 'Sales' });
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Loses access')).toContain('agent: delete in every other collection');
  expect(await faultsOf(tab, 'policy-rule')).toEqual([]);
  expect((await admin.get('policy')).collections).toEqual({});
  await tab.confirm('Save');

  await textOf(cell(tab, 'delete', 'every collection')).toContain('Only Sales');
  await tab.button('Add collection').click();
  await tab.dialog.fill({ Name: 'constructor' });
  expect(await faultsOf(tab, 'policy-collection')).toEqual([]);
  await save(tab);
  await tab.button('Edit delete in constructor').click();
  await tab.dialog.field('Restriction').selectOption('Nobody');
  await save(tab);
  await textOf(cell(tab, 'delete', 'constructor')).toContain('Nobody');

  await tab.menu.link('Findings').click();
  await tab.row('A rule admits nobody').getByRole('link', { name: 'the policy' }).click();
  await tab.button('Edit delete in constructor').click();
  await tab.dialog.field('Restriction').selectOption('Inherit: only Sales');
  await tab.dialog.field('Exception').selectOption('Always these groups');
  await tab.dialog.fill({ 'Exception: groups': 'Support' });
  await save(tab);
  await textOf(cell(tab, 'delete', 'constructor')).toMatch(/Only Sales\s+inherited\s+Also always Support/);

  await tab.link('History of the policy').click();
  await textOf(tab.row('exception')).toMatch(
    /exception for delete in constructor: not set → always Support.*nobody → not set/s,
  );
  expect(await faultsOf(tab, 'policy-history')).toEqual([]);
  await tab.link('the policy').first().click();
  await tab.button('Remove the rules for constructor').click();
  await tab.confirm('Remove');
  await countOf(cell(tab, 'delete', 'constructor')).toBe(0);
  await tab.button('Edit delete in every collection').click();
  await tab.dialog.field('Restriction').selectOption('No restriction');
  await save(tab);
  expect((await admin.get('policy')).collections).toEqual({});
});

test('custom actions and field rules are added and removed', async () => {
  const { tab, admin } = await withPolicy({ deals: {} });
  await tab.button('Add action').click();
  await tab.dialog.field('Collection').selectOption('deals');
  await tab.dialog.field('Restriction').selectOption('Only these groups');
  await tab.dialog.fill({ Name: 'approve', 'Restriction: groups': 'Sales' });
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Gains access')).toContain('seller: approve in deals');
  expect(await faultsOf(tab, 'policy-action')).toEqual([]);
  await tab.confirm('Save');
  await textOf(cell(tab, 'approve', 'deals')).toMatch(/Only Sales\s+if they may update/);

  await tab.button('Add field rule').click();
  await tab.dialog.field('Collection').selectOption('deals');
  await tab.dialog.field('Who sees it').selectOption('Only these groups');
  await tab.dialog.fill({ Field: 'margin', 'Who sees it: groups': 'Sales' });
  await tab.dialog.button('Preview').click();
  await textOf(tab.dialog.card('Loses access')).toContain('agent: see and change the field margin in deals');
  expect(await faultsOf(tab, 'policy-field')).toEqual([]);
  await tab.confirm('Save');
  await tab.button('Edit the field margin in deals').click();
  await tab.dialog.field('Who changes it').selectOption('Nobody');
  await save(tab);
  await textOf(tab.row('margin')).toContain('Nobody');
  expect((await admin.get('policy')).collections.deals).toEqual({
    actions: { approve: { needs: 'update', only: ['Sales'] } },
    fields: { margin: { browse: ['Sales'], update: [] } },
  });
  await tab.card('Custom actions').scrollIntoViewIfNeeded();
  expect(await faultsOf(tab, 'policy-lower')).toEqual([]);

  for (const name of ['Remove the action approve', 'Remove the field margin in deals']) {
    await tab.button(name).click();
    await tab.confirm('Remove');
    await countOf(tab.button(name)).toBe(0);
  }
  expect((await admin.get('policy')).collections).toEqual({ deals: {} });
});

test('a policy that someone else changed meanwhile is not overwritten', async () => {
  const { tab, admin } = await withPolicy({ deals: {} });
  await tab.button('Edit update in deals').click();
  await tab.dialog.field('Restriction').selectOption('Nobody');
  await tab.dialog.button('Preview').click();
  await tab.dialog.button('Save').waitFor();
  await admin.ok('PUT', 'policy', { collections: { theirs: {} } });
  await tab.dialog.button('Save').click();
  await textOf(tab.dialog.alert).toContain('Someone changed this');
  expect((await admin.get('policy')).collections).toEqual({ theirs: {} });
});

test('a hidden field reads N/P and outlasts an edit, and custom actions show where they are allowed', async () => {
  const tab = await stack.open('desk-agent', 'Helpdesk/records/tickets/printer');
  await textOf(tab.card('Attributes')).toMatch(/cost\s+N\/P/);
  expect(await tab.main.innerText()).not.toContain('approve');
  expect(await faultsOf(tab, 'hidden-field')).toEqual([]);
  await tab.button('Edit').click();
  await textOf(tab.dialog.box).toMatch(/cost\s+N\/P/);
  await tab.dialog.button('Add attribute').click();
  await tab.dialog.fill({ 'Name of attribute 3': 'cost', 'Value of attribute 3': 'open' });
  await tab.dialog.button('Save').click();
  await textOf(tab.dialog.alert).toContain('hidden from you');
  expect(await faultsOf(tab, 'hidden-field-edit')).toEqual([]);
  await tab.dialog.fill({ 'Name of attribute 3': 'state' });
  await tab.confirm('Save');

  const lead = await stack.open('desk-lead', 'Helpdesk/records/tickets/printer');
  await textOf(lead.card('Attributes')).toMatch(/cost\s+120/);
  await textOf(lead.main).toMatch(/You may .*approve/);
});

test('creating is offered by the rules of the collection, and chooses no owners unasked', async () => {
  const world = await withPolicy({
    '*': { actions: { create: { only: [] }, changeSecurity: { only: [] } } },
    deals: { actions: { create: { only: ['Users'] } } },
  });
  const person = await world.person('maker');
  const tab = await stack.open(person.name, `${world.name}/records`);
  await tab.button('New record').click();
  await tab.dialog.fill({ Collection: 'memos' });
  await textOf(tab.dialog.box).toContain('You may not create records in memos');
  await tab.go(`${world.name}/records/deals`);
  await tab.button('New record').click();
  await tab.dialog.fill({ 'Value of attribute 1': 'First deal' });
  await tab.confirm('Create');
  await textOf(tab.heading).toBe('First deal');
  await countOf(tab.button('Share')).toBe(0);

  await world.tab.go(`${world.name}/why?action=create&path=deals`);
  await textOf(world.tab.card('Who can?')).toContain(person.name);
  await world.tab.go(`${world.name}/why?action=create&path=memos`);
  await textOf(world.tab.card('Who can?')).toContain('Nobody can');
  await textOf(world.tab.field('Chain of groups')).toContain('is kept out by the policy');
});

test('"Why?" draws the chain for a reader, an exception, a restriction and a custom action', async () => {
  const tab = await stack.open('admin-Helpdesk', 'Helpdesk/why');
  const printer = 'tickets/printer';
  for (const [name, person, action, path, chain] of [
    ['reader', 'desk-customer', 'browse', printer, /desk-customer.Group\s+which is a reader of/],
    ['no-reader', 'desk-customer', 'browse', `${printer}/notes/internal`, /reaches none of these/],
    ['always', 'desk-auditor', 'browse', printer, /is in\s+Auditors\s+which the policy always allows/],
    ['only', 'desk-viewer', 'update', printer, /is not in\s+Staff\s+which the policy requires/],
    ['custom', 'desk-lead', 'approve', printer, /which owns.*policy: /s],
    ['undeclared', 'desk-lead', 'approve', `${printer}/notes/reply`, /“approve” is not offered in notes/],
  ]) {
    await tab.go(`Helpdesk/why?person=${person}&action=${action}&path=${path}`);
    await textOf(tab.field('Chain of groups')).toMatch(chain);
    expect(await faultsOf(tab, `why-${name}`)).toEqual([]);
  }

  const member = await stack.open('desk-agent', `Helpdesk/why?path=${printer}`);
  await member.field('Action').selectOption('approve');
  await member.button('Explain').click();
  await textOf(member.field('Chain of groups')).toMatch(/is not in\s+Leads/);
});

test('a role that joins teams leads to its group and to the policy', async () => {
  const groups = { Staff: [], Sales: ['Staff'], Support: ['Staff'] };
  const { tab } = await administer('findings', { groups, people: PEOPLE }, ({ admin }) =>
    admin.ok('PUT', 'policy', { collections: { '*': { actions: { update: { only: ['Staff'] } } } } }),
  );
  await textOf(tab.row('A role lets teams see each other')).toContain('named in the policy');
  expect(await faultsOf(tab, 'policy-findings')).toEqual([]);
  await tab.link('group Staff').click();
  await tab.card('Staff').waitFor();
});
