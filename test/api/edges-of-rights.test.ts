import { expect, test } from 'vitest';
import { segment } from '../support/stacks.ts';

test('a preview names no child that its caller cannot browse', async () => {
  const { rep, admin } = await segment({ people: { rep: {}, other: {} } });
  await rep.make('a/1', { owningGroups: ['Users', 'Administrators'] });
  await rep.make('a/1/n/open', { owningGroups: [] });
  await admin.make('a/1/n/hush', { owningUser: 'other.User', owningGroups: [] });
  const preview = async (api) => JSON.stringify(await api.patch('security/a/1?dryRun=true', { browse: 'global' }));
  expect(
    [await preview(admin), await preview(rep)].map((text) => [text.includes('n/open'), text.includes('hush')]),
  ).toEqual([
    [true, true],
    [true, false],
  ]);
});

test('turning basicIncludesSubgroups off holds for the next request', async () => {
  const { admin, head } = await segment({
    basicIncludesSubgroups: true,
    groups: { Sales: [], East: ['Sales'] },
    people: { head: { groups: ['Sales'] } },
  });
  await admin.make('a/1', { owningGroups: ['East'] });
  expect(await head.may('update', 'a/1')).toBe(true);
  await admin.patch('', { basicIncludesSubgroups: false });
  expect(await head.may('update', 'a/1')).toBe(false);
});

test('whoever runs as someone may not ask about others, not even as an administrator or a delegate', async () => {
  const { root, app, admin } = await segment({ people: { app: { delegate: true }, rep: {} } });
  const question = { action: 'create', object: 'a', principal: 'rep' };
  for (const caller of [root.runAs(admin.name), app.runAs(admin.name), root.runAs('app')]) {
    expect([
      await caller.outcome('POST', 'check', question),
      await caller.outcome('GET', 'scope?principal=rep'),
    ]).toEqual(Array(2).fill('403 forbidden'));
  }
});

test('root under run-as reads the job that it started, and not under another name', async () => {
  const { root, rep } = await segment({ people: { rep: {}, other: {} } });
  await rep.make('a/1');
  const job = await root.runAs('rep').patch('security/a/1?recursive=true', { update: 'deep' });
  expect(await root.runAs('rep').finish(job)).toMatchObject({ status: 'done' });
  expect(await root.runAs('other').outcome('GET', `jobs/${job.id}`)).toBe('404 not_found');
});
