import { expect, test } from 'vitest';
import { moment, namesOf, pathsOf, range } from '../support/client.ts';
import { exportOf, load } from '../support/exports.ts';
import { segmentOf } from '../support/sdk.ts';
import { segment } from '../support/stacks.ts';

const setPolicy = (api, collections, query = '') => api.ok('PUT', `policy${query}`, { collections });
const inTickets = (actions) => ({ tickets: { actions } });

async function helpdesk(collections) {
  const world = await segment({
    groups: { Team: [], Leads: [], Auditors: [] },
    people: {
      agent: { primaryGroup: 'Team' },
      lead: { primaryGroup: 'Team', groups: ['Leads'] },
      auditor: { groups: ['Auditors'] },
    },
  });
  for (const path of ['tickets/1', 'tickets/1/notes/1']) await world.agent.make(path);
  if (collections) await setPolicy(world.admin, collections);
  return world;
}

test('a bad policy is refused whole, with the place and the cause', async () => {
  const sound = inTickets({ delete: { only: ['Leads'] } });
  const { admin } = await helpdesk(sound);
  const huge = Object.fromEntries(range(3000).map((index) => [`c${index}`, { actions: { update: { only: [] } } }]));
  for (const [collections, code, place, cause] of [
    [inTickets({ update: { onyl: ['Leads'] } }), 'invalid_request', 'tickets.actions.update', /onyl/],
    [{ tickets: { action: {} } }, 'invalid_request', 'tickets', /action/],
    [inTickets({ updat: { only: [] } }), 'invalid_request', 'actions.updat', /needs/],
    [inTickets({ Update: { needs: 'update' } }), 'invalid_request', 'actions.Update', /case/],
    [inTickets({ read: { needs: 'browse' } }), 'invalid_request', 'actions.read', /reserved/],
    [inTickets({ update: { needs: 'browse' } }), 'invalid_request', 'update.needs', /custom/],
    [inTickets({ a: { needs: 'update' }, b: { needs: 'a' } }), 'invalid_request', 'b.needs', /browse/],
    [inTickets({ update: { only: null } }), 'invalid_request', 'update.only', /./],
    [inTickets({ update: { only: ['Laeds'] } }), 'unknown_reference', 'update.only', /Laeds/],
    [{ tickets: { fields: { margin: { read: [] } } } }, 'invalid_request', 'fields.margin', /read/],
    [{ 'tickets/1/notes': {} }, 'invalid_request', 'tickets/1/notes', /letter/],
    [{ myTickets: {}, mytickets: {} }, 'invalid_request', 'mytickets', /case/],
    [huge, 'limit_exceeded', 'collections', /bytes/],
  ]) {
    const { body } = await admin.send('PUT', 'policy', { collections });
    expect([body.code, body.detail]).toEqual([code, expect.stringContaining(place)]);
    expect(body.detail).toMatch(cause);
  }
  expect(await admin.outcome('PUT', 'policy', {})).toBe('400 invalid_request');
  expect(await admin.with({ 'if-match': '"0"' }).outcome('PUT', 'policy', { collections: {} })).toBe(
    '412 version_mismatch',
  );
  expect(await admin.get('policy')).toEqual({ collections: sound, version: 1 });
});

test('the routes that write obey the policy, which binds administrators and not root', async () => {
  const leads = { only: ['Leads'] };
  const { agent, lead, admin, root } = await helpdesk(inTickets({ create: leads, update: leads, delete: leads }));
  const tries = (api) =>
    Promise.all([
      api.outcome('POST', 'objects/tickets', {}),
      api.outcome('PATCH', 'objects/tickets/1', { attributes: {} }),
    ]);
  for (const api of [agent, admin]) {
    expect([...(await tries(api)), await api.outcome('DELETE', 'objects/tickets/1')]).toEqual(
      Array(3).fill('403 forbidden'),
    );
    expect(await api.outcome('POST', 'objects/tickets/1/notes', {})).toBe('403 forbidden');
  }
  expect([await tries(lead), await tries(root)]).toEqual(Array(2).fill(['201', '200']));
  expect([await admin.may('changeSecurity', 'tickets/1'), await agent.may('changeSecurity', 'tickets/1')]).toEqual([
    true,
    false,
  ]);
});

