import { beforeAll, expect, test } from 'vitest';
import { segment, shared } from '../support/stacks.ts';

let world, app, rep;
beforeAll(async () => {
  world = await segment({
    groups: { Sales: [] },
    people: { app: { delegate: true }, rep: { primaryGroup: 'Sales' }, peer: { groups: ['Sales'] }, guest: {} },
  });
  ({ app, rep } = world);
  for (const path of ['docs/1', 'docs/3', 'docs/3/notes/n']) await rep.make(path);
  await rep.make('docs/4', { update: 'private' });
  await world.guest.make('docs/2');
});

const user = (id) => ({ type: 'user', id });
const doc = (id) => ({ type: 'docs', id });
const read = { name: 'read' };
const call = (endpoint, body, api = app) => api.post(`access/v1/${endpoint}`, body);

test('an evaluation answers with a decision, and passes over what it does not know', async () => {
  const request = {
    subject: { ...user('rep'), properties: { x: 1 } },
    action: { ...read, more: 1 },
    resource: doc('1'),
    context: { time: 'now' },
    future: true,
  };
  expect(await call('evaluation?unknown=1', request)).toEqual({ decision: true });
  expect(await call('evaluation', { ...request, resource: { type: 'docs/3/notes', id: 'n' } })).toEqual({
    decision: true,
  });
  expect(await call('evaluation', { ...request, action: { name: 'create' }, resource: doc('new') })).toEqual({
    decision: true,
  });
  const denials = [
    { resource: doc('2') },
    { resource: doc('2'), evaluations: [{ resource: doc('1') }] },
    { resource: doc('3/notes/n') },
    { resource: { type: 'No such', id: '1' } },
    { action: { name: 'fly' } },
    { subject: user('nobody') },
    { subject: { type: 'group', id: 'rep' } },
  ];
  for (const change of denials) expect((await call('evaluation', { ...request, ...change })).decision).toBe(false);
});

test('a resource whose properties have the owners is decided inline', async () => {
  const ask = (id, properties) =>
    app.send('POST', 'access/v1/evaluation', {
      subject: user(id),
      action: { name: 'update' },
      resource: { ...doc('2'), properties },
    });
  const owners = {
    owningUser: 'x.User',
    owningGroups: ['Sales'],
    colour: 'red',
    parent: { owningUser: 'x.User', owningGroups: ['Users'], size: 1 },
  };
  expect([(await ask('rep', owners)).body, (await ask('guest', owners)).body]).toEqual([
    { decision: true },
    { decision: false },
  ]);
  expect([
    (await ask('guest', { colour: 'red' })).body,
    (await ask('guest', { owningGroups: ['Sales'] })).status,
  ]).toEqual([{ decision: true }, 400]);
});

test('an inline resource of a nested type lies under the object that the type names', async () => {
  const resource = { type: 'docs/3/notes', id: 'x', properties: { owningUser: 'x.User', owningGroups: ['Users'] } };
  for (const name of ['read', 'create']) {
    const answers = await Promise.all(
      ['peer', 'guest'].map((id) => call('evaluation', { subject: user(id), action: { name }, resource })),
    );
    expect(answers).toEqual([{ decision: true }, { decision: false }]);
  }
});

test('errors are a message, and X-Request-ID comes back on every answer', async () => {
  const request = { subject: user('peer'), action: read, resource: doc('1') };
  const tries = [
    [app, request],
    [app, { ...request, action: undefined }],
    [rep, request],
    [app.with({ authorization: 'none' }), request],
  ];
  const answers = await Promise.all(
    tries.map(([api, body]) => api.with({ 'x-request-id': 'id-1' }).send('POST', 'access/v1/evaluation', body)),
  );
  expect(answers.map(({ status, headers, body }) => [status, headers.get('x-request-id'), typeof body])).toEqual([
    [200, 'id-1', 'object'],
    [400, 'id-1', 'string'],
    [403, 'id-1', 'string'],
    [401, 'id-1', 'string'],
  ]);
});

test('a batch fills in defaults, and an entry fails by itself', async () => {
  const evaluations = [
    { resource: doc('1') },
    { resource: doc('1'), subject: user('guest') },
    {},
    { resource: doc('4'), action: { name: 'update' } },
  ];
  expect((await call('evaluations', { subject: user('peer'), action: read, evaluations })).evaluations).toEqual([
    { decision: true },
    { decision: false },
    { decision: false, context: { error: { status: 400, message: expect.stringContaining('resource') } } },
    { decision: false },
  ]);
  for (const none of [undefined, []])
    expect(
      await call('evaluations', { subject: user('peer'), action: read, resource: doc('1'), evaluations: none }),
    ).toEqual({ decision: true });
});

test.each([
  ['execute_all', '123', [true, false, true]],
  ['deny_on_first_deny', '123', [true, false]],
  ['deny_on_first_deny', '13', [true, true]],
  ['permit_on_first_permit', '213', [false, true]],
])('%s over the documents %s', async (evaluations_semantic, ids, expected) => {
  const evaluations = [...ids].map((id) => ({ resource: doc(id) }));
  const answer = await call('evaluations', {
    subject: user('rep'),
    action: read,
    evaluations,
    options: { evaluations_semantic },
  });
  expect(answer.evaluations.map(({ decision }) => decision)).toEqual(expected);
});

