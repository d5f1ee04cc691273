import * as oauth from 'oauth4webapi';
import { beforeAll, expect, test } from 'vitest';
import { RealmgateClient } from '../../clients/sdk/index.ts';
import { Api, fresh, newApplication, newSegment, range, signIn, tokenFor } from '../support/client.ts';
import { awsError } from '../support/proxy.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { ownStack } from '../support/stacks.ts';

const stack = ownStack();
const question = { action: 'create', object: 'a', principal: 'rep' };
let world, root;
beforeAll(async () => {
  world = await newSegment(stack.url, { people: { rep: {} } });
  ({ root } = world);
});

test.each([
  ['in the body', oauth.ClientSecretPost],
  ['by HTTP Basic', oauth.ClientSecretBasic],
])('an OAuth library gets a token with the key %s, and makes a check', async (_, authentication) => {
  const { name, key } = await newApplication(root, 'decide');
  const [server, client] = [{ issuer: stack.url, token_endpoint: `${stack.url}/v1/auth/token` }, { client_id: name }];
  const options = { [oauth.allowInsecureRequests]: true };
  const grant = async (secret) =>
    oauth.processClientCredentialsResponse(
      server,
      client,
      await oauth.clientCredentialsGrantRequest(server, client, authentication(secret), {}, options),
    );
  const { access_token } = await grant(key);
  const url = new URL(`${stack.url}/v1/segments/${world.name}/check`);
  const answer = await oauth.protectedResourceRequest(
    access_token,
    'POST',
    url,
    undefined,
    JSON.stringify(question),
    options,
  );
  expect(await answer.json()).toEqual({ allowed: true });
  await expect(grant('wrong')).rejects.toMatchObject({ status: 401 });
});

test('a wrong, malformed, ended or disabled key gets one answer, and Cognito is not asked', async () => {
  const [app, ended, disabled] = await Promise.all(range(3).map(() => newApplication(root, 'decide')));
  await root.delete(`/applications/${ended.name}/keys/${ended.id}`);
  await root.patch(`/applications/${disabled.name}`, { disabled: true });
  const attempts = [
    [app.name, app.key.replace(/.$/, (last) => (last === '0' ? '1' : '0'))],
    [app.name, app.key.slice(0, -1)],
    [app.name, ''],
    [app.name, 'x'.repeat(500_000)],
    [ended.name, app.key],
    ['unknown', app.key.replace(app.name, 'unknown')],
    [ended.name, ended.key],
    [disabled.name, disabled.key],
  ];
  const answers = [];
  const calls = await stack.callsDuring(async () => {
    for (const attempt of attempts) answers.push(await tokenFor(stack.url, ...attempt));
  });
  expect(answers).toEqual(
    Array(attempts.length).fill({
      status: 401,
      error: 'invalid_client',
      error_description: answers[0].error_description,
    }),
  );
  expect(calls.filter(({ service }) => service === 'cognito')).toEqual([]);
});

test.each([
  ['grant_type=password', 'unsupported_grant_type'],
  ['client_id=a', 'invalid_request'],
  ['grant_type=client_credentials&client_id=a&client_id=b', 'invalid_request'],
  ['grant_type=client_credentials&client_secret=a', 'invalid_request', { authorization: 'Basic YTpi' }],
  ['{"grant_type":"client_credentials"}', 'invalid_request', { 'content-type': 'application/json' }],
])('the token request %s is refused as %s', async (body, error, headers) => {
  const api = new Api(stack.url).with({ 'content-type': 'application/x-www-form-urlencoded', ...headers });
  expect(await api.send('POST', '/auth/token', body)).toMatchObject({ status: 400, body: { error } });
});

test('narrowing, disabling and deleting hold for the next request, and a namesake inherits no token', async () => {
  const app = (await newApplication(root, 'manage')).in(world.name);
  const path = `/applications/${app.name}`;
  const outcomes = async () => [await app.outcome('GET', 'users'), await app.outcome('POST', 'check', question)];
  expect(await outcomes()).toEqual(['200', '200']);
  await root.patch(path, { access: 'decide' });
  expect(await outcomes()).toEqual(['403 forbidden', '200']);
  await root.patch(path, { segments: [] });
  expect(await outcomes()).toEqual(Array(2).fill('403 no_role'));
  await root.post(`/changes/${(await root.lastChange(path.slice(1), '/changes')).id}/undo`);
  expect(await outcomes()).toEqual(['403 forbidden', '200']);
  await root.delete(path);
  await root.post('/applications', { name: app.name, access: 'manage', segments: 'all' });
  expect(await outcomes()).toEqual(Array(2).fill('401 unauthenticated'));
});

