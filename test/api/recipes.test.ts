// One test for each recipe in docs/recipes.md, under the same name.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runOut } from '../support/build-world.ts';
import { pathsOf } from '../support/client.ts';
import { segment } from '../support/stacks.ts';

/** "update", "browse" or "nothing": the most that each may do. */
function rights(path, ...people) {
  return Promise.all(
    people.map(async (person) =>
      (await person.may('update', path)) ? 'update' : (await person.may('browse', path)) ? 'browse' : 'nothing',
    ),
  );
}

test('Private teams', async () => {
  const { east1, east2, west1 } = await segment({
    groups: { East: [], West: [] },
    people: { east1: { primaryGroup: 'East' }, east2: { primaryGroup: 'East' }, west1: { primaryGroup: 'West' } },
  });
  await east1.make('leads/a');
  expect(await rights('leads/a', east2, west1)).toEqual(['update', 'nothing']);
});

test('A manager who sees the teams, while the teams do not see each other', async () => {
  const { east1, west1, manager } = await segment({
    groups: { East: [], West: [], Managers: ['East', 'West'] },
    people: { east1: { primaryGroup: 'East' }, west1: { primaryGroup: 'West' }, manager: { primaryGroup: 'Managers' } },
  }).then(async (world) => {
    for (const team of ['East', 'West']) await world.admin.patch(`groups/${team}`, { final: true });
    return world;
  });
  await Promise.all([east1.make('leads/east'), west1.make('leads/west'), manager.make('leads/own')]);
  expect(await rights('leads/east', manager, west1)).toEqual(['update', 'nothing']);
  expect(await rights('leads/west', manager, east1)).toEqual(['update', 'nothing']);
  expect(await rights('leads/own', east1, west1)).toEqual(['nothing', 'nothing']);
});

test('A department that deep does not enter', async () => {
  const { seller, buyer, clerk } = await segment({
    groups: {
      Company: [],
      Sales: ['Company'],
      Purchasing: ['Company'],
      HR: { memberOf: ['Company'], final: true },
      'HR Staff': ['HR'],
    },
    people: {
      seller: { primaryGroup: 'Sales' },
      buyer: { primaryGroup: 'Purchasing' },
      clerk: { primaryGroup: 'HR Staff' },
    },
  });
  await Promise.all([
    seller.make('files/offer'),
    clerk.make('files/salaries'),
    clerk.make('files/holidays', { owningGroups: ['HR'] }),
  ]);
  expect(await rights('files/offer', buyer, clerk)).toEqual(['browse', 'browse']);
  expect(await rights('files/salaries', seller)).toEqual(['nothing']);
  expect(await rights('files/holidays', seller)).toEqual(['browse']);
});

test('An assistant', async () => {
  const { director, assistant, admin } = await segment({
    people: { director: {}, assistant: { groups: ['director.Group'] } },
  });
  await Promise.all([
    director.make('letters/a'),
    director.make('letters/personal', { owningGroups: [] }),
    assistant.make('letters/own'),
  ]);
  expect(
    [
      await rights('letters/a', assistant),
      await rights('letters/personal', assistant),
      await rights('letters/own', director),
    ].flat(),
  ).toEqual(['update', 'nothing', 'nothing']);
  await admin.patch('users/assistant', { removeGroups: ['director.Group'] });
  expect(await rights('letters/a', assistant)).toEqual(['nothing']);
});

test('A project shared across teams', async () => {
  const { east1, west1, west2 } = await segment({
    groups: { East: [], West: [], Launch: [] },
    people: {
      east1: { primaryGroup: 'East', groups: ['Launch'] },
      west1: { primaryGroup: 'West', groups: ['Launch'] },
      west2: { primaryGroup: 'West' },
    },
  });
  await east1.make('projects/launch', { owningGroups: ['Launch'] });
  await west1.make('projects/launch/tasks/a');
  await west1.make('activities/a', undefined, { trackers: ['projects/launch'] });
  await west1.make('leads/west');
  for (const path of ['projects/launch/tasks/a', 'activities/a'])
    expect(await rights(path, east1, west2)).toEqual(['update', 'nothing']);
  expect(await rights('leads/west', east1)).toEqual(['nothing']);
});

const RECIPES = readFileSync(new URL('../../docs/recipes.md', import.meta.url), 'utf8');

/** A segment with the policy that the docs give under the running test's name. */
async function withPolicy({ task }, options) {
  const [, json] = RECIPES.split(`## ${task.name}\n`)[1].match(/```json\n(.*?)```/s);
  const world = await segment(options);
  await world.admin.ok('PUT', 'policy', json);
  return world;
}

