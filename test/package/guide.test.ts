// Follows docs/guide.md word for word, with what is committed. It needs the npm registry.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { packageFile } from '../../infra/layout.ts';
import { offlineAws } from '../../infra/local/emulators.ts';
import { steps } from '../support/guide.ts';
import { launch } from '../support/local.ts';

const scratch = mkdtempSync(join(tmpdir(), 'realmgate-guide-'));
const folder = join(scratch, 'helpdesk');
afterAll(() => rmSync(scratch, { recursive: true }));

// The machine's own Node and npm, without the Node 24 and the settings that this project's scripts run with.
const env = {
  ...Object.fromEntries(Object.keys(process.env).flatMap((name) => (name.startsWith('npm_') ? [[name]] : []))),
  ...offlineAws('local'),
  PATH: process.env.PATH.split(delimiter)
    .filter((entry) => !entry.includes('node_modules'))
    .join(delimiter),
  PORT: '0',
};

async function run(cwd, command, ...args) {
  const { code, stdout, output } = await launch(command, args, { cwd, env }).ended;
  expect(code, output).toBe(0);
  return stdout;
}

/** Leaves it running, as the reader does in a terminal of its own, and returns its address. */
async function serve(command) {
  const server = launch('sh', ['-ec', command], { cwd: folder, env, detached: true });
  const address = () => /The helpdesk is at (\S+)\n/.exec(server.stdout)?.[1];
  const up = new Promise((resolve) => server.child.stdout.on('data', () => address() && resolve()));
  expect((await Promise.race([up, server.ended]))?.output).toBeUndefined();
  onTestFinished(async () => {
    process.kill(-server.child.pid, 'SIGINT');
    await server.ended;
  });
  return address();
}

/** The guide writes … for what differs from run to run. */
const anyFor = (_, value) => (value === '…' ? expect.any(String) : value);

test("the guide, followed in an empty folder, gives a helpdesk that answers, and ends with the example's tests passing", async () => {
  mkdirSync(folder);
  await run(scratch, 'git', 'clone', '--quiet', packageFile(''), 'clone');
  await run(join(scratch, 'clone'), 'npm', 'pack', '--pack-destination', folder);

  let [url, printed, compared] = ['', '', 0];
  for (const { file, language, code } of steps) {
    if (file) writeFileSync(join(folder, file), code);
    else if (language === 'json') {
      expect(JSON.parse(printed)).toEqual(JSON.parse(code, anyFor));
      compared++;
    } else if (code.includes('server.ts')) url = await serve(code);
    else printed = await run(folder, 'sh', '-ec', code.replaceAll('http://127.0.0.1:8080', url));
  }
  expect([compared, /^(?:#|ℹ) pass (\d+)/m.exec(printed)?.[1]]).toEqual([1, '7']);

  // tsx checks no types, and the reader's editor will.
  const flags = '--strict --noEmit --skipLibCheck --allowImportingTsExtensions --module nodenext --types node'.split(
    ' ',
  );
  const [tsc, types] = ['typescript/bin/tsc', '@types'].map((path) => packageFile(`node_modules/${path}`));
  await run(folder, process.execPath, tsc, ...flags, '--typeRoots', types, ...steps.flatMap(({ file }) => file ?? []));
});
