import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { close, listen, urlOf } from '../../infra/local/servers.ts';
import { fresh, moment, pathsOf } from '../support/client.ts';
import { CLI, launch } from '../support/local.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { segment, shared, temporaryPassword } from '../support/stacks.ts';

const scratch = mkdtempSync(join(tmpdir(), 'realmgate-cli-'));
const config = join(scratch, 'config');
const run = (args, { env, ...options } = {}) =>
  launch(process.execPath, [CLI, ...args], { env: { REALMGATE_CONFIG_DIR: config, ...env }, ...options }).ended;
const json = async (...args) => JSON.parse((await run([...args, '--json'])).stdout);
let world;

beforeAll(async () => {
  world = await segment({ adminsCreateLogins: true, groups: { Sales: [] }, people: { rep: { groups: ['Sales'] } } });
  await world.admin.make('docs/a', { owningGroups: ['Sales'] }, { attributes: { name: '営業\u001b[2J\nnext' } });
  await world.admin.make('docs/b');
  expect((await run(['login', world.admin.name, '--url', shared.url], { input: `${PASSWORD}\n` })).code).toBe(0);
});
afterAll(() => rmSync(scratch, { recursive: true }));

test("saved tokens are their owner's alone, hold no password, and go to no other address", async () => {
  const file = join(config, 'session.json');
  expect([
    statSync(file).mode & 0o777,
    statSync(config).mode & 0o777,
    readFileSync(file, 'utf8').includes(PASSWORD),
  ]).toEqual([0o600, 0o700, false]);
  expect(await json('whoami')).toMatchObject({ login: world.admin.name, roles: [{ segment: world.name }] });
  expect(await run(['whoami', '--url', shared.url.replace('127.0.0.1', 'localhost')])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not signed in'),
  });
});

test('login answers a challenge from standard input, and logout forgets the tokens', async () => {
  const { name } = await world.root.post('/logins', { name: fresh('invited'), email: 'invited@example.com' });
  const env = { REALMGATE_CONFIG_DIR: join(scratch, 'other'), REALMGATE_URL: shared.url };
  expect((await run(['login', name, '--password', PASSWORD], { env })).code).toBe(2);
  expect((await run(['login', name], { env, input: `${await temporaryPassword(name)}\n${PASSWORD}\n` })).code).toBe(0);
  expect([(await run(['logout'], { env })).code, (await run(['whoami'], { env })).code]).toEqual([0, 2]);
});

test('check prints the explanation, and exits with 0, 1 or 2', async () => {
  expect(await run(['check', 'update', 'docs/a', '-p', 'rep'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^rep may update docs\/a: .*rep is in Sales\.\n$/),
  });
  expect(await run(['check', 'update', 'docs/b', '-p', 'rep'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('may not'),
  });
  expect((await run(['check', 'browse', '{"owningUser":"rep.User","owningGroups":[]}'])).code).toBe(1);
  for (const args of [
    ['fly', 'docs/a'],
    ['browse'],
    ['browse', 'docs'],
    ['browse', '{'],
    ['browse', 'docs/a', '-s', 'Elsewhere'],
  ]) {
    expect(await run(['check', ...args])).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.not.stringContaining('    at '),
    });
  }
  expect((await json('check', 'browse', 'docs')).error.code).toBe('invalid_request');
});

test("ls and who print tables in which users' text stays text, or JSON", async () => {
  const { stdout } = await run(['ls', 'docs']);
  expect(stdout.split('\n').map((line) => line.split(/ {2,}/).slice(0, 2))).toEqual([
    ['PATH', 'NAME'],
    ['docs/a', '営業\\u001b[2J\\u000anext'],
    ['docs/b', `${world.admin.name}.User`],
    [''],
  ]);
  expect((await json('ls', 'docs')).items[0].attributes.name).toBe('営業\u001b[2J\nnext');
  const limited = await run(['ls', 'docs', '--limit', '1', '--json']);
  expect([pathsOf(JSON.parse(limited.stdout).items), limited.stderr]).toEqual([
    ['docs/a'],
    expect.stringContaining('There are more'),
  ]);
  expect((await run(['ls'])).stdout).toBe('COLLECTION\ncontacts\ndocs\nhomes\n');
  expect((await run(['who', 'docs/a', '--action', 'update'])).stdout).toMatch(/^rep +Sales$/m);
});

test('changes, undo and restore take a mistake back', async () => {
  const to = await moment();
  await world.admin.patch('users/rep', { groups: [] });
  expect((await run(['changes', '--target', 'users/rep', '--since', '5m'])).stdout).toContain('groups: [Sales] → []');
  const [{ id }] = (await json('changes', '--limit', '1')).items;
  expect((await run(['undo', id, '--dry-run'])).stdout).toMatch(/rep +gains +the owners Sales/);
  expect([
    await world.rep.may('browse', 'docs/a'),
    (await run(['undo', id])).code,
    await world.rep.may('browse', 'docs/a'),
  ]).toEqual([false, 0, true]);
  expect(await run(['undo', id])).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') });
  await world.admin.delete('groups/Sales');
  expect((await json('restore', to, '--dry-run')).impact.gained).toHaveLength(1);
  expect([(await run(['restore', to])).stdout, await world.rep.may('browse', 'docs/a')]).toEqual([
    expect.stringContaining('1 changed, 0 skipped'),
    true,
  ]);
});

