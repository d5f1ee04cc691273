import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { RealmgateClient } from '../../clients/sdk/index.ts';
import { scopeFor } from '../../clients/testing/scope-for.ts';
import { fresh, newApplication, signIn } from '../support/client.ts';
import { shared } from '../support/stacks.ts';
import { anyWorld, GROUPS, sample, someGroups } from '../support/worlds.ts';

const HELPDESK = {
  groups: { Leads: { memberOf: ['agents'], label: 'Team leads' }, Agents: {}, Auditors: {} },
  policy: {
    collections: {
      tickets: {
        actions: { browse: { always: ['Auditors'] }, close: { needs: 'update', only: ['Leads', 'AGENTS'] } },
        fields: { cost: { browse: ['Leads'] } },
      },
    },
  },
};

let key;
beforeAll(async () => {
  ({ key } = await newApplication(await signIn(shared.url, 'admin-Root'), 'manage'));
});

/** A tenant that has just signed up. `around` comes between the client and each of its writes. */
async function tenant(settings = {}) {
  const hooks = { writes: [], around: (send) => send() };
  const spy = (url, init) => {
    if (init.method === 'GET' || /dryRun|auth\/token/.test(url)) return fetch(url, init);
    hooks.writes.push(`${init.method} ${url}`);
    return hooks.around(() => fetch(url, init));
  };
  const client = new RealmgateClient({ url: shared.url, key, fetch: spy, retries: 0 });
  const { name } = await client.segments.create({ name: fresh('Seg'), ...settings });
  hooks.writes.length = 0;
  return { segment: client.segment(name), other: new RealmgateClient({ url: shared.url, key }).segment(name), hooks };
}

const summary = ({ changes }) => changes.map(({ kind, of, name }) => `${kind} ${of} ${name}`);
const add = (segment, name, ...groups) => segment.users.create({ name, external: true, groups });

test("an application's key sets a new tenant up, and a second run writes nothing", async () => {
  const { segment, hooks } = await tenant();
  const preview = await segment.apply(HELPDESK, { dryRun: true });
  expect(hooks.writes).toEqual([]);
  expect(await segment.apply(HELPDESK, { ifChanges: preview.changes })).toEqual({ ...preview, dryRun: false });
  expect(summary(preview)).toEqual([
    'created group Leads',
    'created group Agents',
    'created group Auditors',
    'created collection tickets',
  ]);
  expect(await segment.groups.get('Leads')).toMatchObject({ memberOf: ['Agents'], label: 'Team leads' });
  hooks.writes.length = 0;
  expect([summary(await segment.apply(HELPDESK, { prune: true })), hooks.writes]).toEqual([[], []]);
});

test('what a tenant has added or disabled stays, and only prune deletes', async () => {
  const { segment } = await tenant();
  await segment.apply(HELPDESK);
  await add(segment, 'ann', 'Agents');
  await segment.apply({ groups: { Night: { memberOf: ['ann.Group'] } }, policy: { collections: { notes: {} } } });
  await segment.groups.update('Auditors', { disabled: true, final: true });
  expect(await segment.apply(HELPDESK)).toMatchObject({
    changes: [],
    kept: { groups: ['Night'], collections: ['notes'] },
  });
  expect(summary(await segment.apply({ policy: HELPDESK.policy }, { prune: true }))).toEqual([
    'deleted collection notes',
  ]);
  expect(summary(await segment.apply({ groups: HELPDESK.groups }, { prune: true }))).toEqual(['deleted group Night']);
  expect(Object.keys((await segment.policy.get()).collections)).toEqual(['tickets']);
  await expect(segment.groups.get('Night')).rejects.toMatchObject({ code: 'not_found' });
});

