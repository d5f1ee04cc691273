// One test for each symptom in docs/recovery.md, under the same name.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { close, listen, readAll, urlOf } from '../../infra/local/servers.ts';
import { moment, newLogin, newSegment, nextSecond, signIn } from '../support/client.ts';
import { CLI, launch } from '../support/local.ts';
import { PASSWORD, rehearse } from '../support/rehearsal.ts';
import { ownStack, platform } from '../support/stacks.ts';
import { tableOf } from '../support/tables.ts';
import { totpCode } from '../support/totp.ts';

const stack = ownStack();
const team = () =>
  newSegment(stack.url, { groups: { Sales: [] }, people: { rep: { primaryGroup: 'Sales' }, heir: {} } });
const undoLast = async (admin, target) => admin.post(`changes/${(await admin.lastChange(target)).id}/undo`);
const NEW = 'a new made-up password';

async function enrolTotp(api) {
  await api.post('/auth/totp/confirm', { code: totpCode((await api.post('/auth/totp')).secret) });
}

/** The real command, against stand-ins for CloudFormation and Lambda that lead to the rehearsal's bootstrap function. */
async function breakGlass(target, env = { REALMGATE_ROOT_PASSWORD: PASSWORD }) {
  const aws = createServer(async (request, response) => {
    const body = `${await readAll(request)}`;
    if (request.url.includes('/functions/the-bootstrap/invocations'))
      return response.end(JSON.stringify((await target.functions.bootstrap.invoke(JSON.parse(body))) ?? null));
    const output =
      '<member><OutputKey>RealmgateBreakGlassFunction1A2B</OutputKey><OutputValue>the-bootstrap</OutputValue></member>';
    response.end(
      `<DescribeStacksResponse><DescribeStacksResult><Stacks><member><Outputs>${output}</Outputs></member></Stacks></DescribeStacksResult></DescribeStacksResponse>`,
    );
  });
  const AWS_ENDPOINT_URL = urlOf(await listen(aws));
  const { code, stdout, output } = await launch(
    process.execPath,
    [CLI, 'recover-root', '--stack', 'Realmgate', '--json'],
    { env: { AWS_ENDPOINT_URL, ...env } },
  ).ended;
  await close(aws);
  expect(code, output).toBe(0);
  return JSON.parse(stdout).password;
}

test('Nobody can open or change an object', async () => {
  const { admin, rep } = await team();
  await rep.make('a/1');
  await rep.patch('security/a/1?force=true', { owningUser: 'heir.User', owningGroups: [], update: 'none' });
  expect((await admin.all('findings')).map(({ target }) => target)).toEqual(['objects/a/1']);
  await undoLast(admin, 'objects/a/1');
  expect(await rep.may('update', 'a/1')).toBe(true);
});

test('A group or user was deleted by mistake', async () => {
  const { admin, rep } = await team();
  await admin.make('a/1', { owningGroups: ['Sales'] });
  for (const target of ['groups/Sales', 'users/rep']) await admin.delete(target);
  for (const target of ['groups/Sales', 'users/rep']) await undoLast(admin, target);
  expect(await rep.may('update', 'a/1')).toBe(true);
});

test('Many things went wrong at once', async () => {
  const { admin, rep, heir } = await team();
  await rep.make('a/1');
  const to = await moment();
  await admin.patch('', { security: { browse: 'global' } });
  await admin.run({ kind: 'transfer', from: 'rep', to: 'heir' });
  await admin.run({ kind: 'restore', to });
  expect([await heir.may('browse', 'a/1'), (await rep.get('security/a/1')).owningUser]).toEqual([false, 'rep.User']);
});

test('The security of a subtree is a tangle', async () => {
  const { admin, rep } = await team();
  await rep.make('a/1', { browse: 'none' });
  await rep.make('a/1/n/1', { owningGroups: [], update: 'none' });
  await admin.run({ kind: 'reset', path: 'a/1' });
  expect(await rep.may('update', 'a/1/n/1')).toBe(true);
});

