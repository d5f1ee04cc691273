import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { parsePeople } from '../../clients/import/parse.ts';
import { planImport } from '../../clients/import/plan.ts';
import { runImport } from '../../clients/import/run.ts';
import { fresh, namesOf, range } from '../support/client.ts';
import { CLI, launch } from '../support/local.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { hasRelease, releaseBuild } from '../support/release.ts';
import { clientOf } from '../support/sdk.ts';
import { segment, shared } from '../support/stacks.ts';
import { workbook } from './import-workbooks.ts';

const config = mkdtempSync(join(tmpdir(), 'realmgate-import-'));
afterAll(() => rmSync(config, { recursive: true }));

function command(api, input, args = [], cli = CLI) {
  const env = { REALMGATE_URL: shared.url, REALMGATE_TOKEN: api.tokens.accessToken, REALMGATE_CONFIG_DIR: config };
  return launch(process.execPath, [cli, 'import', '-', '-s', api.segment, ...args], { env, input }).ended;
}

async function importing(api, lines, { fetch, ...options } = {}) {
  const client = clientOf(api, fetch && { fetch });
  const target = { client, segment: client.segment(api.segment), external: true, createGroups: true, ...options };
  const plan = await planImport(target, parsePeople(Buffer.from(lines.join('\n')), target));
  return plan.errors.length ? plan : { ...plan, ...(await runImport(target, plan)) };
}

const messagesOf = ({ errors }) => errors.map(({ message }) => message).join(' ');

test('the inactive are left out or disabled, the dry run shows it, and no import enables them again', async () => {
  const world = await segment({ adminsCreateLogins: true });
  const { admin } = world;
  const [leaver, never] = [await world.person('leaver'), fresh('never')];
  const file = (enabled) => `SamAccountName,Room,Enabled,Groups\n${leaver.name},1,${enabled},\n${never},2,False,Gone`;
  const dry = await command(admin, file('False'), ['--dry-run', '--create-groups']);
  expect(dry.stdout).toMatch(new RegExp(`disable +user +${leaver.name}\n3 +skip +user +${never}`));
  expect(dry.stderr).toContain(
    'SamAccountName  name\nEnabled         enabled\nGroups          groups\nLeft out: Room\n',
  );
  expect(await leaver.outcome('GET', 'me')).toBe('200');

  expect(await command(admin, file('False'), ['--create-groups'])).toMatchObject({
    code: 0,
    stdout: '0 created, 0 updated, 0 unchanged, 1 disabled, 1 left out as inactive.\n',
    stderr: expect.stringContaining(`${never} is inactive ("Enabled" is "False") and is left out`),
  });
  expect((await importing(admin, [file('True')], { external: false })).notes[0].message).toContain('stays so');
  expect([
    await leaver.outcome('GET', 'me'),
    await admin.outcome('GET', `users/${never}`),
    await admin.outcome('GET', 'groups/Gone'),
  ]).toEqual(['403 no_role', '404 not_found', '404 not_found']);
  expect(messagesOf(await importing(admin, ['name,enabled', `${admin.name},no`], { external: false }))).toContain(
    'marks you',
  );
});

test('two distinguished names never become one group, in one file or in two', async () => {
  const { admin } = await segment();
  const [east, west] = ['East', 'West'].map((unit) => `CN=Desk,OU=${unit},DC=example,DC=org`);
  const lines = ['uid;memberOf', `a;${east}`, `b;${west}`, `c;${east.toLowerCase().replaceAll(',', ', ')}`];
  expect((await importing(admin, lines)).errors).toMatchObject([{ line: 3, remedy: { key: west } }]);
  expect(await importing(admin, lines.toSpliced(2, 1))).toMatchObject({ created: 3, errors: [] });
  expect(messagesOf(await importing(admin, [lines[0], lines[2]]))).toContain('both would become the group Desk');
  expect(await importing(admin, lines, { mapGroup: [[west.toUpperCase(), 'Desk West']] })).toMatchObject({
    created: 2,
    unchanged: 2,
  });
  const groupsOf = async (name) => (await admin.get(`users/${name}`)).groups;
  expect(await Promise.all(['a', 'b', 'c'].map(groupsOf))).toEqual([['Desk'], ['Desk West'], ['Desk']]);
});

test("a directory's group becomes no built-in or personal one unless it is mapped", async () => {
  const { admin } = await segment();
  const builtIn = 'CN=Administrators,CN=Builtin,DC=example,DC=org';
  for (const lines of [
    ['name;groups', `a;${builtIn}`],
    ['name;primary group', 'a;CN=public,DC=example'],
    ['name;groups', `a;CN=${admin.name}.Group,DC=example`],
    ['sAMAccountName;groups', 'a;Administrators'],
    ['name;memberOf', 'a;Administrators'],
    ['name;cognito:groups', 'a;["Administrators"]'],
  ])
    expect(messagesOf(await importing(admin, lines))).toContain('by its name alone');

  const input = `name;groups;primary group\na;${builtIn};CN=Domain Users,CN=Users,DC=example`;
  expect(await command(admin, input, ['--external'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`--map-group "${builtIn}=Name"`),
  });
  expect((await command(admin, input, ['--external', '--map-group', `${builtIn}=`])).code).toBe(0);
  expect(await admin.get('users/a')).toMatchObject({ groups: [], primaryGroup: 'a.Group' });
  await importing(admin, [input], { mapGroup: [[builtIn, 'Administrators']] });
  expect((await admin.get('users/a')).groups).toEqual(['Administrators']);
});