test('where only some may change security, only they choose it at creation', async () => {
  const { agent, lead } = await helpdesk(inTickets({ changeSecurity: { only: ['Leads'] } }));
  for (const body of [{ security: { owningGroups: ['Users'] } }, { trackers: ['tickets/1'] }])
    expect([
      await agent.outcome('POST', 'objects/tickets', body),
      await lead.outcome('POST', 'objects/tickets', body),
    ]).toEqual(['403 forbidden', '201']);
  expect(await agent.outcome('POST', 'objects/tickets', {})).toBe('201');
});

test('a custom action is denied where it is not declared, and refused if it is declared nowhere', async () => {
  const { lead, root } = await helpdesk(inTickets({ approve: { needs: 'update', only: ['Leads'] } }));
  expect((await lead.get('objects/tickets/1')).can.approve).toBe(true);
  expect([await lead.may('approve', 'tickets/1/notes/1'), await root.may('approve', 'tickets/1/notes/1')]).toEqual([
    false,
    false,
  ]);
  expect(await lead.outcome('POST', 'check', { action: 'aprove', object: 'tickets/1' })).toBe('400 invalid_request');
});

test('an explanation names the rule that settled it', async () => {
  const { admin } = await helpdesk({
    '*': { actions: { browse: { always: ['Auditors'] }, delete: { only: ['Leads'] } } },
  });
  const why = async (principal, action) =>
    (await admin.post('check', { principal, action, object: 'tickets/1', explain: true })).reason;
  expect((await why('auditor', 'browse')).sentence).toMatch(/always.*Auditors|Auditors.*always/);
  expect(await why('agent', 'delete')).toMatchObject({ sentence: /Leads/, policy: { rule: 'only', action: 'delete' } });
});

test('a record that does not name its collection, or misspells it, does not get around the policy', async () => {
  const { agent } = await helpdesk({ myTickets: { actions: { update: { only: ['Leads'] } } } });
  const record = { owningUser: 'agent.User', owningGroups: [] };
  const scope = await segmentOf(agent).scope();
  for (const object of [
    record,
    { ...record, collection: 'mytickets' },
    { ...record, collection: 'notes', parent: record },
  ])
    expect(await agent.outcome('POST', 'check', { action: 'update', object })).toBe('400 invalid_request');
  expect(() => scope.may('update', { ...record, collection: 'other' })).toThrow(/collection/);
  expect(() => scope.may('update', record, { collection: 'mytickets' })).toThrow(/myTickets/);
  expect(() => scope.postgres({ columns: { owningSegment: false } })).toThrow(/collection/);
  expect(await agent.outcome('GET', 'scope')).toBe('409 conflict');
  expect(JSON.stringify(scope.data)).not.toContain('Leads');
});

test('references, assignments and collections show nothing that the policy keeps from browsing', async () => {
  const { agent, admin } = await helpdesk();
  await agent.patch('objects/tickets/1', { assignedTo: agent.user.contact });
  await agent.make('tasks/1', undefined, { refs: { about: 'tickets/1' } });
  const seen = async () => [
    (await agent.get('objects/tasks/1')).refs.about,
    pathsOf(await agent.all('me/assigned')),
    namesOf(await agent.all('collections')).includes('tickets'),
  ];
  expect(await seen()).toMatchObject([{ path: 'tickets/1' }, ['tickets/1'], true]);
  await setPolicy(admin, inTickets({ browse: { only: ['Leads'] } }));
  expect(await seen()).toEqual(['N/P', [], false]);
});

test('a change of the policy has a preview and a history, and is taken back by undo and by restore', async () => {
  const { admin, agent } = await helpdesk();
  const next = inTickets({ delete: { only: ['Leads'] }, browse: { always: ['Auditors'] } });
  const { gained, lost } = (await setPolicy(admin, next, '?dryRun=true')).impact;
  expect(gained).toContainEqual({
    principal: 'auditor',
    collection: 'tickets',
    actions: ['browse', 'update', 'changeSecurity'],
  });
  expect(lost).toContainEqual({ principal: 'agent', collection: 'tickets', actions: ['delete'] });
  expect([...gained, ...lost].map((effect) => effect.principal)).not.toContain('lead');
  expect((await admin.get('policy')).version).toBe(0);

  const to = await moment();
  for (const takeBack of [
    async () => admin.post(`changes/${(await admin.lastChange('policy')).id}/undo`),
    () => admin.run({ kind: 'restore', to }),
  ]) {
    await setPolicy(admin, next);
    expect(await agent.may('delete', 'tickets/1')).toBe(false);
    await takeBack();
    expect([await agent.may('delete', 'tickets/1'), (await admin.get('policy')).collections]).toEqual([true, {}]);
  }
  expect((await admin.patch('users/agent?dryRun=true', { addGroups: ['Auditors'] })).impact.gained).toHaveLength(1);
});

