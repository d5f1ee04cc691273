import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { RealmgateClient, RealmgateError } from '../../clients/sdk/index.ts';
import { packageFile } from '../../infra/layout.ts';
import { routes } from '../../shared/api/all-routes.ts';
import { fresh, nextSecond, pathsOf, range } from '../support/client.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { clientOf } from '../support/sdk.ts';
import { segment, shared, temporaryPassword } from '../support/stacks.ts';

let world;
beforeAll(async () => {
  world = await segment({ groups: { Sales: [] }, people: { 'Süd & Co': { groups: ['Sales'] } } });
  for (const index of range(5)) await world.admin.make(`docs/${index}`);
});

/** A client whose first requests get these answers in place of the server's. */
function watched(faults = [], options = {}) {
  const seen = [];
  const spy = async (url, init) => {
    seen.push(`${init.method} ${url.replace(/.*\/v1(\/segments\/[^/]+)?/, '')}`);
    const fault = faults.shift();
    if (fault === 'network') throw new TypeError('fetch failed');
    return fault ? new Response('{"message":"From the gateway"}', { status: fault }) : fetch(url, init);
  };
  const client = clientOf(world.admin, { fetch: spy, ...options });
  return { seen, client, docs: client.segment(world.name) };
}

test('the built client imports nothing, and has a call for every route', () => {
  const bundle = readFileSync(packageFile('dist/client.js'), 'utf8');
  expect(bundle).not.toMatch(/^import |\brequire\(|\bprocess\.|\bBuffer\b/m);
  const spelled = bundle.replaceAll(/\$\{S\}/g, '/v1/segments/{segment}');
  const missing = Object.entries(routes).filter(
    ([, { method, path, standard }]) => !standard && !spelled.includes(`${method} ${path}`),
  );
  expect(missing.map(([name]) => name)).toEqual(['health']);
});

test('a listing fetches its pages as they are read', async () => {
  const { seen, docs } = watched();
  const sizes = [];
  for await (const page of docs.objects.list('docs').pages({ limit: 2 })) sizes.push([page.items.length, seen.length]);
  expect(sizes).toEqual([
    [2, 1],
    [2, 2],
    [1, 3],
  ]);
  expect(pathsOf(await Array.fromAsync(docs.objects.list('docs', { action: 'update' })))).toEqual(
    range(5).map((index) => `docs/${index}`),
  );
});

test('awkward names and ids reach just what they name', async () => {
  const { seen, client, docs } = watched();
  for (const id of ['0?x', '100%', 'a b#c', '-']) {
    await docs.objects.create('docs', { id });
    await docs.objects.delete(`docs/${id}`);
  }
  expect(seen).toContain('DELETE /objects/-?at=docs%2F0%3Fx');
  const attempts = [
    docs.objects.delete('docs/1/../0'),
    docs.users.delete('../groups/Sales'),
    client.segment('..').me(),
    docs.runAs('').me(),
  ];
  expect(await Promise.all(attempts.map((attempt) => attempt.catch((error) => error.code)))).toEqual(
    Array(4).fill('invalid_request'),
  );
  expect(await docs.objects.list('docs').all()).toHaveLength(5);
  expect((await clientOf(world.root).segment(world.name).runAs('Süd & Co').me()).name).toBe('Süd & Co');
});

test("a principal that is undefined is an error, and not the caller's own rights", async () => {
  const { client, docs, seen } = watched();
  const about = { principal: undefined };
  const calls = [
    () => docs.scope(about),
    () => docs.may('browse', 'docs/0', about),
    () => docs.explain('browse', 'docs/0', about),
    () => docs.mayEach([{}], about),
    () => docs.runAs(),
    () => client.segment('S', { runAs: null }),
  ];
  for (const call of calls) await expect(Promise.try(call)).rejects.toThrow('Name a principal');
  expect(seen).toEqual([]);
});

test('errors are typed, also those of the gateway and the network', async () => {
  const { docs } = watched([429, 'network'], { retries: 0 });
  const failure = (promise) =>
    promise.then(
      () => expect.unreachable(),
      (error) => error,
    );
  const errors = [
    await failure(docs.me()),
    await failure(docs.may('browse', 'docs/0')),
    await failure(docs.objects.create('docs', { id: 'a/b' })),
    await failure(docs.objects.update('docs/0', {}, { ifMatch: 9 })),
  ];
  expect(errors.every((error) => error instanceof RealmgateError)).toBe(true);
  expect(errors.map(({ code, status }) => `${status} ${code}`)).toEqual([
    '429 throttled',
    '0 network',
    '400 invalid_request',
    '412 version_mismatch',
  ]);
  expect(errors[2].errors[0].field).toBe('id');
});

test('it repeats reads and throttled writes, and never a write whose outcome is unknown', async () => {
  const reads = watched([503, 'network']);
  expect([await reads.docs.may('browse', 'docs/0'), reads.seen.length]).toEqual([true, 3]);
  const throttled = watched([429]);
  expect([(await throttled.docs.objects.create('more')).version, throttled.seen.length]).toEqual([1, 2]);
  for (const fault of [503, 'network']) {
    for (const write of [
      (docs) => docs.objects.create('more'),
      (docs) => docs.objects.create('docs/0/check'),
      (docs) => docs.objects.delete('docs/0'),
      (docs) => docs.jobs.start({ kind: 'reset' }),
    ]) {
      const { docs, seen } = watched([fault]);
      await expect(write(docs)).rejects.toThrow();
      expect(seen).toHaveLength(1);
    }
  }
});

test.each([
  ['about to expire', { expiresAt: Date.now() }],
  ['refused', { accessToken: 'stale' }],
])('a token that is %s is renewed once for all waiting calls', async (_, change) => {
  const kept = [];
  const { seen, docs } = watched([], {
    tokens: { ...world.admin.tokens, ...change },
    onTokens: (tokens) => kept.push(tokens),
  });
  expect(await Promise.all(range(3).map(() => docs.may('browse', 'docs/0')))).toEqual([true, true, true]);
  expect([seen.filter((line) => line === 'POST /auth/refresh').length, kept.length]).toEqual([1, 1]);
});

test('it answers a challenge, and forgets tokens that have been ended elsewhere', async () => {
  const { name } = await clientOf(world.root).logins.create({ name: fresh('invited'), email: 'invited@example.com' });
  const [client, other] = range(2).map(() => new RealmgateClient({ url: `${shared.url}/` }));
  const challenge = await client.login(name, await temporaryPassword(name));
  expect(await client.answerChallenge(challenge, { newPassword: PASSWORD })).toBeUndefined();
  await other.login(name, PASSWORD);
  await nextSecond();
  await other.logout();
  await expect(client.me()).rejects.toMatchObject({ code: 'unauthenticated' });
  expect([client.tokens, other.tokens]).toEqual([undefined, undefined]);
});

test('previews, jobs and undo go through it', async () => {
  const { docs } = watched();
  expect(
    (await docs.security.update('docs/4', { addGroups: ['Sales'] }, { dryRun: true })).impact.gained[0].principal,
  ).toBe('Süd & Co');
  const { id } = await docs.security.update('docs/4', { addGroups: ['Sales'] }, { recursive: true });
  expect((await docs.jobs.wait(id)).status).toBe('done');
  const [change] = (await docs.changes.list({ target: 'objects/docs/4' }).page({ limit: 1 })).items;
  await docs.changes.undo(change.id);
  expect((await docs.explain('browse', 'docs/4', { principal: 'Süd & Co' })).reason.code).toBe('blocked');
});

test('a wrong current password is sent once', async () => {
  const { seen, client } = watched();
  await expect(client.changePassword('not the made-up one', PASSWORD)).rejects.toMatchObject({
    code: 'unauthenticated',
  });
  expect(seen.filter((line) => line.endsWith('/auth/password'))).toHaveLength(1);
});

test('an address that ends in /v1 or lacks its scheme is named as the cause', async () => {
  const bare = shared.url.replace('http://', '');
  for (const [url, code, message] of [
    [`${shared.url}/v1`, 'not_found', 'Leave "/v1" off'],
    [`${shared.url}/v1/`, 'not_found', 'Leave "/v1" off'],
    [bare, 'network', 'must begin with https://'],
    [bare.replace('127.0.0.1', 'localhost'), 'network', 'must begin with https://'],
  ]) {
    const login = new RealmgateClient({ url, retries: 0 }).login('admin-Root', PASSWORD);
    await expect(login).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
  }
  const mounted = { url: `${shared.url}/v1`, fetch: (url, init) => fetch(url.replace('/v1', ''), init) };
  await expect(clientOf(world.admin, mounted).segment(world.name).groups.get('None')).rejects.toThrow('no group named');
});

test('a refusal tells a wrong password from an ended sign-in, a bad token and none', async () => {
  const clientWith = (tokens) => new RealmgateClient({ url: shared.url, tokens });
  for (const [call, message] of [
    [() => clientWith().login(fresh('nobody'), PASSWORD), 'password is wrong'],
    [() => clientWith({ accessToken: 'stale', refreshToken: 'ended' }).me(), 'The sign-in has ended'],
    [() => clientWith({ accessToken: 'stale' }).me(), 'access token was not accepted'],
    [() => clientWith().me(), 'not signed in'],
  ])
    await expect(call()).rejects.toMatchObject({
      code: 'unauthenticated',
      status: 401,
      message: expect.stringContaining(message),
    });
});

test('only those who may list the segments learn that one does not exist', async () => {
  const refusalOf = (api, name) =>
    clientOf(api)
      .segment(name)
      .users.list()
      .all()
      .catch(({ code, message }) => [code, message.replace(name, 'X')]);
  expect(await refusalOf(world.root, 'Nowhere')).toEqual(['no_role', 'There is no segment named X.']);
  expect(await refusalOf(world.admin, 'Nowhere')).toEqual(await refusalOf(world.admin, (await segment()).name));
});
