import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { SetupError } from '../../infra/local/errors.ts';
import { addCommand, repeated } from './commands.ts';
import { connect, enter, type Globals, PATIENT_RETRIES } from './context.ts';
import { awaitJob } from './recovery.ts';
import { report, requireConsent, warn, withProgress } from './terminal.ts';

function unusable(file: string, use: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw error.syscall ? new SetupError(`${file} cannot be ${use} (${error.code}): check the path.`) : error;
  };
}

/** Written under another name first, so that a failed export never takes the place of a good one. */
async function exportSegment(segment: string, file: string, options: Globals): Promise<void> {
  const result = { lines: 0, disturbed: false };
  const draft = `${file}.${process.pid}.part`;
  await withProgress(async (show) => {
    const text = connect(options, PATIENT_RETRIES).segments.export(segment, {
      onProgress(lines) {
        result.lines = lines;
        show(`Exported ${lines} lines`);
      },
      onDisturbed: () => Object.assign(result, { disturbed: true }),
    });
    await pipeline(text, createWriteStream(draft, { mode: 0o600 }));
    await rename(draft, file);
  })
    .catch(unusable(file, 'written'))
    .finally(() => rm(draft, { force: true }));
  if (result.disturbed)
    warn(
      'Users, groups or security changed during the export, so it may mix two states. For an exact one, disable the segment first.',
    );
  report(options, result, `${segment} is in ${file}: ${result.lines} lines.`);
}

function loginsIn(pairs: string[] = []): Record<string, string> {
  return Object.fromEntries(
    pairs.map((pair) => {
      const cut = pair.lastIndexOf('=');
      if (cut < 1) throw new SetupError(`--login takes "principal=login", and not "${pair}".`);
      return [pair.slice(0, cut), pair.slice(cut + 1)];
    }),
  );
}

async function load(
  file: string,
  options: Globals & { as: string; login?: string[]; samePeople?: boolean; dryRun?: boolean },
): Promise<void> {
  const { as: segment, samePeople, dryRun } = options;
  if (!(await stat(file).catch(unusable(file, 'read'))).isFile())
    throw new SetupError(`${file} is not a file. An export is read several times, so it cannot be a pipe.`);
  const result = await withProgress((show) =>
    connect(options, PATIENT_RETRIES).segments.load(segment, () => createReadStream(file), {
      logins: loginsIn(options.login),
      samePeople,
      dryRun,
      onProgress: ({ step, done, total }) =>
        show(`${step === 'checking' ? 'Checked' : 'Loaded'} ${done} of ${total} lines`),
    }),
  ).catch(unusable(file, 'read'));
  const outcome = dryRun
    ? 'The file is sound. This was a dry run: nothing was written.'
    : `${segment} is loaded and enabled.`;
  report(options, { ...result, dryRun: !!dryRun }, `${result.lines} lines. ${outcome}`);
}

async function erase(segment: string, options: Globals & { yes?: boolean }): Promise<void> {
  await requireConsent(options, `Erase all of ${segment}, and the logins that it manages, for good?`);
  await withProgress((show) =>
    connect(options, PATIENT_RETRIES).segments.erase(segment, {
      onProgress: (removed) => show(`Removed ${removed} items`),
    }),
  );
  report(options, { erased: segment }, `${segment} is erased. Its name stays taken.`);
}

async function erasePerson(principal: string, options: Globals & { yes?: boolean }): Promise<void> {
  const segment = await enter(options);
  await requireConsent(options, `Erase ${principal} in ${segment.name}, with their home and contact, for good?`);
  await awaitJob(segment, await segment.users.erase(principal), options, ({ skipped }) =>
    skipped ? `${principal} is erased, but for what is listed above.` : `${principal} is erased. The name stays taken.`,
  );
}

export function addTenancyCommands(program: Command): void {
  addCommand(
    program,
    'export',
    'write one segment to a file',
    'realmgate export Standard standard.jsonl',
    exportSegment,
  )
    .argument('<segment>')
    .argument('<file>');
  addCommand(
    program,
    'load',
    'make a new segment from an export; it can be run again',
    'realmgate load standard.jsonl --as Copy',
    load,
  )
    .argument('<file>')
    .requiredOption('--as <segment>', 'the name of the new segment')
    .option(
      '--login <principal=login>',
      'this principal is the person who has that login here (root; may be repeated)',
      repeated,
    )
    .option('--same-people', 'a principal whose subject still exists here is that person (root)')
    .option('--dry-run', 'only check the file');
  addCommand(
    program,
    'erase',
    'erase a disabled segment for good, and wait for that',
    'realmgate erase Copy --yes',
    erase,
  )
    .argument('<segment>')
    .option('-y, --yes', 'do not ask first');
  addCommand(
    program,
    'erase-person',
    'erase a person for good, also from the history',
    'realmgate erase-person guest --yes',
    erasePerson,
  )
    .argument('<principal>')
    .option('-y, --yes', 'do not ask first');
}
