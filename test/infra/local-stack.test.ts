import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { RealmgateClient } from '../../clients/sdk/index.ts';
import { packageFile } from '../../infra/layout.ts';
import { listen } from '../../infra/local/servers.ts';
import { routes } from '../../shared/api/all-routes.ts';
import { routeKey } from '../../shared/api/route.ts';
import { signIn, until } from '../support/client.ts';
import { CLI, LOCAL_ENV, launch, launchLocal, startLocal, whenUp } from '../support/local.ts';
import { descendants, survivorsOf } from '../support/processes.ts';
import { ofType } from '../support/rehearsal.ts';
import { platform } from '../support/stacks.ts';

const scratch = mkdtempSync(join(tmpdir(), 'realmgate-local-'));
afterAll(() => rmSync(scratch, { recursive: true }));

async function leavesNothingBehind(run, signal) {
  const family = descendants(run.child.pid);
  expect(family.map(([, , , name]) => name).join()).toContain('java');
  run.child.kill(signal);
  await until(() => !survivorsOf(family).length, 'the processes to end');
}

async function up(starting) {
  const run = await starting;
  onTestFinished(() => run.stop());
  return run;
}

test('npm start seeds a demo, prints a curl line that works, keeps its data, and stops all that it started', async () => {
  const env = {
    ...LOCAL_ENV,
    REALMGATE_DATA: join(scratch, 'data'),
    REALMGATE_ROOT_PASSWORD: '',
    AWS_PROFILE: 'must-not-be-used',
  };
  const first = await up(whenUp(launch('npm', ['start'], { env, cwd: packageFile('') })));
  const password = /with the password (\S+)/.exec(first.stdout)[1];
  expect(JSON.parse((await launch('sh', ['-c', /^curl .*/m.exec(first.stdout)[0]]).ended).stdout).allowed).toBe(true);
  const seller = (await signIn(first.url, 'sales-east', password)).in('Standard');
  await seller.make('accounts/acme/notes/kept');
  expect(await launchLocal({ env }).ended).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^Process \d+ is using the data .*REALMGATE_DATA[^\n]*\n$/),
  });
  await leavesNothingBehind(first, 'SIGTERM');

  const second = await up(startLocal({ env }));
  const again = seller.at(second.url);
  expect(second.stdout).toContain(password);
  expect(
    (await again.finish(await again.patch('security/accounts/acme?recursive=true', { delete: 'private' }))).changed,
  ).toBe(3);

  const recover = async () =>
    JSON.parse((await launch(process.execPath, [CLI, 'recover-root', '--local', '--json'], { env }).ended).stdout)
      .password;
  await signIn(second.url, 'admin-Root', await recover());
  await leavesNothingBehind(second, 'SIGKILL');
  const whileStopped = await recover();
  const third = await up(startLocal({ env }));
  await signIn(third.url, 'admin-Root', whileStopped);
  await leavesNothingBehind(third, 'SIGINT');
  expect((await third.ended).code).toBe(0);
});

test('--empty leaves the demo out, and a DynamoDB Local that is running spares the need for Java', async () => {
  const env = { AWS_ENDPOINT_URL_DYNAMODB: platform.endpoints.dynamodb, PATH: scratch };
  const { url } = await up(startLocal({ env, args: ['--empty'] }));
  expect(await (await signIn(url, 'admin-Root')).all('/segments')).toEqual([]);
});

test('--json prints one line, whose token, key, table and process are the real ones', async () => {
  const env = { AWS_ENDPOINT_URL_DYNAMODB: platform.endpoints.dynamodb, REALMGATE_ROOT_PASSWORD: '' };
  const run = launchLocal({ env, args: ['--json'] });
  onTestFinished(() => run.child.kill());
  await Promise.race([once(run.child.stdout, 'data'), run.ended]);
  const line = run.stdout;
  const { url, pid, rootPassword, rootToken, key, dynamodb } = JSON.parse(line);
  await signIn(url, 'admin-Root', rootPassword);
  expect((await new RealmgateClient({ url, key }).segment('Standard').settings.get()).name).toBe('Standard');
  expect([pid, dynamodb.endpoint]).toEqual([run.child.pid, platform.endpoints.dynamodb]);

  const root = new RealmgateClient({ url, tokens: { accessToken: rootToken } });
  await root.segment('Standard').users.create({ name: 'invited', email: 'invited@example.com' });
  await until(() => run.stderr.includes('Invitation to invited@example.com'), 'the invitation');
  process.kill(pid);
  expect(await run.ended).toMatchObject({ code: 0, stdout: line });
  expect(line).toMatch(/^.*\n$/);
});

