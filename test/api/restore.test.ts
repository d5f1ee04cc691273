import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { build } from '../support/build-world.ts';
import { moment } from '../support/client.ts';
import { anyDamage, anyRuledDamage } from '../support/damage.ts';
import { segment, shared } from '../support/stacks.ts';
import { anyRuledWorld, anyWorld, checksOf, sample, USERS } from '../support/worlds.ts';

const thirty = (damage) => fc.array(damage, { minLength: 30, maxLength: 30 });
const runs = [
  ...(await sample(fc.tuple(anyWorld, thirty(anyDamage)), 6, 4)),
  ...(await sample(fc.tuple(anyRuledWorld, thirty(anyRuledDamage)), 16, 4)),
];

test.each(runs.map((run, index) => [index, ...run]))(
  'after random damage %i, a restore brings every decision back, and can be taken back',
  async (_, world, damage) => {
    const { admin } = await build(shared.url, world);
    const checks = [...checksOf(world), ...USERS.map((name) => ({ action: 'update', object: `homes/${name}` }))];
    const decisions = () =>
      Promise.all(
        USERS.map(async (principal) => [
          // A damaged policy may no longer know a custom action, and the refusal is then the answer.
          (await admin.send('POST', 'checks', { principal, checks })).body.results,
          await admin.get(`scope?version=2&principal=${principal}`),
          await admin
            .get(`users/${principal}`)
            .then(({ activeUntil, groupsUntil }) => [activeUntil, groupsUntil], String),
        ]),
      );
    const sound = await decisions();
    const beforeDamage = await moment();
    for (const step of damage) {
      const { status, body } = await admin.send(...step);
      expect(status).toBeLessThan(500);
      if (status === 202) await admin.finish(body);
    }
    const damaged = await decisions();
    expect(damaged).not.toEqual(sound);

    const beforeRestore = await moment();
    expect(await admin.run({ kind: 'restore', to: beforeDamage })).toMatchObject({ status: 'done', skips: [] });
    expect(await decisions()).toEqual(sound);
    expect(await admin.run({ kind: 'restore', to: beforeRestore })).toMatchObject({ status: 'done' });
    expect(await decisions()).toEqual(damaged);
  },
);

const FIELDS = {
  users: ['primaryGroup', 'groups', 'delegate', 'disabled'],
  groups: ['memberOf', 'final', 'disabled'],
};

/** Each field of each living user and group, of the objects and of the segment. */
async function fieldsOf(admin, world) {
  const fields = new Map();
  const note = (target, state, names = Object.keys(state)) => {
    for (const name of names) fields.set(`${target} ${name}`, JSON.stringify(state[name]));
  };
  for (const [kind, names] of Object.entries(FIELDS))
    for (const item of await admin.all(kind)) note(`${kind}/${item.name}`, item, names);
  for (const path of Object.keys(world.objects)) note(path, { ...(await admin.get(`security/${path}`)), version: 0 });
  const { security, basicIncludesSubgroups } = await admin.get('');
  note('segment', { ...security, basicIncludesSubgroups });
  return fields;
}

// An answer leaves deleted groups out of its lists, which would blur what is compared here.
const keepsGroups = ([method, path]) => !/^(DELETE (groups|users\/u[01])|POST groups)/.test(`${method} ${path}`);
const anyTurns = fc.array(fc.tuple(fc.boolean(), anyDamage.filter(keepsGroups)), { minLength: 50, maxLength: 50 });
const mixed = await sample(fc.tuple(anyWorld, anyTurns), 7, 5);

