import { once } from 'node:events';
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { examine } from '../../clients/doctor/examine.ts';
import { RealmgateClient } from '../../clients/sdk/index.ts';
import { gatewayRoutes } from '../../shared/api/all-routes.ts';
import { fresh } from '../support/client.ts';
import { CLI, launch } from '../support/local.ts';
import { awsError } from '../support/proxy.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { ownStack } from '../support/stacks.ts';

const load = createRequire(import.meta.url);
const jwt = createRequire(load.resolve('cognito-local'))('jsonwebtoken');
const { pem } = load('cognito-local/lib/keys/cognitoLocal.private.json');

const stack = ownStack();
const ORIGIN = 'https://app.example';
/** Never fetched: the stand-in for the gateway sends each request to the local stack. */
const DEPLOYED = 'https://realmgate.invalid';

async function rootAt(url, fetch) {
  const root = new RealmgateClient({ url, fetch });
  await root.login('admin-Root', PASSWORD);
  return root;
}

const OPEN = gatewayRoutes()
  .filter((route) => !route.needsToken && route.path !== '/{path+}')
  .map((route) => new RegExp(`^${route.path.replace(/\{\w+\}/g, '[^/]+')}$`));

/** API Gateway as it is taken to be: with an authorizer and CORS, and mangling "%" and "?" in a path. */
async function gateway(url, request, { authorizer = true, on = stack } = {}) {
  const headers = new Headers(request.headers);
  const cors = headers.get('origin') === ORIGIN ? { 'access-control-allow-origin': ORIGIN } : {};
  if (request.method === 'OPTIONS')
    return new Response(null, { status: 204, headers: { ...cors, 'access-control-allow-headers': 'authorization' } });
  const open = /^\/(console|v1\/openapi)/.test(url.pathname) || OPEN.some((path) => path.test(url.pathname));
  if (authorizer && !open && /^$|\.A+$/.test(headers.get('authorization') ?? ''))
    return Response.json({ message: 'Unauthorized' }, { status: 401 });
  const path = url.pathname.replaceAll('%25', '%').replace(/%3F.*/i, '');
  const answer = await fetch(on.url + path + url.search, request);
  return new Response(answer.body, {
    status: answer.status,
    headers: { ...Object.fromEntries(answer.headers), ...cors },
  });
}

/** Cognito as it is taken to be: a refreshed token keeps the time of its sign-in. */
function keepingAuthTime() {
  const times = new Map();
  return async (call, pass) => {
    const answer = await pass();
    const result = call.operation === 'InitiateAuth' && answer.body.AuthenticationResult;
    if (!result) return answer;
    const { header, payload } = jwt.decode(result.AccessToken, { complete: true });
    if (call.input.AuthFlow !== 'REFRESH_TOKEN_AUTH') times.set(payload.sub, payload.auth_time);
    const claims = { ...payload, auth_time: times.get(payload.sub) };
    result.AccessToken = jwt.sign(claims, pem, { algorithm: 'RS256', keyid: header.kid });
    return answer;
  };
}

/** Runs the doctor. `front` stands in for the gateway, and `aws` may answer a function's call in place of AWS. */
async function examined({ front = gateway, aws, cognito = keepingAuthTime(), on = stack, ...options } = {}) {
  const fetch = (address, request = {}) => front(new URL(address), request);
  const root = await rootAt(DEPLOYED, fetch);
  const [name, results] = [fresh('doctor'), []];
  on.interceptWith((call, pass) => aws?.(call, results.at(-1)?.check) ?? cognito(call, pass));
  const examination = { url: DEPLOYED, root, name, origin: ORIGIN, waitSeconds: 120, fetch, ...options };
  await examine(examination, (result) => results.push(result), new AbortController().signal);
  const withStatus = (status) =>
    Object.fromEntries(results.filter((each) => each.status === status).map((each) => [each.check, each.detail]));
  return { root, name, results, failed: withStatus('failed'), skipped: withStatus('skipped') };
}

async function traces(root) {
  const lists = [root.segments, root.logins, root.subjects, root.applications].map((each) => each.list().all());
  const { Users } = await stack.cognito.listUsers({ UserPoolId: stack.pool });
  return [(await Promise.all(lists)).flat().map((each) => each.name), Users.map((user) => user.Username)];
}

const saying = (pattern) => expect.stringMatching(pattern);

test('where every assumption holds, even behind a throttle, each check passes and nothing is left', async () => {
  const before = await traces(await rootAt(stack.url));
  let knocks = 0;
  const front = (url, request) =>
    url.searchParams.has('doctor') && knocks++ < 3 ? new Response('{}', { status: 429 }) : gateway(url, request);
  const { root, results } = await examined({ front });
  expect(results.filter((each) => each.status !== 'ok')).toEqual([]);
  expect(results).toHaveLength(15);
  expect(await traces(root)).toEqual(before);
});

