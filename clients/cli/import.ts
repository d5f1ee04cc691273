import { readFile, stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { SetupError } from '../../infra/local/errors.ts';
import type { Remark } from '../import/lines.ts';
import { FILE_TOO_LARGE, MOST_FILE_BYTES, parsePeople } from '../import/parse.ts';
import { planImport } from '../import/plan.ts';
import { runImport } from '../import/run.ts';
import type { Step } from '../import/steps.ts';
import { addCommand } from './commands.ts';
import { connect, enter, type Globals, PATIENT_RETRIES } from './context.ts';
import { printJson, printTable, say, warn, withProgress } from './terminal.ts';

async function bytesOf(file: string): Promise<Uint8Array> {
  if (file === '-') return buffer(process.stdin);
  const unreadable = (error: NodeJS.ErrnoException): never => {
    throw new SetupError(`${file} cannot be read (${error.code}): check the path.`);
  };
  if ((await stat(file).catch(unreadable)).size > MOST_FILE_BYTES) throw new SetupError(FILE_TOO_LARGE);
  return readFile(file).catch(unreadable);
}

/** What may be shown of a step, which is all but the password. */
function shown(step: Step): Record<string, unknown> {
  const { line, kind, name, action } = step;
  if (step.kind !== 'user') return { line, kind, name, action };
  const { login, email, primaryGroup, groups, password } = step.fields;
  return {
    line,
    kind,
    name,
    action,
    login,
    email,
    primaryGroup,
    groups,
    contact: step.attributes ?? step.contact?.path,
    setsPassword: password !== undefined,
  };
}

function tell(label: string, remarks: Remark[]): void {
  for (const { line, message } of remarks) warn(`${label}${line ? `, line ${line}` : ''}: ${message}`);
}

async function importPeople(
  file: string,
  options: Globals & { dryRun?: boolean; createGroups?: boolean; encoding?: string },
): Promise<void> {
  const parsed = parsePeople(await bytesOf(file), options);
  const client = connect(options, PATIENT_RETRIES);
  const target = { client, segment: await enter(options, client), createGroups: options.createGroups };
  const plan = await withProgress((show) =>
    planImport({ ...target, onProgress: (done, total) => show(`Checked ${done} of ${total}`) }, parsed),
  );
  const runs = !options.dryRun && plan.errors.length === 0;
  const result = runs
    ? await withProgress((show) =>
        runImport({ ...target, onProgress: (done, total) => show(`Imported ${done} of ${total}`) }, plan),
      )
    : undefined;
  const { errors } = result ?? plan;
  if (errors.length) process.exitCode = 2;
  if (options.json)
    return printJson({ dryRun: !!options.dryRun, ...result, steps: plan.steps.map(shown), notes: plan.notes, errors });

  tell('Note', plan.notes);
  tell('Error', errors);
  if (result)
    say(
      `${result.created} created, ${result.updated} updated, ${result.unchanged} unchanged${errors.length ? `, ${errors.length} failed. Run it again once the causes are mended` : ''}.`,
    );
  else if (errors.length) warn('Nothing was imported.');
  else {
    const detail = (step: Step): unknown[] =>
      step.kind === 'user'
        ? [step.attributes?.name, step.fields.email, step.fields.primaryGroup, step.fields.groups?.join(', ')]
        : [];
    printTable(
      ['LINE', 'WOULD', 'KIND', 'NAME', 'FULL NAME', 'EMAIL', 'PRIMARY GROUP', 'GROUPS'],
      plan.steps.map((step) => [step.line, step.action, step.kind, step.name, ...detail(step)]),
      '',
    );
    say('This was a dry run: nothing was written.');
  }
}

export function addImportCommand(program: Command): void {
  addCommand(
    program,
    'import',
    "import people from CSV or from openCRX's line formats; it can be run again",
    'realmgate import people.csv --dry-run',
    importPeople,
  )
    .argument('<file>', '"-" reads standard input')
    .option('--dry-run', 'check the file and show what would be done')
    .option('--create-groups', 'create the groups that do not exist')
    .option('--encoding <name>', 'of a file that is neither Unicode nor Windows-1252, such as windows-1250');
}