test.each(mixed.map((run, index) => [index, ...run]))(
  'after random damage %i by root and an administrator, each field is restored or stays, and holds no third value',
  async (_, world, turns) => {
    const { admin, root } = await build(shared.url, world);
    const [then, to] = [await fieldsOf(admin, world), await moment()];
    const touchedByRoot = new Set();
    for (const [byRoot, [method, path, body]] of turns) {
      const answer = await (byRoot ? root : admin).send(method, path, body);
      if (answer.status === 202) await admin.finish(answer.body);
    }
    for (const change of await admin.all(`changes?since=${to}`))
      if (change.root) touchedByRoot.add(change.target.replace(/^objects\//, ''));
    const before = await fieldsOf(admin, world);
    const job = await admin.run({ kind: 'restore', to });
    const skipped = job.skips.map(({ target }) => target);
    let kept = 0;
    for (const [field, value] of await fieldsOf(admin, world)) {
      if (value === then.get(field)) continue;
      const target = field.split(' ')[0];
      expect([field, value, touchedByRoot.has(target) || skipped.includes(target)]).toEqual([
        field,
        before.get(field),
        true,
      ]);
      kept++;
    }
    expect([job.changed > 0, kept > 0]).toEqual([true, true]);
  },
);

test("a restore does not replay root's change that an administrator has reversed", async () => {
  const { admin, root } = await segment({ groups: { Sales: [] }, people: { rep: { groups: ['Sales'] } } });
  const to = await moment();
  await root.patch('users/rep', { addGroups: ['Administrators'], delegate: true });
  await admin.patch('users/rep', { groups: [], delegate: false });
  expect(await admin.run({ kind: 'restore', to })).toMatchObject({ skipped: 0 });
  expect(await admin.get('users/rep')).toMatchObject({ groups: ['Sales'], delegate: false });
});

test("a group whose old memberships would close a cycle with root's keeps those that it has", async () => {
  const { admin, root } = await segment({ groups: { A: [], Other: [], B: ['A'] } });
  const to = await moment();
  await admin.patch('groups/B', { memberOf: ['Other'] });
  await root.patch('groups/A', { memberOf: ['B'] });
  const { skips } = await admin.run({ kind: 'restore', to });
  expect(skips.filter(({ target }) => target === 'groups/B')).toMatchObject([
    { reason: expect.stringContaining('member of itself') },
  ]);
  expect((await admin.get('groups/B')).memberOf).toEqual(['Other']);
});

test('a restore names everyone whom it enables again', async () => {
  const { admin } = await segment({ people: { fired: {}, left: {}, moved: {}, idle: {} } });
  await admin.patch('users/idle', { disabled: true });
  const to = await moment();
  await admin.patch('users/fired', { disabled: true });
  await admin.patch('users/moved', { delegate: true });
  for (const name of ['left', 'idle']) await admin.delete(`users/${name}`);
  expect(await admin.run({ kind: 'restore', to })).toMatchObject({
    noted: 2,
    notes: ['fired', 'left'].map((name) => ({ target: `users/${name}`, code: 'enabled' })),
  });
});

test('a change of trackers alone is in the history, and undo and restore take it back', async () => {
  const { admin } = await segment({ groups: { Spies: [] } });
  const { security } = await admin.make('a/1');
  await admin.make('t/1', { owningGroups: ['Spies'] });
  const track = () => admin.patch('security/a/1', { trackers: ['t/1'], owningGroups: security.owningGroups });
  const trackers = async () => (await admin.get('objects/a/1')).trackers;
  const to = await moment();
  await admin.patch('security/a/1', { update: 'deep' });
  await track();
  const change = await admin.lastChange('objects/a/1');
  expect([change.before.trackers, change.after.trackers]).toEqual([[], ['t/1']]);
  const undone = await admin.post(`changes/${change.id}/undo`);
  expect(await trackers()).toEqual([]);
  await admin.post(`changes/${undone.id}/undo`);
  expect(await trackers()).toMatchObject([{ path: 't/1' }]);
  await admin.run({ kind: 'restore', to });
  await admin.run({ kind: 'reset', path: 'a/1' });
  expect([await trackers(), (await admin.get('objects/a/1')).security]).toEqual([[], security]);
});

test('a restore turns a reversed hierarchy back without tripping over a cycle', async () => {
  const { admin } = await segment({ groups: { A: [], B: ['A'], C: ['B'] } });
  const to = await moment();
  for (const [name, memberOf] of [
    ['C', []],
    ['B', ['C']],
    ['A', ['B']],
  ])
    await admin.patch(`groups/${name}`, { memberOf });
  expect((await admin.run({ kind: 'restore', to })).skipped).toBe(0);
  expect(await Promise.all(['A', 'B', 'C'].map(async (name) => (await admin.get(`groups/${name}`)).memberOf))).toEqual([
    [],
    ['A'],
    ['B'],
  ]);
});

test('newer objects stay as they are, newer users lose what they were granted, and deleted objects are reported', async () => {
  const world = await segment();
  const { admin } = world;
  await admin.make('a/reused');
  const to = await moment();
  const newcomer = await world.role('newcomer', { groups: ['Administrators'], delegate: true });
  await admin.delete('objects/a/reused');
  const { security } = await newcomer.make('a/reused', { browse: 'private' });
  expect(await admin.run({ kind: 'restore', to })).toMatchObject({
    changed: 1,
    skipped: 1,
    skips: [{ target: 'objects/a/reused', reason: expect.stringContaining('deleted') }],
  });
  expect(await newcomer.get('me')).toMatchObject({ groups: [], delegate: false, administrator: false });
  expect((await newcomer.get('objects/a/reused')).security).toEqual(security);
});

test('a restore never overrides what root decided', async () => {
  const { admin, root, rep } = await segment({
    adminsCreateLogins: true,
    groups: { Sales: [] },
    people: { rep: { groups: ['Sales'] } },
  });
  const to = await moment();
  await admin.patch('users/rep', { groups: [] });
  await root.patch('users/rep', { disabled: true });
  await root.patch('', { adminsCreateLogins: false });
  await root.patch(`/logins/${rep.user.subject}`, { disabled: true });
  expect(await admin.run({ kind: 'restore', to })).toMatchObject({
    changed: 1,
    skips: [{ target: 'users/rep', reason: expect.stringContaining('root') }],
  });
  expect(await admin.get('users/rep')).toMatchObject({ groups: ['Sales'], disabled: true });
  await root.run({ kind: 'restore', to });
  expect([
    (await admin.get('users/rep')).disabled,
    (await admin.get('')).adminsCreateLogins,
    (await root.get(`/logins/${rep.user.subject}`)).disabled,
  ]).toEqual([false, false, true]);
});

test.each(['2001-01-01T00:00:00Z', '2999-01-01T00:00:00Z', '2026-02-30T00:00:00Z', '2026-01-01 10:00', 'yesterday'])(
  'a restore to %s is refused',
  async (to) => {
    const { admin } = await segment();
    expect((await admin.send('POST', 'jobs', { kind: 'restore', to })).body.errors).toMatchObject([{ field: 'to' }]);
  },
);