test('Someone has left', async () => {
  const { admin, rep, heir } = await team();
  await rep.make('a/1', { owningGroups: [] });
  await admin.patch('users/rep', { disabled: true });
  await admin.run({ kind: 'transfer', from: 'rep', to: 'heir' });
  expect(await heir.may('changeSecurity', 'a/1')).toBe(true);
});

test('Someone has lost their password or TOTP device', async () => {
  const { admin, root, name } = await team();
  await enrolTotp(admin);
  await root.patch(`/logins/${admin.name}`, { password: NEW, rebind: true });
  expect([
    await admin.outcome('GET', 'me'),
    (await (await signIn(stack.url, admin.name, NEW)).in(name).get('me')).administrator,
  ]).toEqual(['401 unauthenticated', true]);
});

test.each([
  [
    'disabled',
    async (root) => (await newLogin(root, 'rival', { root: true })).patch('/logins/admin-Root', { disabled: true }),
  ],
  ['tied to a lost TOTP device', enrolTotp],
  ['gone from Cognito', () => stack.cognito.adminDeleteUser({ UserPoolId: stack.pool, Username: 'admin-root' })],
])('Nobody can sign in as root: it is %s', async (_, lockOut) => {
  const old = await signIn(stack.url, 'admin-Root');
  await lockOut(old);
  await nextSecond();
  const root = await signIn(stack.url, 'admin-Root', await breakGlass(stack, {}));
  expect(await root.lastChange('logins/admin-Root', '/changes')).toMatchObject({
    kind: 'recovered',
    actor: 'break-glass command',
    after: { disabled: false },
  });
  expect(await old.outcome('GET', '/me')).toBe('401 unauthenticated');
  await root.patch('/logins/admin-Root', { password: PASSWORD });
});

const backUp = async () => tableOf(await stack.items());

async function deployOver(existing) {
  const next = await rehearse(platform, { existing });
  onTestFinished(next.stop);
  return next;
}

test('Objects were deleted, or the table is damaged', async () => {
  const { rep } = await team();
  await rep.make('a/1', undefined, { attributes: { name: 'Wanted back' } });
  const table = await backUp();
  await rep.delete('objects/a/1');
  const restored = await deployOver({ table, pool: stack.pool, client: stack.client });
  expect((await rep.at(restored.url).get('objects/a/1')).attributes).toEqual({ name: 'Wanted back' });
});

test('The Cognito users are lost', async () => {
  const world = await team();
  const person = await world.person('person');
  await person.make('a/1');
  const withNewPool = await deployOver({ table: await backUp() });
  await expect(signIn(withNewPool.url, 'admin-Root')).rejects.toThrow('401');
  await breakGlass(withNewPool);
  await (await signIn(withNewPool.url, 'admin-Root')).patch(`/logins/${person.name}`, { password: NEW, rebind: true });
  expect(await (await signIn(withNewPool.url, person.name, NEW)).in(world.name).may('update', 'a/1')).toBe(true);
});

test("One tenant's data is damaged", async () => {
  const [{ root, rep, name }, neighbour] = [await team(), await team()];
  const folder = mkdtempSync(join(tmpdir(), 'realmgate-runbook-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'tenant.jsonl');
  const env = { REALMGATE_URL: stack.url, REALMGATE_TOKEN: root.tokens.accessToken, REALMGATE_CONFIG_DIR: folder };
  const run = async (...args) => (await launch(process.execPath, [CLI, ...args], { env }).ended).code;
  await rep.make('a/1', undefined, { attributes: { name: 'Sound' } });
  expect([await run('export', name, file), statSync(file).mode & 0o777]).toEqual([0, 0o600]);
  await rep.delete('objects/a/1');
  await neighbour.rep.make('a/later');

  expect(await run('load', file, '--as', `${name}-trial`)).toBe(0);
  await root.patch('', { disabled: true });
  expect([
    await run('erase', name),
    await run('erase', name, '--yes'),
    await run('load', file, '--as', name, '--same-people'),
  ]).toEqual([2, 0, 0]);
  expect([(await rep.get('objects/a/1')).attributes.name, await neighbour.rep.may('update', 'a/later')]).toEqual([
    'Sound',
    true,
  ]);
});