test('a faulty declaration is refused with its cause before anything is written', async () => {
  const { segment, hooks } = await tenant();
  await segment.apply(HELPDESK);
  await add(segment, 'ann');
  const rules = (actions) => ({ groups: { New: {} }, policy: { collections: { tickets: { actions } } } });
  hooks.writes.length = 0;
  for (const [declaration, message, options] of [
    [{}, 'is empty', { prune: true }],
    [{ group: {} }, 'cannot hold "group"'],
    [{ groups: ['A'] }, 'groups must be given as an object'],
    [{ groups: { A: { memberof: [] } } }, 'groups.A cannot hold "memberof"'],
    [{ groups: { A: { final: 'false' } } }, 'groups.A.final must be true or false'],
    [{ groups: { A: {}, a: {} } }, 'are the same group'],
    [{ groups: { A: { memberOf: ['B'] } } }, 'groups.A.memberOf names B'],
    [{ groups: { A: { memberOf: ['ANN.Group'] } } }, 'Spell it exactly'],
    [{ groups: { A: {}, Ann: {} } }, 'ann is the name of a principal'],
    [{ groups: { A: {}, Leads: { label: 'a\nb' } } }, 'label must hold printable'],
    [{ groups: { A: {}, Users: { disabled: true } } }, 'cannot be disabled'],
    [{ groups: { Agents: { memberOf: ['Leads'] } } }, 'Agents in Leads in Agents'],
    [{ groups: {}, policy: undefined }, 'has "policy" without a value'],
    [rules({ update: { only: undefined } }), 'has "only" without a value'],
    [rules({ update: { onyl: [] } }), 'cannot hold "onyl"'],
    [rules({ updat: { only: ['New'] } }), 'a custom action must say what it "needs"'],
    [rules({ update: { only: ['Leads'] } }), 'only names Leads', { prune: true }],
    [rules({}), 'cannot hold "dryrun"', { dryrun: true }],
    [rules({}), 'prune must be true or false', { prune: 'no' }],
    [rules({}), 'has changed since the preview', { ifChanges: [] }],
  ])
    await expect(segment.apply(declaration, options)).rejects.toThrow(message);
  expect(hooks.writes).toEqual([]);
});

test('a change that someone else makes meanwhile is not overwritten', async () => {
  const { segment, other, hooks } = await tenant();
  await segment.apply(HELPDESK);
  for (const [declaration, meddle] of [
    [{ groups: { Agents: { memberOf: ['Auditors'] } } }, () => other.groups.update('Agents', { label: 'Theirs' })],
    [{ policy: { collections: { notes: {} } } }, () => other.policy.put({ collections: {} })],
  ]) {
    hooks.around = (send) => meddle().then(send);
    await expect(segment.apply(declaration)).rejects.toMatchObject({ code: 'version_mismatch' });
  }
});

test('the impact shows what steps give only together, and for one step is what the service previews', async () => {
  const { segment } = await tenant();
  await segment.apply(HELPDESK);
  await add(segment, 'ann', 'Agents');
  const policy = { collections: { invoices: { actions: { browse: { always: ['Finance'] } } } } };
  const { impact } = await segment.apply(
    { groups: { Finance: {}, Agents: { memberOf: ['Finance'] } }, policy },
    { dryRun: true },
  );
  expect(impact.gained).toContainEqual({
    principal: 'ann',
    collection: 'invoices',
    actions: expect.arrayContaining(['browse']),
  });
  const Agents = { memberOf: ['Auditors'] };
  const single = await segment.apply({ groups: { Agents } }, { dryRun: true });
  expect(single.impact.gained).toHaveLength(2);
  expect(single.impact).toEqual((await segment.groups.update('Agents', Agents, { dryRun: true })).impact);
});

const anyRule = fc.record({ only: someGroups(GROUPS), always: someGroups(GROUPS) }, { requiredKeys: [] });
const anyPolicy = fc
  .record({ browse: anyRule, update: anyRule, delete: anyRule })
  .map((actions) => ({ collections: { docs: { actions } } }));