test('Viewers and editors', async (context) => {
  const { editor, viewer } = await withPolicy(context, {
    groups: { Team: [], Editors: [] },
    people: { editor: { primaryGroup: 'Team', groups: ['Editors'] }, viewer: { primaryGroup: 'Team' } },
  });
  await editor.make('docs/a');
  expect(await rights('docs/a', editor, viewer)).toEqual(['update', 'browse']);
  for (const [action, object] of [
    ['create', 'docs'],
    ['create', 'docs/a/notes'],
    ['delete', 'docs/a'],
    ['changeSecurity', 'docs/a'],
  ])
    expect([await editor.may(action, object), await viewer.may(action, object)]).toEqual([true, false]);
});

test('An auditor', async (context) => {
  const { clerk, auditor } = await withPolicy(context, {
    groups: { Staff: [], Auditors: [] },
    people: { clerk: { groups: ['Staff'] }, auditor: { groups: ['Auditors'] } },
  });
  for (const path of ['files/a', 'files/a/notes/1']) await clerk.make(path, { owningGroups: [], browse: 'private' });
  expect([await rights('files/a/notes/1', auditor), await rights('homes/clerk', auditor)].flat()).toEqual([
    'browse',
    'nothing',
  ]);
  expect([pathsOf(await auditor.all('objects/files')), await auditor.may('create', 'files')]).toEqual([
    ['files/a'],
    false,
  ]);
});

test('Share one record to read', async () => {
  const { owner, guest } = await segment({ people: { owner: {}, guest: {} } });
  for (const path of ['offers/a', 'offers/a/items/1', 'offers/b']) await owner.make(path);
  await owner.finish(await owner.post('share/offers/a', { with: ['guest'], access: 'read' }));
  expect([await rights('offers/a/items/1', guest), await rights('offers/b', guest)].flat()).toEqual([
    'browse',
    'nothing',
  ]);
  expect(await guest.may('delete', 'offers/a')).toBe(false);
});

test('A stand-in for two weeks', async () => {
  const { director, deputy, admin } = await segment({ people: { director: {}, deputy: {} } });
  await director.make('letters/a');
  const standIn = (time) =>
    admin.patch('users/deputy', { addGroups: ['director.Group'], groupsUntil: { 'director.Group': time } });
  await standIn(new Date(Date.now() + 14 * 86_400_000).toISOString());
  expect(await rights('letters/a', deputy)).toEqual(['update']);
  await runOut(standIn);
  expect(await rights('letters/a', deputy)).toEqual(['nothing']);
});

test('Customers who may comment but not see internal notes', async (context) => {
  const { agent, customer, other } = await withPolicy(context, {
    groups: { Agents: [], Customers: [] },
    people: {
      agent: { primaryGroup: 'Agents' },
      customer: { groups: ['Customers'] },
      other: { groups: ['Customers'] },
    },
  });
  await agent.make('tickets/1', { readers: ['customer.Group'] });
  for (const path of ['tickets/1/notes/1', 'tickets/1/comments/1']) await agent.make(path);
  await customer.make('tickets/1/comments/2');
  const paths = ['tickets/1', 'tickets/1/notes/1', 'tickets/1/comments/1', 'tickets/1/comments/2'];
  expect((await Promise.all(paths.map((path) => rights(path, customer)))).flat()).toEqual([
    'browse',
    'nothing',
    'browse',
    'update',
  ]);
  expect([await agent.may('browse', paths[3]), await other.may('create', 'tickets/1/comments')]).toEqual([true, false]);
});

test('Managers who see everything', async (context) => {
  const { east1, west1, manager } = await withPolicy(context, {
    groups: { East: [], West: [], Managers: [] },
    people: {
      east1: { primaryGroup: 'East' },
      west1: { primaryGroup: 'West' },
      manager: { primaryGroup: 'East', groups: ['Managers'] },
    },
  });
  await Promise.all([east1.make('leads/east'), west1.make('leads/west')]);
  expect([await rights('leads/east', manager, west1), await rights('leads/west', manager, east1)]).toEqual([
    ['update', 'nothing'],
    ['browse', 'nothing'],
  ]);
});

test('A directory that all may browse and only owners change', async (context) => {
  const { owner, other } = await withPolicy(context, { people: { owner: {}, other: {} } });
  for (const path of ['accounts/a', 'accounts/a/addresses/1']) await owner.make(path);
  const note = `${owner.user.contact}/notes/1`;
  await owner.make(note, { update: 'private', delete: 'private' });
  for (const path of ['accounts/a', 'accounts/a/addresses/1', note]) {
    expect(await rights(path, owner, other)).toEqual(['update', 'browse']);
    expect([await owner.may('delete', path), await other.may('delete', path)]).toEqual([true, false]);
  }
  expect(await other.may('create', 'accounts/a/addresses')).toBe(false);
});
