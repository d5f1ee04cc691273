import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { expect, onTestFinished, test } from 'vitest';
import { RealmgateClient } from '../../clients/sdk/index.ts';
import { startRealmgate } from '../../clients/testing/index.ts';
import { packageFile } from '../../infra/layout.ts';
import { until } from '../support/client.ts';
import { launch } from '../support/local.ts';
import { descendants, survivorsOf } from '../support/processes.ts';

const node = (type, program, env) =>
  launch(process.execPath, [`--input-type=${type}`, '-e', program], { cwd: packageFile(''), env });

test('it starts empty, gives root, a key for sign-up and its table, and stop ends all that it started', async () => {
  const lines = [];
  const { url, root, key, dynamodb, stop } = await startRealmgate({ log: (line) => lines.push(line) });
  onTestFinished(stop);
  expect(await root.segments.list().all()).toEqual([]);

  const backEnd = new RealmgateClient({ url, key });
  await backEnd.segments.create({ name: 'acme' });
  await backEnd.segment('acme').users.create({ name: 'ann', external: true });
  expect(await backEnd.segment('acme').may('create', 'tickets', { principal: 'ann' })).toBe(true);
  const { table, ...connection } = dynamodb;
  expect((await new DynamoDB(connection).scan({ TableName: table })).Count).toBeGreaterThan(0);

  expect(lines).toEqual([]);
  await root.segment('acme').users.create({ name: 'bob', email: 'bob@example.com' });
  await until(() => lines.some((line) => line.startsWith('Invitation to bob@example.com')), 'the invitation');

  const family = descendants(process.pid);
  expect(family.map(([, , , name]) => name)).toContain('java');
  await Promise.all([stop(), stop()]);
  expect(survivorsOf(family)).toEqual([]);
});

test.each([
  ['module', 'await import'],
  ['commonjs', 'require'],
])(
  "as %s it is quiet, throws the SDK's own errors, and ends with a program that never stops it",
  async (type, load) => {
    const run = node(
      type,
      `(async () => {
      const { root } = await (${load}('realmgate/testing')).startRealmgate();
      const error = await root.subjects.get('nobody').catch((error) => error);
      const alive = setInterval(() => {}, 1000);
      process.on('SIGUSR2', () => clearInterval(alive));
      console.log((${load}('realmgate/client')).isRealmgateError(error, 'not_found'));
    })();`,
      { REALMGATE_PORT: 'eighty', REALMGATE_ROOT_PASSWORD: 'short' },
    );
    onTestFinished(() => run.child.kill());
    await Promise.race([once(run.child.stdout, 'data'), run.ended]);
    const family = descendants(run.child.pid);
    run.child.kill(type === 'module' ? 'SIGUSR2' : 'SIGKILL');
    expect((await run.ended).output).toBe('true\n');
    expect(family.map(([, , , name]) => name)).toContain('java');
    await until(() => !survivorsOf(family).length, 'the processes to end');
  },
);

test('the tests that the testing page shows pass as they are written', async () => {
  const page = readFileSync(packageFile('docs/testing.md'), 'utf8');
  const programs = [...page.matchAll(/^```js\n(.*?)^```/gms)].map((match) => match[1]);
  expect(programs).toHaveLength(2);
  for (const program of programs) {
    const { code, output } = await node('module', program).ended;
    expect([code, output], output).toEqual([0, expect.stringMatching(/ pass 1$/m)]);
  }
});

test('without Java it says what to install, and a misspelt option is refused', async () => {
  const program = `await (await import('realmgate/testing')).startRealmgate().catch((error) => console.log(error.message));`;
  expect((await node('module', program, { PATH: packageFile('docs') }).ended).output).toMatch(
    /^Realmgate did not start. DynamoDB Local needs Java 17 [^\n]*\n$/,
  );
  await expect(startRealmgate({ prot: 1 })).rejects.toThrow(/prot/);
});
