import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { judge } from '../../clients/testing/expectations.ts';
import { packageFile } from '../../infra/layout.ts';
import { fresh, namesOf, newApplication, nextSecond, signIn } from '../support/client.ts';
import { CLI, launch } from '../support/local.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { ownStack } from '../support/stacks.ts';

// Applying to all segments must not reach those of other tests.
const stack = ownStack();
const scratch = mkdtempSync(join(tmpdir(), 'realmgate-administration-'));
const page = readFileSync(packageFile('docs/apply.md'), 'utf8');
const [declaration, expectations] = [...page.matchAll(/```json\n(.*?)```/gs)].map(([, text]) => JSON.parse(text));
const [ACCESS, TESTS] = ['access.json', 'access.test.json'].map((name) => join(scratch, name));
let root;
let key;

function run(args, { env, input } = {}) {
  const place = { REALMGATE_CONFIG_DIR: scratch, REALMGATE_URL: stack.url, REALMGATE_KEY: key };
  const words = typeof args === 'string' ? args.split(' ') : args;
  return launch(process.execPath, [CLI, ...words], { env: { ...place, ...env }, input }).ended;
}

async function ok(args, options) {
  const { code, stdout, output } = await run(args, options);
  expect(code, output).toBe(0);
  return stdout;
}

const json = async (line) => JSON.parse(await ok(`${line} --json`));
const refused = (message) => ({ code: 2, stderr: expect.stringContaining(message) });
const tenant = async () => root.in((await root.post('/segments', { name: fresh('Seg') })).name);

beforeAll(async () => {
  root = await signIn(stack.url, 'admin-Root');
  ({ key } = await newApplication(root, 'manage'));
  writeFileSync(ACCESS, JSON.stringify(declaration));
  writeFileSync(TESTS, JSON.stringify(expectations));
});
afterAll(() => rmSync(scratch, { recursive: true }));

test('segments are created, changed and listed', async () => {
  const name = fresh('Seg');
  const said = await ok(`segments create ${name} --ask-password --browse basic`, { input: `${PASSWORD}\n` });
  expect(said).toContain(`admin-${name} can sign in`);
  const admin = (await signIn(stack.url, `admin-${name}`)).in(name);
  expect(await admin.get('')).toMatchObject({ security: { browse: 'basic' }, adminsCreateLogins: false });
  await ok(`segments update ${name} --disable --admins-create-logins`);
  expect(await ok('segments list')).toMatch(new RegExp(`${name} +disabled`));
  expect(await ok(`segments get ${name}`)).toMatch(/^adminsCreateLogins +true$.*^security.browse +basic$/ms);
  expect(await run(`segments update ${name}`)).toMatchObject(refused('Say what to change'));
});

test('groups and users are created, changed, listed and deleted, and a dry run changes nothing', async () => {
  const api = await tenant();
  const s = `-s ${api.segment}`;
  const time = new Date(Date.now() + 86_400_000).toISOString();
  await ok(['groups', 'create', 'Sales, EU', '-s', api.segment]);
  await ok(['groups', 'create', 'Leads', '--member-of', 'Sales, EU', '--final', '--label', 'L', '-s', api.segment]);
  await ok(`users create idp|1 --external --group Leads --group-until Leads=${time} --until ${time} ${s}`);
  expect(await ok(`users list ${s}`)).toContain(`Leads (until ${time})  ${time}`);
  expect(await ok(`users update idp|1 --remove-group Leads --dry-run ${s}`)).toMatch(/idp\|1 +loses +the owners Leads/);
  expect(await ok(`groups delete Leads --dry-run ${s}`)).toContain('loses');
  expect(await ok(`groups members Leads ${s}`)).toMatch(/^idp\|1 +user$/m);
  const relabelled = await json(`users update idp|1 --label Ann ${s}`);
  expect(relabelled).toMatchObject({ activeUntil: time, delegate: false, disabled: false, label: 'Ann' });
  const user = await json(`users update idp|1 --no-until --group-until Leads=never --disable ${s}`);
  expect([user.activeUntil, user.groupsUntil, user.disabled, user.label]).toEqual([undefined, undefined, true, 'Ann']);
  const group = await json(`groups update Leads --join Users ${s}`);
  expect(group).toMatchObject({ memberOf: ['Sales, EU', 'Users'], final: true, label: 'L' });
  expect(await json(`groups update Leads --leave users --no-final ${s}`)).toMatchObject({
    memberOf: ['Sales, EU'],
    final: false,
  });
  expect(await run(`groups update Leads --leave Sales ${s}`)).toMatchObject(refused('not a member of Sales'));
  expect(await run(`users update idp|1 --group-until Leads= ${s}`)).toMatchObject(refused('group=never'));
  expect(await run(`users delete idp|1 --purge ${s}`)).toMatchObject(refused('--yes'));
  expect(namesOf((await json(`groups list --personal ${s}`)).items)).toContain('idp|1.Group');
  await ok(`groups delete Leads ${s}`);
  expect(await ok(`groups list ${s}`)).not.toMatch(/Leads|\.Group/);
  await ok(`users delete idp|1 ${s}`);
  expect(await run(`users get idp|1 ${s}`)).toMatchObject(refused('idp|1'));
});

