import { beforeAll, expect, test } from 'vitest';
import { routes } from '../../shared/api/all-routes.ts';
import { newSegment } from '../support/client.ts';
import { ownStack, segment } from '../support/stacks.ts';

const stack = ownStack();
let world;
beforeAll(async () => {
  world = await newSegment(stack.url);
  await world.admin.make('things/a');
});

const VALUES = { path: 'things/a', collection: 'things', name: 'Users', id: '0'.repeat(24) };
const urlOf = (route) => route.path.slice(3).replace(/\{(\w+)\}/g, (_, name) => VALUES[name] ?? world.name);

async function refusedWithoutWriting(api, ...request) {
  let answer;
  const calls = await stack.callsDuring(async () => {
    answer = await api.send(...request);
  });
  expect(
    calls
      .map((call) => call.operation)
      .filter((operation) => !['BatchGetItem', 'Query', 'GetKeys'].includes(operation)),
  ).toEqual([]);
  expect(answer.headers.get('content-type')).toBe('application/problem+json');
  expect(answer.body).toMatchObject({
    type: expect.any(String),
    title: expect.any(String),
    status: answer.status,
    detail: expect.any(String),
  });
  return answer.body;
}

const strict = Object.entries(routes).filter(([, route]) => !route.standard);

test.each(strict.filter(([, route]) => route.body))('%s refuses a bad body and writes nothing', async (_, route) => {
  const send = (body) => refusedWithoutWriting(world.root, route.method, urlOf(route), body);
  for (const body of ['{"a":', '[]', 'null', '"text"', new Uint8Array([0x7b, 0xff, 0x7d])])
    expect((await send(body)).code).toBe('invalid_request');
  expect((await send({ kind: 'reset', misspelt: 1 })).errors.map((error) => error.field)).toContain('misspelt');
  expect((await send(`{"a":"${'x'.repeat(1024 * 1024)}"}`)).code).toBe('too_large');
  expect((await send('['.repeat(200_000) + ']'.repeat(200_000))).code).toBe('limit_exceeded');
});

test.each(strict)('%s refuses an unknown query parameter', async (_, route) => {
  const { errors } = await refusedWithoutWriting(world.root, route.method, `${urlOf(route)}?dryrun=true`);
  expect(errors.map((error) => error.field)).toEqual(['dryrun']);
});

test('each bad field is named, however deep it lies', async () => {
  const body = {
    id: 'a/b',
    security: { owningGroup: [], browse: 5 },
    refs: { other: { path: 'Bad/x' } },
    trackers: 'x',
  };
  const { errors } = await refusedWithoutWriting(world.admin, 'POST', 'objects/things', body);
  expect(Object.fromEntries(errors.map(({ field, message }) => [field, message]))).toEqual({
    id: 'must not contain "/"',
    'refs.other.path': expect.stringContaining('must start with a lower-case'),
    trackers: 'must be given as a list',
    'security.browse': 'must be one of none, private, basic, deep, global, or 0 to 4',
    'security.owningGroup': expect.stringContaining('is not known'),
  });
});

test.each([
  'limit=0',
  'limit=1001',
  'limit=1.5',
  'limit=',
  'limit=1&limit=2',
  'action=read',
  'cursor=',
  'cursor=abc',
  'at=things',
])('the query %s is refused', async (query) => {
  expect((await refusedWithoutWriting(world.admin, 'GET', `objects/things?${query}`)).code).toBe('invalid_request');
});

test.each(['1e999', '12345678901234567891'])('the number %s is refused, not rounded', async (number) => {
  const { detail } = await refusedWithoutWriting(
    world.admin,
    'POST',
    'objects/things',
    `{"attributes":{"n":${number}}}`,
  );
  expect(detail).toContain(number);
  expect(await world.admin.outcome('POST', 'objects/things', `{"attributes":{"n":"${number}"}}`)).toBe('201');
});

test.each(['', '%', 'a/b'])('the header X-Run-As: %j is refused, not ignored', async (value) => {
  expect((await refusedWithoutWriting(world.root.with({ 'x-run-as': value }), 'DELETE', 'objects/things/a')).code).toBe(
    'invalid_request',
  );
});

test('an error never repeats a password', async () => {
  for (const body of ['{"name":"x","password":Sesame-Sesame-1}', { name: 'x', password: 'Sesame' }]) {
    expect(JSON.stringify(await refusedWithoutWriting(world.root, 'POST', '/logins', body))).not.toContain('Sesame');
  }
});

test('a body far past the limit, a broken path and an unknown route get problems too', async () => {
  expect((await refusedWithoutWriting(world.admin, 'POST', 'objects/things', 'x'.repeat(12_000_000))).code).toBe(
    'too_large',
  );
  expect((await refusedWithoutWriting(world.admin, 'GET', 'objects/things/%ff')).code).toBe('invalid_request');
  expect((await refusedWithoutWriting(world.admin, 'PUT', 'objects/things/a')).code).toBe('not_found');
});

test.each([
  ['9007199254740993', 400],
  ['9007199254740993.0', 400],
  ['-9.007199254740993e15', 400],
  ['900719925474099.3E+1', 400],
  ['1e-400', 400],
  ['1e400', 400],
  ['9007199254740992.0', 201],
  ['7.2057594037927936e16', 201],
  ['1e21', 201],
  ['0.0e5', 201],
  ['0.10000000000000001', 201],
])('the number %s answers %i', async (number, status) => {
  const { admin } = await segment();
  expect((await admin.send('POST', 'objects/a', `{"attributes":{"n":${number}}}`)).status).toBe(status);
});