test('import has a dry run, reports bad lines, and never prints a password', async () => {
  const name = fresh('new');
  const input = `name;password;groups\n${name};${PASSWORD};Sales\n`;
  const runs = [
    await run(['import', '-', '--dry-run'], { input }),
    await run(['import', '-', '--json', '--dry-run'], { input }),
    await run(['import', '-'], { input: `${input}a/b;;\n` }),
  ];
  expect(await world.admin.outcome('GET', `users/${name}`)).toBe('404 not_found');
  runs.push(await run(['import', '-'], { input }), await run(['import', join(scratch, 'none.csv')]));
  expect(runs.map(({ code }) => code)).toEqual([0, 0, 2, 0, 2]);
  expect([runs[2].stderr, runs[3].stdout]).toEqual([
    expect.stringContaining('Error, line 3'),
    '1 created, 0 updated, 0 unchanged.\n',
  ]);
  expect(runs.map(({ output }) => output).join()).not.toContain(PASSWORD);
});

test('every command has help with an example', async () => {
  const commands = [
    'dev',
    'login',
    'logout',
    'whoami',
    'check',
    'ls',
    'who',
    'changes',
    'undo',
    'restore',
    'import',
    'recover-root',
    'apply',
    'test',
  ];
  for (const name of commands)
    expect(await run([name, '--help'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(new RegExp(`Example:\n.*realmgate ${name}`)),
    });
});

test('an address where something else answers is an error, not a denial', async () => {
  const stranger = createServer((_, response) => response.end('<html>'));
  const url = urlOf(await listen(stranger));
  const outcome = await run(['check', 'browse', 'docs/a', '-s', 'S', '--url', url], {
    env: { REALMGATE_TOKEN: 'x' },
  }).finally(() => close(stranger));
  expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining('Check the address') });
});

test('root makes an application and its key, and the key stands in for signing in until it is ended', async () => {
  const [name, place] = [fresh('app'), { REALMGATE_URL: shared.url }];
  const asRoot = (...args) =>
    run(['applications', ...args], { env: { ...place, REALMGATE_TOKEN: world.root.tokens.accessToken } });
  expect((await asRoot('create', name, '--access', 'decide')).stderr).toContain('--all-segments');
  await asRoot('create', name, '--access', 'decide', '--segments', world.name);
  const key = (await asRoot('add-key', name)).stdout;
  const asApp = (...args) => run([...args, '--segment', world.name], { env: { ...place, REALMGATE_KEY: key } });
  const ask = async () => (await asApp('check', 'browse', 'homes/rep', '--principal', 'rep')).code;
  expect([await ask(), (await asApp('whoami')).stdout]).toEqual([
    0,
    expect.stringContaining(`The application ${name}`),
  ]);
  await asRoot('update', name, '--disable');
  expect(await ask()).toBe(2);
  await asRoot('update', name, '--enable', '--access', 'manage');
  await world.admin.post('users', { name: 'idp|1', external: true });
  expect((await asApp('erase-person', 'idp|1', '--yes')).stdout).toContain('is erased');

  const listed = await asRoot('list', '--json');
  await asRoot('delete-key', name, JSON.parse(listed.stdout).items.find((each) => each.name === name).keys[0].id);
  const refused = await asApp('whoami');
  expect([refused.code, (listed.output + refused.output).includes(key.trim())]).toEqual([2, false]);
  expect((await asRoot('delete', name)).code).toBe(0);
});

test('share, paths and policy work on one record, with a preview first', async () => {
  const { name, root } = await segment({ people: { guest: {} } });
  await root.make('docs/a');
  const env = { REALMGATE_URL: shared.url, REALMGATE_TOKEN: root.tokens.accessToken, REALMGATE_SEGMENT: name };
  const say = async (args, input) => (await run(args, { env, input })).stdout;
  const seen = () => say(['paths', 'docs', '--principal', 'guest']);
  expect([await say(['share', 'docs/a', 'guest', '--dry-run']), await seen()]).toEqual([
    expect.stringContaining('guest'),
    'Nothing.\n',
  ]);
  await say(['share', 'docs/a', 'guest']);
  expect(await seen()).toBe('PATH\ndocs/a\n');
  const collections = { docs: { actions: { browse: { only: ['Administrators'] } } } };
  await say(['policy', 'set', '-'], JSON.stringify({ collections }));
  expect([JSON.parse(await say(['policy', 'get'])), await seen()]).toEqual([{ collections, version: 1 }, 'Nothing.\n']);
});