test('a missing Java, a busy port and a bad setting each get one sentence with the remedy', async () => {
  const squatter = createServer();
  onTestFinished(() => squatter.close());
  const cases = [
    [{ PATH: scratch }, /^DynamoDB Local needs Java 17 .*install one/],
    [{ REALMGATE_PORT: `${await listen(squatter)}` }, /^Port \d+ is in use.*REALMGATE_PORT/],
    [{ REALMGATE_PORT: 'eighty' }, /^REALMGATE_PORT must be a number/],
    [{ REALMGATE_ROOT_PASSWORD: 'short' }, /^REALMGATE_ROOT_PASSWORD must have 12/],
  ];
  for (const [env, sentence] of cases) {
    const { code, output } = await launchLocal({ env }).ended;
    expect([code, output.trim().split('\n')]).toEqual([2, [expect.stringMatching(sentence)]]);
  }
});

// SAM itself is not run. This stands in for it: it invokes one function as the template describes it, and notes what it was given.
const FAKE_SAM = `#!${process.execPath}
import('node:fs').then(async (fs) => {
  const args = process.argv.slice(2);
  if (args[0] === '--version') return;
  const file = args[args.indexOf('--template') + 1];
  const template = JSON.parse(fs.readFileSync(file));
  const { Code, Environment } = Object.values(template.Resources).find((each) => each.Properties.Description === 'Realmgate auth').Properties;
  const telemetry = process.env.SAM_CLI_TELEMETRY;
  Object.assign(process.env, Environment.Variables);
  const { handler } = await import(file.replace(/[^/]*$/, Code + '/index.mjs'));
  const body = JSON.stringify({ username: 'admin-Root', password: process.env.REALMGATE_ROOT_PASSWORD });
  const call = (routeKey, headers, body) => handler({ routeKey, headers, rawQueryString: '', requestContext: {}, body }, {});
  const { accessToken } = JSON.parse((await call('POST /v1/auth/login', {}, body)).body);
  // SAM leaves the case of header names as it is.
  const answer = await call('GET /v1/me', { Authorization: 'Bearer ' + accessToken });
  fs.writeFileSync(process.env.REPORT, JSON.stringify({ args, template, telemetry, status: answer.statusCode }));
  process.exit(0);
});`;

test('npm run sam hands SAM a template whose routes, code and environment work against the local services', async () => {
  const bin = mkdtempSync(join(scratch, 'bin'));
  const sam = (PATH) =>
    launch(process.execPath, [packageFile('infra/local/sam.ts')], {
      env: {
        ...LOCAL_ENV,
        REALMGATE_PORT: '3456',
        REALMGATE_DOCKER_BRIDGE: '127.0.0.1',
        REPORT: join(bin, 'report'),
        PATH,
      },
    }).ended;
  expect((await sam(dirname(process.execPath))).stderr).toMatch(/^No working "sam".*npm start/);
  writeFileSync(join(bin, 'sam'), FAKE_SAM, { mode: 0o755 });
  const { code, output } = await sam(bin + delimiter + process.env.PATH);
  expect([code, readdirSync(bin)], output).toEqual([0, ['report', 'sam']]);

  const { args, template, telemetry, status } = JSON.parse(readFileSync(join(bin, 'report'), 'utf8'));
  expect([args.join(' '), telemetry, status]).toEqual([
    expect.stringMatching(/^local start-api --template \S+ --host 127.0.0.1 --port 3456/),
    '0',
    200,
  ]);
  const served = ofType(template, 'AWS::ApiGatewayV2::Route').map(([, route]) => route.Properties.RouteKey);
  expect(served).toEqual(expect.arrayContaining(Object.values(routes).map(routeKey)));
  const referred = [...JSON.stringify(template).matchAll(/"(?:Ref|Fn::GetAtt)":\[?"(\w+)"/g)].map((match) => match[1]);
  expect(referred.filter((id) => !template.Resources[id])).toEqual([]);
});
