import { expect, test } from 'vitest';
import { pathsOf, range } from '../support/client.ts';
import { segmentOf } from '../support/sdk.ts';
import { segment } from '../support/stacks.ts';

async function office() {
  const world = await segment({
    groups: { Team: [], Inner: [] },
    people: { owner: { primaryGroup: 'Team', groups: ['Inner'] }, guest: {}, heir: {} },
  });
  for (const path of ['cases/1', 'cases/1/notes/open']) await world.owner.make(path);
  await world.owner.make('cases/1/notes/internal', { owningGroups: ['Inner'] });
  world.share = async (access) =>
    world.owner.finish(await world.owner.post('share/cases/1', { with: ['guest'], access }));
  return world;
}

test.each([
  ['read', { update: false, delete: false, changeSecurity: false }],
  ['edit', { update: true, delete: true, changeSecurity: true }],
])(
  'a share to %s covers what lies under the record, but for an internal note, and can be ended',
  async (access, can) => {
    const { guest, share } = await office();
    expect(await share(access)).toMatchObject({ changed: 2, skips: [{ target: 'objects/cases/1/notes/internal' }] });
    expect(await guest.all('objects/cases/1/notes')).toMatchObject([{ path: 'cases/1/notes/open', can }]);
    await share('none');
    expect(await guest.all('objects/cases')).toEqual([]);
  },
);

test('a recursive change that adds readers skips an internal note too', async () => {
  const { owner, guest } = await office();
  await owner.finish(await owner.patch('security/cases/1?recursive=true', { addReaders: ['guest.Group'] }));
  expect(pathsOf(await guest.all('objects/cases/1/notes'))).toEqual(['cases/1/notes/open']);
});

test('a new object inherits readers, unless its audience is named', async () => {
  const { owner, share } = await office();
  await share('read');
  const readersOf = async (body) => (await owner.post('objects/cases/1/notes', body)).security.readers;
  expect([await readersOf({}), await readersOf({ security: { update: 'private' } })]).toEqual(
    Array(2).fill(['guest.Group']),
  );
  for (const body of [
    { security: { owningGroups: ['Team'] } },
    { security: { readers: [] } },
    { trackers: ['cases/1'] },
  ])
    expect(await readersOf(body)).toBeUndefined();
});

test('the preview shows that a reader gains an update level which is global', async () => {
  const { owner } = await office();
  await owner.patch('security/cases/1', { update: 'global' });
  const { impact } = await owner.patch('security/cases/1?dryRun=true', { addReaders: ['guest.Group'] });
  expect(impact.gained).toEqual([{ principal: 'guest', actions: ['browse', 'update'] }]);
});

test('undo, transfer and reset cover readers', async () => {
  const { admin, owner, guest, heir } = await office();
  const add = () => owner.patch('security/cases/1', { addReaders: ['guest.Group'] });
  const seeing = () => Promise.all([guest, heir].map((api) => api.may('browse', 'cases/1')));
  await add();
  await admin.post(`changes/${(await admin.lastChange('objects/cases/1')).id}/undo`);
  expect(await seeing()).toEqual([false, false]);
  await add();
  await admin.run({ kind: 'transfer', from: 'guest', to: 'heir' });
  expect(await seeing()).toEqual([false, true]);
  await admin.run({ kind: 'reset', path: 'cases/1' });
  expect(await seeing()).toEqual([false, false]);
});

test('readers are known groups, count toward the 32, and are not for the segment', async () => {
  const { admin, owner } = await office();
  const groups = range(31).map((index) => `G${index}`);
  for (const name of groups) await admin.post('groups', { name });
  const outcome = (readers) => owner.outcome('PATCH', 'security/cases/1', { readers });
  expect([await outcome(['Nobody']), await outcome(groups), await outcome(groups.slice(1))]).toEqual([
    '422 unknown_reference',
    '422 limit_exceeded',
    '200',
  ]);
  expect(await admin.outcome('PATCH', '', { security: { readers: ['Team'] } })).toBe('400 invalid_request');
});

test('the SDK takes readers from a row only when it is asked to', async () => {
  const scope = await segmentOf((await office()).guest).scope();
  const row = { owningUser: 'owner.User', owningGroups: [], readers: ['guest.Group'] };
  expect([scope.may('browse', row), scope.may('browse', row, { readers: true })]).toEqual([false, true]);
  expect(scope.postgres({ columns: { owningSegment: false } }).text).not.toContain('readers');
});