describe('it notices', () => {
  test('a missing route, a route without the authorizer, a query decoded twice, no console, no CORS, a moved auth_time and a lost logout', async () => {
    const front = (url, request) => {
      if (url.pathname.endsWith('/findings') && /\.[^.]*[^A.][^.]*$/.test(request.headers.authorization ?? ''))
        return Response.json({ message: 'Not Found' }, { status: 404 });
      if (url.pathname === '/console/') return Response.json({ message: 'Internal Server Error' }, { status: 500 });
      if (url.pathname.endsWith('/logout') && !url.search) return new Response(null, { status: 204 });
      url.search = url.search.replaceAll('%2541', '%41');
      return gateway(url, request, { authorizer: url.pathname !== '/v1/realms' });
    };
    const { failed } = await examined({ front, origin: 'https://other.example', cognito: (_, pass) => pass() });
    expect(failed).toEqual({
      routes: saying(/: GET \S+\/findings \(404\)\./),
      authorizer: saying(/only the function refused it: GET \/v1\/realms /),
      ids: 'Asking for ids/a%41 gave ids/aA',
      console: saying(/^\/console\/ answered 500/),
      cors: saying(/other.example may not/),
      refresh: saying(/moved auth_time/),
      logout: 'An access token still works after a logout.',
    });
  });

  test('a greedy route that loses, a bad token that is let in, a cached decision and a refresh after a logout', async () => {
    let decision;
    const front = async (url, request) => {
      const knock = url.searchParams.has('doctor');
      if (knock && request.method === 'GET' && url.pathname.includes('/objects/')) url.pathname = '/anything/else';
      if (knock && url.pathname === '/v1/me') return Response.json({});
      const answer = await gateway(url, request);
      if (!knock && url.pathname.endsWith('/check')) {
        decision ??= await answer.json();
        return Response.json(decision);
      }
      return url.pathname.endsWith('/refresh') && answer.status === 401 ? Response.json({}) : answer;
    };
    expect((await examined({ front })).failed).toEqual({
      routes: saying(/GET \S+\/objects\/\{path\+\} \(404\)/),
      authorizer: saying(/not refused with 401: GET \/v1\/me \(200\)/),
      access: saying(/still allowed/),
      logout: saying(/refresh after a logout answered 200/),
    });
  });

  test('a gateway with no authorizer at all, and each function that lacks a right', async () => {
    // Each right is taken away during the check that follows the named one.
    const lacking = {
      cors: ['directory', 'TransactWriteItems'],
      directory: ['objects', 'TransactWriteItems'],
      objects: ['access', 'BatchGetItem'],
      access: ['recovery', 'TransactWriteItems'],
      recovery: ['directory', 'AdminInitiateAuth'],
      refresh: ['auth', 'TransactWriteItems'],
    };
    const { failed } = await examined({
      front: (url, request) => gateway(url, request, { authorizer: false }),
      aws: (call, last) =>
        `${lacking[last]}` === `${[call.function, call.operation]}` ? awsError('AccessDeniedException') : undefined,
    });
    expect(Object.keys(failed)).toEqual(['authorizer', 'directory', 'objects', 'access', 'recovery', 'keys', 'logout']);
  });

  test('a pool that makes no users, and then tries nothing else and leaves nothing', async () => {
    const before = await traces(await rootAt(stack.url));
    const aws = (call) => (call.operation === 'AdminCreateUser' ? awsError('AccessDeniedException') : undefined);
    const { root, failed, skipped } = await examined({ aws });
    expect([Object.keys(failed), Object.keys(skipped).length]).toEqual([['setup'], 13]);
    expect(await traces(root)).toEqual(before);
  });

  describe('a stream that delivers nothing', () => {
    const on = ownStack({ jobs: false });
    test('and says how to finish the clean-up', async () => {
      const front = (url, request) => gateway(url, request, { on });
      const { root, name, failed } = await examined({ on, front, waitSeconds: 1 });
      expect(failed).toEqual({
        jobs: saying(/did not end in 1 s/),
        cleanup: expect.stringContaining(`"realmgate erase ${name}"`),
      });
      expect([(await root.segment(name).settings.get()).disabled, await root.applications.list().all()]).toEqual([
        true,
        [],
      ]);
    });
  });
});

describe('the command', () => {
  const doctor = (client, ...args) =>
    launch(process.execPath, [CLI, 'doctor', '--url', stack.url, ...args], {
      env: { REALMGATE_TOKEN: client.tokens.accessToken },
    });

  test('prints a line for each check, skips what the local stack lacks, and leaves root signed in', async () => {
    const root = await rootAt(stack.url);
    const { code, stdout } = await doctor(root).ended;
    const lines = stdout.trimEnd().split('\n');
    expect([code, lines.length], stdout).toEqual([0, 15]);
    expect(lines.filter((line) => !line.startsWith('ok ')).map((line) => line.split(/ +/, 2).join(' '))).toEqual([
      'skipped authorizer',
      'skipped cors',
      'skipped refresh',
    ]);
    expect((await root.me()).root).toBe(true);
  });

  test('exits with 1 if a check fails, and --json says which', async () => {
    const { code, stdout } = await doctor(await rootAt(stack.url), '--json', '--origin', ORIGIN).ended;
    const { ok, results } = JSON.parse(stdout);
    expect([code, ok, results.filter((each) => each.status === 'failed')]).toMatchObject([
      1,
      false,
      [{ check: 'cors' }],
    ]);
  });

  test('cleans up when it is interrupted', async () => {
    const root = await rootAt(stack.url);
    const before = await traces(root);
    const run = doctor(root);
    await once(run.child.stdout, 'data');
    run.child.kill('SIGINT');
    expect(await run.ended).toMatchObject({ code: 2, stdout: saying(/logout +The run was interrupted.\nok +cleanup/) });
    expect(await traces(root)).toEqual(before);
  });

  test('refuses anyone but root, and a malformed origin or wait, before it makes anything', async () => {
    const root = await rootAt(stack.url);
    const other = new RealmgateClient({ url: stack.url });
    await other.login((await root.logins.create({ name: fresh('plain'), password: PASSWORD })).name, PASSWORD);
    for (const [run, message] of [
      [doctor(other), /^Only root/],
      [doctor(root, '--origin', `${ORIGIN}/`), /^--origin must/],
      [doctor(root, '--wait', '9999999999'), /^--wait must/],
    ])
      expect(await run.ended).toMatchObject({ code: 2, stdout: '', stderr: saying(message) });
  });
});