const withoutPersonal = (groups) =>
  Object.fromEntries(
    Object.entries(groups).map(([name, group]) => [
      name,
      { ...group, memberOf: group.memberOf.filter((each) => each !== 'u0.Group') },
    ]),
  );

function rightsIn(scope) {
  return GROUPS.flatMap((group) =>
    ['browse', 'update', 'delete'].flatMap((action) =>
      scope.may(action, { owningUser: 'x.User', owningGroups: [group] }, { collection: 'docs' })
        ? `${scope.data.principal} ${action} ${group}`
        : [],
    ),
  );
}

test.each(await sample(fc.tuple(anyWorld, anyPolicy, anyWorld, anyPolicy), 14, 4))(
  'no step leaves more access than before or after, and scopeFor agrees with the service (%#)',
  async (world, firstPolicy, next, policy) => {
    const { owningUser: _, ...security } = world.security;
    const settings = {
      basicIncludesSubgroups: world.basicIncludesSubgroups,
      security: { ...security, owningGroups: ['Users'] },
    };
    const { segment, other, hooks } = await tenant(settings);
    await segment.apply({ groups: withoutPersonal(world.groups), policy: firstPolicy });
    const users = Object.fromEntries(
      Object.entries(world.users).map(([name, user]) => [
        name,
        { ...user, groups: user.groups.filter((each) => GROUPS.includes(each)), external: true },
      ]),
    );
    for (const [name, user] of Object.entries(users)) await segment.users.create({ name, ...user });
    const rights = async () =>
      (await Promise.all(Object.keys(users).map((principal) => other.scope({ principal })))).flatMap(rightsIn);
    const states = [await rights()];
    hooks.around = (send) => send().finally(async () => states.push(await rights()));
    const groups = { ...next.groups, Bridge: { memberOf: ['G0', 'G6'] } };
    await segment.apply({ groups, policy });
    expect(states.length).toBeGreaterThan(4);
    const within = (state, bound) => state.every((right) => bound.includes(right));
    expect(states.filter((state) => !within(state, states[0]) && !within(state, states.at(-1)))).toEqual([]);

    await other.users.update('u3', { disabled: true });
    const setup = {
      segment: segment.name,
      groups,
      policy,
      settings,
      users: { ...users, u3: { ...users.u3, disabled: true } },
    };
    for (const principal of [...Object.keys(users), `admin-${segment.name}`])
      expect(scopeFor(setup, principal).data).toEqual((await other.scope({ principal })).data);
  },
);

test('a run that was cut off at any write is finished by the next', async () => {
  for (const cut of [1, 3, 4]) {
    const { segment, other, hooks } = await tenant();
    hooks.around = (send) => (hooks.writes.length > cut ? Promise.reject(new TypeError('fetch failed')) : send());
    await expect(segment.apply(HELPDESK)).rejects.toMatchObject({ code: 'network' });
    expect((await other.apply(HELPDESK)).changes).not.toEqual([]);
    expect((await other.apply(HELPDESK)).changes).toEqual([]);
  }
});

test('scopeFor refuses what the service would, and a principal who is not there', () => {
  for (const [setup, message] of [
    [{ users: { bob: {} } }, 'There is no user ann. Known are: admin-Test, bob.'],
    [{ users: { Ann: { external: true } } }, 'There is no user ann'],
    [{ people: {} }, 'cannot hold "people"'],
    [{ users: { ann: { group: [] } } }, 'users.ann cannot hold "group"'],
    [{ users: { ann: { groups: ['Sales'] } } }, 'users.ann.groups names Sales'],
    [{ users: { ann: {} }, groups: { Ann: {} } }, 'Ann is the name of a user or a group'],
    [
      { policy: { collections: { docs: { actions: { read: {} } } } } },
      'policy.collections.docs.actions.read is reserved',
    ],
  ])
    expect(() => scopeFor(setup, 'ann')).toThrow(message);
});
