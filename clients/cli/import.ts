import { readFile, stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import stringWidth from 'string-width';
import { SetupError } from '../../infra/local/errors.ts';
import { countInvitations, DAILY_MAIL, invitationWarning } from '../import/invitations.ts';
import { MOST_FILE_BYTES, type ParsedFile, type ReadOptions, type Remark } from '../import/lines.ts';
import { FILE_TOO_LARGE, readPeople } from '../import/parse.ts';
import { planImport } from '../import/plan.ts';
import { type ImportResult, runImport } from '../import/run.ts';
import type { ImportTarget, Step } from '../import/steps.ts';
import { addCommand } from './commands.ts';
import { connect, enter, type Globals, PATIENT_RETRIES } from './context.ts';
import { columnMapping, groupMapping, statusMapping, withRemedy } from './import-options.ts';
import { confirmed, inert, printJson, printTable, say, warn, withProgress } from './terminal.ts';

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

function showReading({ columns }: ParsedFile): void {
  if (!columns.length) return;
  const used = columns.filter(({ field, inDoubt }) => field !== 'ignore' || inDoubt);
  const unused = columns.filter((column) => !used.includes(column)).map(({ column }) => column);
  const nameless = !used.some(({ field }) => field === 'name');
  const nameFrom = nameless && ['login', 'email'].find((wanted) => used.some(({ field }) => field === wanted));
  const rows = [
    { column: 'COLUMN', field: 'READ AS' },
    ...used.map(({ column, field, inDoubt }) => ({
      column: inert(column),
      field: inDoubt ? 'in doubt' : field === nameFrom ? `${field} and name` : field,
    })),
  ];
  const width = Math.max(...rows.map(({ column }) => stringWidth(column)));
  for (const { column, field } of rows) warn(`${column}${' '.repeat(width - stringWidth(column))}  ${field}`);
  if (unused.length) warn(`Left out: ${unused.join(', ')}`);
}

const BAR = 24;

function bar(label: string, done: number, total: number): string {
  return `[${'#'.repeat(Math.floor((BAR * done) / total)).padEnd(BAR, '.')}] ${label} ${done} of ${total}`;
}

function summary({ created, updated, unchanged, disabled, skipped, errors }: ImportResult): string {
  const counts = [
    `${created} created, ${updated} updated, ${unchanged} unchanged`,
    disabled && `${disabled} disabled`,
    skipped && `${skipped} left out as inactive`,
    errors.length && `${errors.length} failed. Run it again once the causes are mended`,
  ];
  return `${counts.filter(Boolean).join(', ')}.`;
}

type Options = Globals &
  ReadOptions &
  Pick<ImportTarget, 'createGroups' | 'mapGroup'> & { dryRun?: boolean; yes?: boolean };

async function importPeople(file: string, options: Options): Promise<void> {
  const parsed = await readPeople(await bytesOf(file), options);
  if (!options.json) showReading(parsed);
  const client = connect(options, PATIENT_RETRIES);
  const { createGroups, mapGroup, external } = options;
  const target = { client, segment: await enter(options, client), createGroups, mapGroup, external };
  const plan = await withProgress((show) =>
    planImport({ ...target, onProgress: (done, total) => show(bar('Checked', done, total)) }, parsed),
  );
  const notes = plan.notes.map(withRemedy);
  if (!options.json) tell('Note', notes);
  const invitations = plan.errors.length ? 0 : countInvitations(plan);
  if (invitations) warn(invitationWarning(invitations));
  const runs = !options.dryRun && plan.errors.length === 0;
  if (runs && invitations > DAILY_MAIL && !options.yes && !(await confirmed('Start the import?')))
    throw new SetupError('Nothing was imported.');
  const result = runs
    ? await withProgress((show) =>
        runImport({ ...target, onProgress: (done, total) => show(bar('Imported', done, total)) }, plan),
      )
    : undefined;
  const errors = (result ?? plan).errors.map(withRemedy);
  if (errors.length) process.exitCode = 2;
  if (options.json) {
    const { columns } = parsed;
    return printJson({
      dryRun: !!options.dryRun,
      ...result,
      columns,
      invitations,
      steps: plan.steps.map(shown),
      notes,
      errors,
    });
  }

  tell('Error', errors);
  if (result) say(summary(result));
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
    "import people from CSV, .xlsx or openCRX's line formats; it can be run again",
    'realmgate import people.csv --dry-run',
    importPeople,
  )
    .argument('<file>', '"-" reads standard input')
    .option('--dry-run', 'check the file and show what would be done')
    .option('--create-groups', 'create the groups that do not exist')
    .option('--external', 'the people sign in elsewhere: make no login and send no mail')
    .option('--map <heading=field>', 'say what a column is, or "ignore" it; can be repeated', columnMapping)
    .option(
      '--map-group <group=name>',
      "say which group a directory's group is here; no name leaves it out",
      groupMapping,
    )
    .option('--map-status <value=meaning>', 'say whether a status means "active" or "inactive"', statusMapping)
    .option('--sheet <name>', 'of a workbook in which several hold people')
    .option('-y, --yes', 'do not ask before sending more invitations than the daily quota')
    .option('--encoding <name>', 'of a file that is neither Unicode nor Windows-1252, such as windows-1250');
}