test('people who sign in elsewhere get no login, and are never mixed up with anyone else', async () => {
  const { admin, root } = await segment();
  const name = fresh('idp|aB');
  const header = ['user_id', 'email', 'password'];
  const input = workbook({ People: [header, [name, 'gate@example.org', PASSWORD]] });
  expect(JSON.parse((await command(admin, input, ['--external', '--json'])).stdout)).toMatchObject({
    created: 1,
    invitations: 0,
  });
  const user = await admin.get(`users/${name}`);
  expect([
    user.external,
    (await admin.get(`objects/${user.contact}`)).attributes.email,
    await root.outcome('GET', `/logins/${name}`),
  ]).toEqual([true, 'gate@example.org', '404 not_found']);

  expect(messagesOf(await importing(admin, ['name', name.toLowerCase()]))).toContain('another spelling');
  expect(messagesOf(await importing(admin, ['name', name], { external: false }))).toContain('signs in elsewhere');
  expect(messagesOf(await importing(admin, ['name', admin.name]))).toContain('has a login here');
  expect(messagesOf(await importing(admin, ['name', 'Users']))).toContain('name of a group');
  await admin.delete(`users/${name}`);
  expect(await importing(admin, ['name', name])).toMatchObject({ created: 0, unchanged: 1 });
});

test('a word for an empty cell is no group for strangers to share', async () => {
  const { admin } = await segment();
  expect(await importing(admin, ['name,groups,primary group', 'a,NULL,None'])).toMatchObject({ created: 1 });
  expect(await admin.get('users/a')).toMatchObject({ groups: [], primaryGroup: 'a.Group' });
});

test('each external person costs two requests, and each is reported as progress', async () => {
  const { admin } = await segment();
  const cost = async (count) => {
    const seen = { requests: 0, progress: 0 };
    await importing(admin, ['name', ...range(count).map(() => fresh('p'))], {
      fetch: (...request) => ++seen.requests && fetch(...request),
      onProgress: () => seen.progress++,
    });
    return seen;
  };
  const [few, more] = [await cost(2), await cost(12)];
  expect([more.requests - few.requests, more.progress]).toEqual([20, 24]);
});

test('a user who bears a name from a column that was passed over is not made a second time', async () => {
  const { admin } = await segment();
  await importing(admin, ['name', 'Gate House']);
  expect(messagesOf(await importing(admin, ['name,email', 'Gate House,gate@example.org']))).toContain('in doubt');
});

test('the invitations are counted before any is sent, and a refusal names the option that mends it', async () => {
  const { admin } = await segment({ adminsCreateLogins: true });
  const lines = ['name,password', `${fresh('a')}@example.org,****`, `${fresh('b')}@example.org,${PASSWORD}`];
  expect((await command(admin, lines.join('\n'), ['--dry-run'])).stderr).toMatch(
    /sends 1 invitation by mail.*daily quota of 50/,
  );
  for (const [input, args, remedy] of [
    [Buffer.from('name\n\x8e\xf3\x95\x74', 'latin1'), [], '--encoding'],
    ['user,uid\na,b', [], '--map "user=name"'],
    ['name,status\na,$(Q3)', [], "--map-status '$(Q3)=inactive'"],
    ['name\na', ['--map', 'name=nickname'], 'The fields are: name, login'],
  ])
    expect(await command(admin, input, args)).toMatchObject({ code: 2, stderr: expect.stringContaining(remedy) });
  expect(namesOf(await admin.all('users'))).toEqual([admin.name]);
});

test.runIf(hasRelease)(
  'files that the first release read rightly give the same steps',
  async () => {
    const { root } = await segment({ groups: { Sales: [], 'R, D': [], 'CN=Old': [] } });
    const [a, b] = [fresh('a'), fresh('b')];
    const files = [
      `name,email,full name,primary group,groups,tz,Room\n${a},a@example.org,Gate House,Sales,"Administrators, Users",UTC,1\n${b},b@example.org,,,"R, D",,`,
      `Staff\n\nName;Login;Password;Member of\nGate House;${a};${PASSWORD};CN=Old`,
      `Name,SamAccountName,UserPrincipalName,GivenName,Surname,mail,Enabled,State\nGate House,${a},x@example.org,G,H,a@example.org,True,Ohio`,
      `name,first name,email,Manager email,MFA status\n${a},Gate,a@example.org,boss@example.org,disabled`,
      Buffer.from(`User ID\tLogin\tDisplay name\tE-Mail\n1007\t${a}\tBüro Süd\ta@example.org`, 'latin1'),
      `Subject;${a};Made up\nPrincipal;${a};-;${a};Users\nUser;${a};gate;Gate House;Sales;${PASSWORD};Administrators`,
    ];
    const released = join(releaseBuild(), 'cli/main.mjs');
    for (const file of files) {
      const [before, now] = await Promise.all(
        [released, CLI].map(async (cli) =>
          JSON.parse((await command(root, file, ['--dry-run', '--json'], cli)).stdout),
        ),
      );
      expect([before.errors, now.errors, now.steps]).toEqual([[], [], before.steps]);
    }
  },
  180_000,
);