test('an ended key stays ended, and leaves no user in the pool', async () => {
  const app = await newApplication(root, 'decide');
  await root.delete(`/applications/${app.name}/keys/${app.id}`);
  const { id } = await root.lastChange(`applications/${app.name}`, '/changes');
  expect(await root.outcome('POST', `/changes/${id}/undo?force=true`, {})).toBe('409 conflict');
  await expect(
    stack.cognito.adminGetUser({ UserPoolId: stack.pool, Username: `key/${app.name}/${app.id}` }),
  ).rejects.toThrow();
});

test('a key goes on working when its user in the pool is locked or deleted, and that user opens nothing as a person', async () => {
  const app = await newApplication(root, 'decide');
  const user = { UserPoolId: stack.pool, Username: `key/${app.name}/${app.id}` };
  await stack.cognito.adminSetUserPassword({ ...user, Password: PASSWORD, Permanent: true });
  const signedIn = await stack.cognito.initiateAuth({
    ClientId: stack.client,
    AuthFlow: 'USER_PASSWORD_AUTH',
    AuthParameters: { USERNAME: user.Username, PASSWORD },
  });
  const person = app.in(world.name).with({ authorization: `Bearer ${signedIn.AuthenticationResult.AccessToken}` });
  expect(await person.outcome('POST', 'check', question)).toBe('401 unauthenticated');

  let locked = true;
  stack.interceptWith((call, pass) => {
    locked &&= call.operation !== 'AdminDeleteUser';
    return locked && call.operation === 'AdminInitiateAuth' ? awsError('NotAuthorizedException') : pass();
  });
  expect((await tokenFor(stack.url, app.name, app.key)).status).toBe(200);
  await stack.cognito.adminDeleteUser(user);
  const together = await Promise.all(range(4).map(() => tokenFor(stack.url, app.name, app.key)));
  expect(together.map(({ status }) => status)).toEqual(Array(4).fill(200));
});

test('a key is in no item, history entry, error or call to AWS', async () => {
  let app;
  const answers = [];
  const calls = await stack.callsDuring(async () => {
    app = await newApplication(root, 'manage');
    for (const [method, path, body] of [
      ['GET', `/applications/${app.key}`],
      ['DELETE', `/applications/${app.name}/keys/${app.key}`],
      ['POST', '/applications', { name: app.key, access: app.key, segments: app.key }],
      ['GET', '/applications'],
      ['GET', '/changes'],
    ])
      answers.push((await root.send(method, path, body)).text);
  });
  const written = calls.filter(({ operation }) => operation !== 'BatchGetItem');
  expect(JSON.stringify([answers, written, await stack.items()])).not.toContain(app.key.slice(-64));
  expect(await new Api(stack.url).outcome('POST', '/auth/login', { username: app.name, password: app.key })).toBe(
    '401 unauthenticated',
  );
});

test('a question that names nobody is an error, and never the rights of the application', async () => {
  const app = (await newApplication(root, 'manage')).in(world.name);
  const asked = { action: 'changeSecurity', object: 'homes/rep' };
  for (const request of [
    ['POST', 'check', asked],
    ['POST', 'checks', { checks: [asked] }],
    ['GET', 'scope'],
    ['POST', 'defaults', {}],
  ])
    expect(await app.outcome(...request)).toBe('400 invalid_request');
  await root.patch('', { security: { browse: 'global' } });
  expect([await app.outcome('GET', 'collections'), await app.outcome('GET', 'objects/homes/rep')]).toEqual([
    '404 not_found',
    '403 forbidden',
  ]);
  await root.patch('', { security: { browse: 'deep' } });
});

test('defaults are those of the principal that is named, and who takes an inline record', async () => {
  const app = (await newApplication(root, 'decide')).in(world.name);
  const row = await app.post('defaults', { principal: 'rep' });
  expect(row).toEqual(await world.rep.post('defaults'));
  await world.admin.make('files/hush');
  expect([
    await app.outcome('POST', 'defaults', { principal: 'nobody' }),
    await app.outcome('POST', 'defaults', { principal: 'rep', parent: 'files/hush' }),
    await world.rep.outcome('POST', 'defaults', { principal: world.admin.name }),
    await world.rep.outcome('POST', 'who', { object: row }),
  ]).toEqual(['422 unknown_reference', '422 unknown_reference', '403 forbidden', '403 forbidden']);
  const client = new RealmgateClient({ url: stack.url, key: (await newApplication(root, 'decide')).key }).segment(
    world.name,
  );
  const names = async (...question) => (await client.who(...question).all()).map(({ principal }) => principal);
  expect([
    await names({ ...row, update: 'private' }, { action: 'update' }),
    await names('files/hush'),
    await names({ ...row, owningSegment: 'Other' }),
  ]).toEqual([['rep'], [world.admin.name], []]);
});