test('apply shows the difference and who gains, and the service then decides as the test file expects', async () => {
  const api = await tenant();
  const apply = (...flags) => ok(['apply', ACCESS, '-s', api.segment, ...flags]);
  for (const name of ['Auditors', 'Own']) await api.post('groups', { name });
  await api.post('users', { name: 'aud', external: true, groups: ['Auditors'] });
  const preview = await apply('--dry-run');
  expect(preview).toMatch(
    /\+ group Leads\n +memberOf: none → \[Agents\].*--prune: group Own.*aud +gains +browse.* in tickets/s,
  );
  expect(await api.outcome('GET', 'groups/Leads')).toBe('404 not_found');
  expect([await apply(), await apply()]).toEqual([
    expect.stringContaining('Applied to'),
    expect.stringContaining('is as declared'),
  ]);
  expect(JSON.parse(await apply('--prune', '--json')).changes).toMatchObject([{ kind: 'deleted', name: 'Own' }]);

  for (const [name, user] of Object.entries(expectations.users))
    await api.post('users', { name, external: true, ...user });
  const inline = (name) => name && { ...expectations.records[name], parent: inline(expectations.records[name].parent) };
  for (const { principal, record, may = [], mayNot = [] } of expectations.checks) {
    for (const action of [...may, ...mayNot])
      expect(await api.may(action, inline(record), principal)).toBe(may.includes(action));
  }
});

test('apply reaches all segments, and one that fails holds no other back', async () => {
  const [clashing, plain] = [await tenant(), await tenant()];
  await clashing.post('users', { name: 'Night', external: true });
  const input = '{"groups": {"Night": {}}}';
  expect(await run('apply - --all-segments -s acme', { input })).toMatchObject(refused('not both'));
  const { code, stdout } = await run('apply - --all-segments --json', { input });
  expect([code, JSON.parse(stdout).failures]).toMatchObject([
    2,
    [{ segment: clashing.segment, code: 'already_exists' }],
  ]);
  expect(await plain.outcome('GET', 'groups/Night')).toBe('200');
});

test('test needs no server, explains a failure, and exits with 0, 1 or 2', async () => {
  const env = { REALMGATE_URL: 'none', REALMGATE_KEY: '' };
  expect(await ok(['test', TESTS], { env })).toBe('9 passed, 0 failed.\n');
  const checks = [{ principal: 'ann', record: 'ticket', may: ['close'], mayNot: ['browse'], lockedFields: [] }];
  expect(await run('test -', { env, input: JSON.stringify({ ...expectations, declaration, checks }) })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/expected that ann may close ticket.\n +.*only to Leads.*0 passed, 3 failed/s),
  });
  expect(await run('test -', { env, input: JSON.stringify({ ...expectations, check: [] }) })).toMatchObject(
    refused('"check"'),
  );
});

test('a slip in a test file is an error, and never a denial that passes', () => {
  const { ticket } = expectations.records;
  const check = { principal: 'ann', record: 'ticket', mayNot: ['close'] };
  for (const [checked, record, message] of [
    [{ principal: 'anne' }, {}, 'There is no user anne'],
    [{ record: 'tiket' }, {}, 'checks.0.record names tiket'],
    [{ mayNot: ['clos'] }, {}, 'There is no action "clos"'],
    [{ mayNot: [] }, {}, 'checks.0 expects nothing'],
    [{ maynot: [] }, {}, 'cannot hold "maynot"'],
    [{}, { owningGroups: ['Agent'] }, 'records.ticket names Agent'],
    [{}, { owningUser: 'anne.User' }, 'There is no user anne'],
    [{}, { owningUser: 'ann' }, '<principal>.User'],
    [{}, { collection: 'ticKets' }, 'by case alone'],
    [{}, { update: 'nobody' }, 'records.ticket.update must be one of'],
    [{}, { parent: 'ticket' }, 'lead back to it'],
  ]) {
    const file = { records: { ticket: { ...ticket, ...record } }, checks: [{ ...check, ...checked }] };
    expect(() => judge({ ...declaration, users: expectations.users, ...file })).toThrow(message);
  }
  expect(() => judge({ records: {}, checks: [] })).toThrow('nothing would be tested');
});

test('a wrong password, an ended sign-in and a mistyped segment each say what they are', async () => {
  const env = { REALMGATE_KEY: '' };
  const { name } = await root.post('/logins', { name: fresh('second'), password: PASSWORD, root: true });
  expect(await run(`login ${name}`, { env, input: 'not the password\n' })).toMatchObject(refused('password is wrong'));
  await ok(`login ${name}`, { env, input: `${PASSWORD}\n` });
  for (const options of [{ env }, {}]) {
    const { stdout } = await run('users list -s Acmee --json', options);
    expect(JSON.parse(stdout).error).toEqual({ code: 'no_role', message: 'There is no segment named Acmee.' });
  }
  await nextSecond();
  await (await signIn(stack.url, name)).post('/auth/logout');
  expect((await run('whoami', { env })).stderr).toMatch(/^The sign-in has ended.* Run "realmgate login"\.\n$/);
});

test('the commands for segments, users and groups in the docs work as they are written', async () => {
  const lines = readFileSync(packageFile('docs/cli.md'), 'utf8').matchAll(
    /^realmgate ((?:segments|users|groups|check) .*)/gm,
  );
  const outputs = [];
  for (const [, line] of lines) outputs.push(await ok(line));
  expect(outputs.at(-1)).toMatch(/^ann +user$/m);
});
