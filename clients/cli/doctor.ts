import { randomBytes } from 'node:crypto';
import type { Command } from 'commander';
import { SetupError } from '../../infra/local/errors.ts';
import type { Result } from '../doctor/examine.ts';
import { addCommand, count } from './commands.ts';
import { addressFor, connect, type Globals } from './context.ts';
import { printJson, say, warn } from './terminal.ts';

const LONGEST_WAIT = 86_400;

async function doctor(options: Globals & { origin?: string; wait: number }): Promise<void> {
  const { origin, wait, json } = options;
  if (origin !== undefined && !(URL.canParse(origin) && new URL(origin).origin === origin))
    throw new SetupError('--origin must be written as a browser sends it, such as https://app.example.com.');
  if (wait > LONGEST_WAIT) throw new SetupError(`--wait must be at most ${LONGEST_WAIT} seconds.`);
  const root = connect(options);
  if (process.env.REALMGATE_KEY || !(await root.me()).root)
    throw new SetupError('Only root can run the doctor: run "realmgate login admin-Root", without REALMGATE_KEY.');

  // It brings the schemas of all routes with it, which the other commands should not have to load.
  const { examine } = await import('../doctor/examine.ts');
  const name = `doctor-${randomBytes(8).toString('hex')}`;
  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => {
      warn(`Stopping after this check, and erasing ${name}.`);
      interruption.abort();
    });

  const results: Result[] = [];
  const onResult = (result: Result): void => {
    results.push(result);
    if (!json) say(`${result.status.padEnd(7)}  ${result.check.padEnd(10)}  ${result.detail}`);
  };
  await examine(
    { url: addressFor(options), root, name, origin, waitSeconds: wait, fetch },
    onResult,
    interruption.signal,
  );

  const failed = results.some(({ status }) => status === 'failed');
  const { aborted } = interruption.signal;
  if (json) printJson({ ok: !failed && !aborted, segment: name, results });
  process.exitCode = aborted ? 2 : Number(failed);
}

export function addDoctorCommand(program: Command): void {
  addCommand(
    program,
    'doctor',
    'as root, try in a scratch segment what Realmgate assumes of AWS; exits with 1 if a check fails',
    'realmgate doctor --origin https://app.example.com',
    doctor,
  )
    .option('--origin <origin>', 'also check that a browser on this site may call the API')
    .option('--wait <seconds>', 'how long a job may take', count, 60);
}