test('a group that is disabled or deleted holds nobody, and findings say so', async () => {
  const { admin, lead } = await helpdesk({ '*': { actions: { update: { only: ['Leads'] } } } });
  expect(await admin.all('findings')).toEqual([]);
  for (const end of [() => admin.patch('groups/Leads', { disabled: true }), () => admin.delete('groups/Leads')]) {
    await end();
    expect(await lead.may('update', 'tickets/1')).toBe(false);
    expect(await admin.all('findings')).toMatchObject([
      { code: 'rule_admits_nobody', target: 'policy', detail: /^In every collection/ },
      { code: 'nobody_can_update', target: 'objects/tickets/1', detail: /policy/ },
      { code: 'nobody_can_update' },
    ]);
  }
});

test('findings report a role that lets its teams see each other', async () => {
  const { admin, east1 } = await segment({
    groups: { Staff: [], East: ['Staff'], West: ['Staff'] },
    people: { east1: { primaryGroup: 'East' }, west1: { primaryGroup: 'West' } },
  });
  await east1.make('tickets/1');
  expect(await admin.all('findings')).toEqual([]);
  await setPolicy(admin, inTickets({ update: { only: ['Staff'] } }));
  expect(await admin.all('findings')).toMatchObject([{ code: 'role_joins_teams', target: 'groups/Staff' }]);
  await admin.patch('groups/Staff', { final: true });
  expect([
    await admin.all('findings'),
    await admin.may('browse', 'tickets/1', 'west1'),
    await east1.may('update', 'tickets/1'),
  ]).toEqual([[], false, true]);
});

test('an export carries the policy, readers and times', async () => {
  const collections = inTickets({ delete: { only: ['Leads'] } });
  const { root, admin, name } = await helpdesk(collections);
  const ends = { activeUntil: '2099-01-01T00:00:00.000Z', groupsUntil: { Leads: '2098-01-01T00:00:00.000Z' } };
  await admin.patch('users/lead', ends);
  await admin.patch('security/tickets/1', { readers: ['Auditors'] });
  await load(root, `${name}-2`, await exportOf(root));
  const copy = root.in(`${name}-2`);
  expect([(await copy.get('policy')).collections, await copy.get('users/lead')]).toMatchObject([collections, ends]);
  expect([
    await copy.may('delete', 'tickets/1', 'agent'),
    pathsOf(await copy.runAs('auditor').all('objects/tickets')),
  ]).toEqual([false, ['tickets/1']]);
});

test("AuthZEN takes custom actions, and offers an action's other name in its place", async () => {
  const { admin } = await helpdesk(
    inTickets({ write: { needs: 'update' }, approve: { needs: 'update', only: ['Leads'] } }),
  );
  const about = { subject: { type: 'user', id: 'agent' }, resource: { type: 'tickets', id: '1' } };
  const decide = async (name) => (await admin.post('access/v1/evaluation', { ...about, action: { name } })).decision;
  expect([await decide('write'), await decide('approve'), await decide('unknown')]).toEqual([true, false, false]);
  expect(namesOf((await admin.post('access/v1/search/action', about)).results)).toEqual([
    'read',
    'browse',
    'delete',
    'changeSecurity',
    'write',
  ]);
});

test('creating does not get around the policy by a misspelt collection, or a parent that is passed over', async () => {
  const { agent, admin } = await helpdesk({ myTickets: { actions: { create: { only: ['Leads'] } } } });
  const evaluate = (resource) =>
    admin.outcome('POST', 'access/v1/evaluation', {
      subject: { type: 'user', id: 'auditor' },
      action: { name: 'create' },
      resource,
    });
  expect(
    [
      await agent.outcome('POST', 'check', { action: 'create', object: 'mytickets' }),
      await agent.outcome('POST', 'objects/mytickets', {}),
      await evaluate({ type: 'mytickets', id: 'new' }),
      await evaluate({ type: 'notes', id: 'new', properties: { parent: 'tickets/1' } }),
    ].map((outcome) => outcome.slice(0, 3)),
  ).toEqual(Array(4).fill('400'));
});

test('an administrator whom the policy bars from contacts does not change one through its user', async () => {
  const { admin } = await helpdesk({ contacts: { actions: { update: { only: ['Leads'] } } } });
  const change = (name) => admin.outcome('PATCH', 'users/agent', { contact: { name } });
  expect([await change('agent'), await change('Made up')]).toEqual(['200', '403 forbidden']);
});
