import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from './errors.ts';
import { freePort, urlOf } from './servers.ts';

const START_MS = 60_000;

export function requireJava(): void {
  const { stderr } = spawnSync('java', ['-version'], { encoding: 'utf8' });
  const version = Number(/version "(?:1\.)?(\d+)/.exec(stderr ?? '')?.[1] ?? 0);
  if (version >= 17) return;
  const found = version ? `this machine has Java ${version}` : 'no working "java" is on the PATH';
  throw new SetupError(
    `DynamoDB Local needs Java 17 or later and ${found}: install one (on Debian, "apt install default-jre-headless"), or set AWS_ENDPOINT_URL_DYNAMODB to a DynamoDB Local that is running.`,
  );
}

/** The package's own launcher cannot turn telemetry off, so only its jar is used. */
function jarFolder(installed: string): string {
  const lib = join(installed, 'lib');
  return join(lib, readdirSync(lib).sort().at(-1) ?? '');
}

/** `started` gets the process at once, so that it can be stopped while it is still starting. Returns the address. */
export async function startDynamoDbLocal(
  installed: string,
  folder: string,
  persistent: boolean,
  started: (java: ChildProcess) => void,
): Promise<string> {
  mkdirSync(folder, { recursive: true });
  const [jars, port] = [jarFolder(installed), await freePort()];
  // It cannot bind to loopback alone. So no web page may call it, and without -sharedDb only our access key finds the data.
  const options = [
    '-port',
    `${port}`,
    '-disableTelemetry',
    '-cors',
    'http://none.invalid',
    ...(persistent ? ['-dbPath', folder] : ['-inMemory']),
  ];
  const java = spawn(
    'java',
    [`-Djava.library.path=${join(jars, 'DynamoDBLocal_lib')}`, '-jar', join(jars, 'DynamoDBLocal.jar'), ...options],
    {
      cwd: folder,
      env: { ...process.env, DDB_LOCAL_TELEMETRY: '0' },
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  started(java);
  let complaints = '';
  java.stderr.on('data', (chunk) => {
    complaints = `${complaints}${chunk}`.slice(-2000);
  });
  for (const deadline = Date.now() + START_MS; java.exitCode === null && Date.now() < deadline; await sleep(100)) {
    if (
      await fetch(urlOf(port)).then(
        (response) => response.text().then(() => true),
        () => false,
      )
    )
      return urlOf(port);
  }
  throw new Error(`DynamoDB Local did not start. ${complaints}`);
}