async function search(what, request, api) {
  const found = [];
  let token;
  do {
    const { results, page } = await call(`search/${what}`, { ...request, page: { limit: 1, token } }, api);
    expect([results.length <= 1, page.count]).toEqual([true, results.length]);
    found.push(...results.map((result) => result.id ?? result.name));
    token = page.next_token;
  } while (token !== '');
  return found;
}

test('searches find subjects, resources and actions, page by page', async () => {
  expect(await search('resource', { subject: user('peer'), action: read, resource: { type: 'docs' } })).toEqual([
    '1',
    '3',
    '4',
  ]);
  expect(
    await search('resource', { subject: user('peer'), action: { name: 'update' }, resource: doc('ignored') }),
  ).toEqual(['1', '3']);
  expect(
    await search('resource', { subject: user('guest'), action: read, resource: { type: 'docs/3/notes' } }),
  ).toEqual([]);
  expect(await search('subject', { subject: { type: 'user' }, action: read, resource: doc('1') })).toEqual([
    world.admin.name,
    'peer',
    'rep',
  ]);
  expect(await search('action', { subject: user('peer'), resource: doc('4') })).toEqual(['read', 'browse', 'delete']);
  expect(await search('action', { subject: user('peer'), resource: doc('2') })).toEqual([]);
});

test('an ordinary caller learns nothing from a search that they could not learn otherwise', async () => {
  const whoReads = (resource) => ({ subject: { type: 'user' }, action: read, resource });
  expect(await search('subject', whoReads(doc('2')), rep)).toEqual([]);
  const madeUp = { ...doc('x'), properties: { owningUser: 'rep.User', owningGroups: ['Administrators'] } };
  const refused = [
    [world.peer, 'subject', whoReads(doc('4'))],
    [rep, 'subject', whoReads(madeUp)],
    [rep, 'resource', { subject: user('guest'), action: read, resource: doc('') }],
  ];
  for (const [api, what, body] of refused)
    expect((await api.send('POST', `access/v1/search/${what}`, body)).status).toBe(403);
});

test("a page's token is refused for another question", async () => {
  const request = { subject: user('peer'), action: read, resource: { type: 'docs' } };
  const token = (await call('search/resource', { ...request, page: { limit: 1 } })).page.next_token;
  expect(
    (await app.send('POST', 'access/v1/search/resource', { ...request, subject: user('rep'), page: { token } })).status,
  ).toBe(400);
});

test('the metadata names the decision point that it was fetched for, and endpoints that answer', async () => {
  const metadata = await (
    await fetch(`${shared.url}/.well-known/authzen-configuration/v1/segments/${world.name}`)
  ).json();
  const { policy_decision_point, ...endpoints } = metadata;
  expect(policy_decision_point).toBe(`${shared.url}/v1/segments/${world.name}`);
  const body = JSON.stringify({ subject: user('rep'), action: read, resource: doc('1') });
  const answers = await Promise.all(
    Object.values(endpoints).map((url) =>
      fetch(url, { method: 'POST', headers: { ...app.headers, 'content-type': 'application/json' }, body }),
    ),
  );
  expect(answers.map((answer) => answer.status)).toEqual(Array(5).fill(200));
});

const question = { subject: user('rep'), action: read, resource: doc('1') };

test.each([
  ['a body that is not sent as JSON', 'evaluation', question, 400, { 'content-type': 'text/plain' }],
  ['a content type with a charset', 'evaluation', question, 200, { 'content-type': 'Application/JSON; charset=utf-8' }],
  ["an action's properties as text", 'evaluation', { ...question, action: { ...read, properties: 'x' } }, 400],
  ["a subject's properties as a list", 'evaluation', { ...question, subject: { ...user('rep'), properties: [] } }, 400],
  ["a page's properties as text", 'search/resource', { ...question, page: { properties: 'x' } }, 400],
  [
    'a large number in an ignored field',
    'evaluation',
    `${JSON.stringify(question).slice(0, -1)},"n":1766213059123456789}`,
    200,
  ],
])('%s is answered as the standard says', async (_, endpoint, body, status, headers = {}) => {
  expect((await app.with(headers).send('POST', `access/v1/${endpoint}`, body)).status).toBe(status);
});

test('a page token outlasts another order of members, and not another context', async () => {
  const search = (context, page) =>
    app.send('POST', 'access/v1/search/resource', {
      ...question,
      resource: { type: 'docs', properties: context },
      context,
      page,
    });
  const token = (await search({ a: 1, b: { c: 2, d: 3 } }, { limit: 1 })).body.page.next_token;
  expect((await search({ b: { d: 3, c: 2 }, a: 1 }, { limit: 1, token })).body.results).toEqual([doc('3')]);
  const resource = { type: 'docs', properties: { a: 1, b: { c: 2, d: 3 } } };
  expect(
    (await app.send('POST', 'access/v1/search/resource', { ...question, resource, context: { a: 2 }, page: { token } }))
      .status,
  ).toBe(400);
});

test.each(['resource', 'subject', 'action'])(
  'a %s search with limit 0 has no result, and a token for all',
  async (kind) => {
    const none = await call(`search/${kind}`, { ...question, page: { limit: 0 } });
    expect([none.results, none.page.next_token !== '']).toEqual([[], true]);
    expect(await call(`search/${kind}`, { ...question, page: { token: none.page.next_token } })).toEqual(
      await call(`search/${kind}`, question),
    );
  },
);