test('an application signs a tenant up, and nobody can sign in as its administrator until root says how', async () => {
  const [app, name] = [await newApplication(root, 'manage'), fresh('Seg')];
  // Someone has taken the name in the pool beforehand.
  const squatter = { UserPoolId: stack.pool, Username: `admin-${name}`.toLowerCase() };
  await stack.cognito.adminCreateUser({ ...squatter, MessageAction: 'SUPPRESS' });
  await stack.cognito.adminSetUserPassword({ ...squatter, Password: PASSWORD, Permanent: true });
  await app.post('/segments', { name });
  await expect(signIn(stack.url, `admin-${name}`)).rejects.toThrow('401');
  for (const login of [`admin-${name}`, 'admin-Root'])
    expect(await app.in(name).outcome('POST', 'users', { name: 'x', login, password: 'chosen by the back end' })).toBe(
      '403 forbidden',
    );
  expect(await root.lastChange(`segments/${name}`, '/changes')).toMatchObject({ application: app.name, root: false });

  const limited = (await newApplication(root, 'manage', [name])).in(name);
  expect([
    await limited.outcome('PATCH', '', { disabled: true }),
    await app.in(name).outcome('PATCH', '', { disabled: true }),
  ]).toEqual(['403 forbidden', '200']);
  expect([await limited.outcome('GET', ''), await app.in(name).may('create', 'a', `admin-${name}`)]).toEqual([
    '403 no_role',
    false,
  ]);
});

test('a job of an application runs with its rights, and the history names it', async () => {
  const app = (await newApplication(root, 'manage')).in(world.name);
  for (const path of ['t/1', 't/1/n/1']) await app.runAs('rep').make(path);
  for (const [api, update, runAs] of [
    [app, 'deep'],
    [app.runAs('rep'), 'basic', 'rep'],
  ]) {
    expect(await api.finish(await api.patch('security/t/1?recursive=true', { update }))).toMatchObject({ changed: 2 });
    const change = await app.lastChange('objects/t/1/n/1');
    expect([change.application, change.runAs, change.login]).toEqual([app.name, runAs, undefined]);
  }
});

test('a warm check by an application is one round trip', async () => {
  const app = (await newApplication(root, 'act', [world.name])).in(world.name);
  await app.may('browse', 'homes/rep', 'rep');
  for (const ask of [() => app.may('browse', 'homes/rep', 'rep'), () => app.runAs('rep').may('browse', 'homes/rep')])
    expect(await stack.callsDuring(ask)).toHaveLength(1);
});

test.each([
  [{ access: 'manage' }, '400 invalid_request'],
  [{ segments: 'all' }, '400 invalid_request'],
  [{ access: 'admin', segments: 'all' }, '400 invalid_request'],
  [{ access: 'act', segments: 'ALL' }, '400 invalid_request'],
  [{ access: 'act', segments: ['Misspelt'] }, '422 unknown_reference'],
])('an application with %j is refused', async (fields, outcome) => {
  expect(await root.outcome('POST', '/applications', { name: fresh('app'), ...fields })).toBe(outcome);
});

test('the SDK shares one token, and asks for the key again when that one is refused', async () => {
  const app = await newApplication(root, 'decide');
  const keys = [`${app.key}\n`, (await root.post(`/applications/${app.name}/keys`)).key];
  const client = new RealmgateClient({ url: stack.url, key: async () => keys.shift() }).segment(world.name);
  const ask = () => client.may('create', 'a', { principal: 'rep' });
  expect([await Promise.all(range(3).map(ask)), keys.length]).toEqual([[true, true, true], 1]);
  await root.delete(`/applications/${app.name}/keys/${app.id}`);
  expect([await ask(), keys.length]).toEqual([true, 0]);
  await root.delete(`/applications/${app.name}`);
  await expect(ask()).rejects.toMatchObject({ code: 'unauthenticated' });
  expect(() => new RealmgateClient({ url: stack.url, key: undefined })).toThrow('key must be');
});
