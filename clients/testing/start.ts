import { fork } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { packageFile } from '../../infra/layout.ts';
import { type DevLine, INSTALL_NOTICE, type LocalTable } from '../../infra/local/dev-output.ts';
import { ROOT_LOGIN } from '../../shared/model/names.ts';
import { requireFunctions, requireOptions } from '../sdk/arguments.ts';
import { RealmgateClient } from '../sdk/index.ts';

export interface StartOptions {
  /** Gets each line that Realmgate would have printed: invitations, warnings and errors. */
  log?(line: string): void;
}

export interface RunningRealmgate {
  url: string;
  /** Signed in as admin-Root. */
  root: RealmgateClient;
  /** The key of the application `testing`, which manages all segments. */
  key: string;
  /** How to reach its table in DynamoDB Local. */
  dynamodb: LocalTable;
  /** Ends its processes and drops its data. It can be called more than once. */
  stop(): Promise<void>;
}

const APPLICATION = 'testing';
const LINES_KEPT = 40;

/** Starts an empty Realmgate in memory, on a free port. It ends with this process at the latest. */
export async function startRealmgate(options: StartOptions = {}): Promise<RunningRealmgate> {
  const { log } = requireOptions('The options', options, ['log']);
  requireFunctions(options, 'log');

  // In a process of its own, the tests' mocks, fake timers and AWS settings cannot reach it, nor it theirs.
  const child = fork(packageFile('dist/cli/main.mjs'), ['dev', '--empty', '--json'], {
    execArgv: [],
    env: {
      ...process.env,
      NODE_OPTIONS: '',
      REALMGATE_PORT: '0',
      REALMGATE_DATA: 'memory',
      REALMGATE_ROOT_PASSWORD: '',
      // A test suite's own DynamoDB settings may name a real endpoint.
      AWS_ENDPOINT_URL_DYNAMODB: '',
    },
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const [stdout, stderr] = [child.stdout as Readable, child.stderr as Readable];
  const handles = [child, child.channel, stdout, stderr] as ({ ref(): void; unref(): void } | undefined)[];
  const lastLines: string[] = [];
  const note = (line: string): void => {
    if (!line.startsWith(INSTALL_NOTICE) && lastLines.push(line) > LINES_KEPT) lastLines.shift();
    if (log) log(line);
    else if (line.startsWith(INSTALL_NOTICE)) process.stderr.write(`${line}\n`);
  };
  createInterface(stderr).on('line', note);
  child.on('error', (error) => note(error.message));
  const ended = Promise.all([
    new Promise((resolve) => child.once('exit', resolve).once('error', resolve)),
    new Promise((resolve) => stderr.once('close', resolve)),
  ]);

  async function stop(): Promise<void> {
    for (const handle of handles) handle?.ref();
    if (child.connected) child.disconnect();
    await ended;
  }

  try {
    const line = await new Promise<string>((resolve, reject) => {
      // A crash prints a line here too, and its cause on standard error.
      createInterface(stdout).once('line', (text) => text.startsWith('{"url"') && resolve(text));
      ended.then(() => reject(new Error(`Realmgate did not start. ${lastLines.join('\n')}`.trim())));
    });
    const { url, rootPassword = '', dynamodb }: DevLine = JSON.parse(line);
    const root = new RealmgateClient({ url });
    await root.login(ROOT_LOGIN, rootPassword);
    await root.applications.create({ name: APPLICATION, access: 'manage', segments: 'all' });
    const { key } = await root.applications.keys.create(APPLICATION);
    // A test run that forgets to stop it still ends.
    for (const handle of handles) handle?.unref();
    return { url, root, key, dynamodb, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
