import { expect, test } from 'vitest';
import { writeFile } from '../../clients/sdk/export-file.ts';
import { runOut } from '../support/build-world.ts';
import { fresh, moment, namesOf } from '../support/client.ts';
import { load } from '../support/exports.ts';
import { segment } from '../support/stacks.ts';
import { FAR_OFF, LONG_AGO } from '../support/worlds.ts';

async function office() {
  const world = await segment({
    groups: { Team: [], Own: [] },
    people: { temp: { primaryGroup: 'Own', groups: ['Team'] } },
  });
  await world.admin.make('cases/1', { owningGroups: ['Team'] });
  world.change = (body, query = '') => world.admin.patch(`users/temp${query}`, body);
  return world;
}

test('a membership that has run out is gone from every answer, and adding the group makes a new one', async () => {
  const { admin, temp, change } = await office();
  expect(await temp.may('browse', 'cases/1')).toBe(true);
  await runOut((soon) => change({ groupsUntil: { Team: soon } }));
  expect([await temp.may('browse', 'cases/1'), await admin.all('groups/Team/members')]).toEqual([false, []]);
  expect(JSON.stringify([await temp.get('me'), await temp.get('scope'), await admin.all('users')])).not.toContain(
    'Team',
  );

  expect((await change({ addGroups: ['Team'] }, '?dryRun=true')).impact.gained).toEqual([
    { principal: 'temp', actions: ['remain'], expiry: { group: 'Team', from: expect.any(String), to: null } },
    { principal: 'temp', owners: ['Team'] },
  ]);
  expect(await change({ addGroups: ['Team'] })).not.toHaveProperty('groupsUntil');
  const { before, after } = await admin.lastChange('users/temp');
  expect(before).not.toEqual(after);
  expect(namesOf(await admin.all('groups/Team/members'))).toEqual(['temp']);
});

test('an administrator or a delegate whose time has come is one no longer', async () => {
  const { admin, root, temp, change } = await office();
  await runOut((soon) => change({ addGroups: ['Administrators'], groupsUntil: { Administrators: soon } }));
  expect(await temp.outcome('GET', 'policy')).toBe('403 forbidden');
  await runOut((soon) => change({ delegate: true, activeUntil: soon }));
  expect([await temp.outcome('GET', 'me'), await admin.may('browse', 'cases/1', 'temp')]).toEqual([
    '403 no_role',
    false,
  ]);
  expect(await root.runAs('temp').outcome('GET', 'objects/cases/1')).toMatch(/^403/);
  expect(await temp.all('/me/roles')).toEqual([]);
  await change({ activeUntil: null });
  expect(await temp.may('browse', 'cases/1')).toBe(true);
});

test('a time that cannot be meant is refused', async () => {
  const { admin, root } = await office();
  for (const body of [
    { activeUntil: LONG_AGO },
    { activeUntil: '2099-01-01' },
    { groupsUntil: { Team: LONG_AGO } },
    { groupsUntil: { Administrators: FAR_OFF } },
    { addGroups: ['Own'], groupsUntil: { Own: FAR_OFF } },
  ])
    expect(await admin.outcome('PATCH', 'users/temp', body), JSON.stringify(body)).toBe('400 invalid_request');
  expect(await root.outcome('PATCH', `users/${admin.name}`, { activeUntil: FAR_OFF })).toBe('409 protected');
});

test('adding a group that is still listed keeps its time', async () => {
  const { change } = await office();
  await change({ groupsUntil: { team: FAR_OFF } });
  for (const body of [{ addGroups: ['Team'] }, { groups: ['Team'] }])
    expect((await change(body)).groupsUntil).toEqual({ Team: FAR_OFF });
  expect(await change({ groupsUntil: { Team: null } })).not.toHaveProperty('groupsUntil');
});

test('an undo puts a membership back with its time', async () => {
  const { admin, change } = await office();
  await change({ groupsUntil: { Team: FAR_OFF } });
  await change({ removeGroups: ['Team'] });
  await admin.post(`changes/${(await admin.lastChange('users/temp')).id}/undo`);
  expect(await admin.get('users/temp')).toMatchObject({ groups: ['Team'], groupsUntil: { Team: FAR_OFF } });
});

test('a restore that removes a time says so, before and after', async () => {
  const { admin, change } = await office();
  const restore = { kind: 'restore', to: await moment() };
  await change({ groupsUntil: { Team: FAR_OFF } });
  expect((await admin.post('jobs?dryRun=true', restore)).impact.gained).toEqual([
    { principal: 'temp', actions: ['remain'], expiry: { group: 'Team', from: FAR_OFF, to: null } },
  ]);
  expect((await admin.run(restore)).notes).toMatchObject([{ target: 'users/temp', code: 'expiry_removed' }]);
});

test('a restore says so too when the time that it removes has already come', async () => {
  const { admin, change } = await office();
  const restore = { kind: 'restore', to: await moment() };
  await runOut((soon) => change({ groupsUntil: { Team: soon } }));
  expect((await admin.post('jobs?dryRun=true', restore)).impact.gained[0]).toMatchObject({
    expiry: { group: 'Team', to: null },
  });
  expect((await admin.run(restore)).notes).toMatchObject([{ code: 'expiry_removed' }]);
});

test('a load refuses a time that would end nothing, or would end the administrator', async () => {
  const { root, admin, change } = await office();
  await change({ groupsUntil: { Team: FAR_OFF } });
  const exported = await root.all('export');
  for (const [name, ends, cause] of [
    ['temp', { groupsUntil: { team: FAR_OFF } }, 'not among its groups'],
    [admin.name, { activeUntil: FAR_OFF }, 'cannot expire'],
  ]) {
    const lines = exported.map((line) => (line.type === 'user' && line.name === name ? { ...line, ...ends } : line));
    await expect(
      load(root, fresh('Seg'), await Array.fromAsync(writeFile(root.segment, lines, () => ({})))),
    ).rejects.toThrow(cause);
  }
});
