// Made from the route declarations, so a new route is tried as every kind of caller without anyone adding it.
import { beforeAll, expect, test } from 'vitest';
import { routes } from '../../shared/api/all-routes.ts';
import { Api, newApplication, newLogin } from '../support/client.ts';
import { segment, shared } from '../support/stacks.ts';

const [IN, STRANGER, NO_ROLE, FORBIDDEN] = ['admitted', '401', '403 no_role', '403 forbidden'];

/** For each kind of caller, what it gets from routes for: anyone, a login, a member, an administrator, root. */
const EXPECTED = {
  nobody: [IN, STRANGER, STRANGER, STRANGER, STRANGER],
  'disabled login': [IN, STRANGER, STRANGER, STRANGER, STRANGER],
  'no role': [IN, IN, NO_ROLE, NO_ROLE, FORBIDDEN],
  'disabled principal': [IN, IN, NO_ROLE, NO_ROLE, FORBIDDEN],
  "another segment's administrator": [IN, IN, NO_ROLE, NO_ROLE, FORBIDDEN],
  "a member who names the administrator's role": [IN, IN, NO_ROLE, NO_ROLE, FORBIDDEN],
  member: [IN, IN, IN, FORBIDDEN, FORBIDDEN],
  delegate: [IN, IN, IN, FORBIDDEN, FORBIDDEN],
  'a delegate running as the administrator': [IN, IN, IN, FORBIDDEN, FORBIDDEN],
  administrator: [IN, IN, IN, IN, FORBIDDEN],
  root: [IN, IN, IN, IN, IN],
};

const forOperators = ({ method, path }) =>
  /^\w+ \/v1\/segments(\/\{segment\}\/(export|load))?$|^DELETE \/v1\/segments\/\{segment\}$/.test(`${method} ${path}`);

/** Who may call is stated here a second time, from the contract, so that a wrong declaration fails. */
function audienceOf({ method, path }) {
  if (forOperators({ method, path })) return 4;
  const inSegment = /^\/v1\/(?:segments|realms)\/\{segment\}(.*)$/.exec(path)?.[1];
  if (inSegment === undefined) {
    if (/health$|auth\/(login|challenge|refresh|token)$|^\/\.well-known/.test(path)) return 0;
    return /^\/v1\/(auth|me)\b/.test(path) ? 1 : 4;
  }
  const forMembers =
    /^\/(objects|me|collections|check|checks|scope|defaults|paths|who|share|access)\b|^\/security\/\{path\}|^\/jobs\/\{id\}/;
  return forMembers.test(inSegment) || (method === 'GET' && /^\/(users|groups|jobs)$/.test(inSegment)) ? 2 : 3;
}

let world, callers;
beforeAll(async () => {
  world = await segment();
  const boss = { groups: ['Administrators'] };
  const [member, delegate, lockedLogin, lockedRole] = [
    await world.person('member'),
    await world.person('app', { delegate: true }),
    await world.person('off', boss),
    await world.person('off', boss),
  ];
  await world.root.patch(`/logins/${lockedLogin.name}`, { disabled: true });
  await world.admin.patch(`users/${lockedRole.name}`, { disabled: true });
  const others = [await newLogin(world.root, 'idle'), lockedRole, (await segment()).admin, member.as(world.admin.name)];
  const all = [
    new Api(shared.url),
    lockedLogin,
    ...others,
    member,
    delegate,
    delegate.runAs(world.admin.name),
    world.admin,
    world.root,
  ];
  callers = Object.fromEntries(Object.keys(EXPECTED).map((kind, index) => [kind, all[index]]));
});

/** Whoever is let in is stopped next by the bad input, so nothing is changed. */
async function knock(route, { headers }) {
  const path = route.path.replace(/\{(\w+)\}/g, (_, name) => ({ segment: world.name, path: 'a/1' })[name] ?? 'a');
  const response = await fetch(`${shared.url}${path}?unknown=1`, {
    method: route.method,
    headers,
    body: route.body && '[]',
  });
  const body = await response.json();
  const code = body.code ?? (/no enabled role|has no access/.test(body) ? 'no_role' : 'forbidden');
  return { 200: IN, 400: IN, 403: `403 ${code}` }[response.status] ?? `${response.status}`;
}

test.each(Object.entries(routes))('%s admits just those whom it is for', async (_, route) => {
  const seen = {};
  for (const [kind, caller] of Object.entries(callers)) seen[kind] = await knock(route, caller);
  expect(seen).toEqual(
    Object.fromEntries(Object.entries(EXPECTED).map(([kind, row]) => [kind, row[audienceOf(route)]])),
  );
});

function expectedOf({ access, where, runsAs }, route) {
  const audience = audienceOf(route);
  if (audience === 0) return IN;
  if (where === 'disabled') return STRANGER;
  if (forOperators(route)) return access === 'manage' && where === 'all' && !runsAs ? IN : FORBIDDEN;
  if (audience === 1 || audience === 4) return FORBIDDEN;
  if (where === 'outside') return NO_ROLE;
  if (runsAs) return access !== 'decide' && audience === 2 ? IN : FORBIDDEN;
  if (/\/(check|checks|scope|defaults|paths|who|access)\b/.test(route.path)) return IN;
  return access === 'manage' && !/\/(objects|me)\b/.test(route.path) ? IN : FORBIDDEN;
}

const applications = [];
beforeAll(async () => {
  const lists = { inside: [world.name], outside: [(await segment()).name], all: 'all', disabled: 'all' };
  for (const access of ['decide', 'act', 'manage']) {
    for (const [where, segments] of Object.entries(lists)) {
      const api = await newApplication(world.root, access, segments);
      if (where === 'disabled') await world.root.patch(`/applications/${api.name}`, { disabled: true });
      applications.push({ access, where, api }, { access, where, runsAs: true, api: api.runAs(world.admin.name) });
    }
  }
});

test.each(Object.entries(routes))('%s admits just the applications that it is for', async (_, route) => {
  const [seen, expected] = [{}, {}];
  for (const { api, ...kind } of applications) {
    seen[JSON.stringify(kind)] = await knock(route, api);
    expected[JSON.stringify(kind)] = expectedOf(kind, route);
  }
  expect(seen).toEqual(expected);
});

test('two segments with the same names and paths share nothing', async () => {
  const layout = { groups: { Sales: [] }, people: { rep: { groups: ['Sales'] } } };
  const [one, two] = await Promise.all([segment(layout), segment(layout)]);
  await one.rep.make('a/1', { owningGroups: ['Sales', 'Users'] });
  const job = await one.admin.run({ kind: 'reset', path: 'homes/rep' });
  expect([
    await two.rep.may('browse', 'a/1'),
    await two.rep.all('objects/a'),
    await two.admin.all('changes?target=objects/a/1'),
  ]).toEqual([false, [], []]);
  expect(await two.admin.outcome('GET', `jobs/${job.id}`)).toBe('404 not_found');
  await two.admin.delete('groups/Sales');
  expect((await one.rep.get('scope')).basic).toContain('Sales');
});
