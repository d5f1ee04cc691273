import { SetupError } from '../../infra/local/errors.ts';
import { tellEnd } from '../../shared/model/expiry.ts';
import { isPlainObject } from '../../shared/model/json.ts';
import type { Change, Impact, Job, Preview, SegmentClient } from '../sdk/index.ts';
import { connect, enter, type Globals } from './context.ts';
import { type Limited, printList } from './questions.ts';
import { confirmed, printJson, printTable, say, warn, withProgress } from './terminal.ts';

export function differences(before: unknown, after: unknown, field = ''): string[] {
  const [left = {}, right = {}] = [before, after];
  if (isPlainObject(left) && isPlainObject(right)) {
    const inner = (key: string): string => (['', 'security', 'collections'].includes(field) ? key : `${field}.${key}`);
    const valueIn = (state: Record<string, unknown>, key: string): unknown =>
      Object.hasOwn(state, key) ? state[key] : undefined;
    return Object.keys({ ...left, ...right }).flatMap((key) =>
      differences(valueIn(left, key), valueIn(right, key), inner(key)),
    );
  }
  const [from, to] = [before, after].map((value) =>
    Array.isArray(value) ? `[${value.join(', ')}]` : `${value ?? 'none'}`,
  );
  return from === to ? [] : [`${field}: ${from} → ${to}`];
}

const summary = ({ kind, before, after }: Change): string =>
  kind === 'changed' ? differences(before, after).join('; ') : kind.replace('_', ' ');

interface ChangesOptions extends Limited {
  root?: boolean;
  target?: string;
  actor?: string;
  since?: string;
}

const UNITS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** "90m" is that long ago. Anything else is for the server to judge, which asks for a time zone. */
function timeOf(text: string): string {
  const [, amount, unit] = /^(\d{1,6})([smhd])$/.exec(text) ?? [];
  return unit ? new Date(Date.now() - Number(amount) * UNITS[unit as keyof typeof UNITS]).toISOString() : text;
}

export async function changes(options: ChangesOptions): Promise<void> {
  const { target, actor, since } = options;
  const history = (options.root ? connect(options) : await enter(options)).changes;
  const columns: Record<string, (change: Change) => string> = {
    ID: (change) => change.id,
    AT: (change) => change.at,
    ACTOR: (change) => (change.runAs ? `${change.actor} as ${change.runAs}` : change.actor),
    TARGET: (change) => change.target,
    CHANGE: summary,
  };
  return printList(history.list({ target, actor, since: since && timeOf(since) }), options, columns, 'No changes.');
}

function tellEffect(effect: Impact['gained'][number]): string {
  if ('owners' in effect) return `the owners ${effect.owners.join(', ')}`;
  const { actions, path, collection, field, expiry } = effect;
  if (expiry) return `time: ${tellEnd(expiry)}`;
  const where = collection
    ? ` ${field ? `the field ${field} ` : ''}in ${collection === '*' ? 'every other collection' : collection}`
    : '';
  return `${actions.join(', ')}${path ? ` on ${path}` : where}`;
}

export function printPreview(preview: Preview, json: boolean | undefined): void {
  const { gained, lost, truncated } = preview.impact;
  const rows = (
    [
      ['gains', gained],
      ['loses', lost],
    ] as const
  ).flatMap(([verb, effects]) => effects.map((effect) => [effect.principal, verb, tellEffect(effect)]));
  if (json) printJson(preview);
  else printTable(['PRINCIPAL', 'WOULD', 'WHAT'], rows, 'Nobody would gain or lose anything.');
  if (truncated) warn('There is more than this list shows.');
}

export async function undo(
  id: string,
  options: Globals & { root?: boolean; force?: boolean; dryRun?: boolean },
): Promise<void> {
  const { force, dryRun, json } = options;
  if (options.root && dryRun) throw new SetupError("A change in root's history has no preview: leave --dry-run out.");
  if (dryRun) return printPreview(await (await enter(options)).changes.undo(id, { force, dryRun }), json);
  const change = options.root
    ? await connect(options).changes.undo(id, { force })
    : await (await enter(options)).changes.undo(id, { force });
  if (json) printJson(change);
  else
    say(
      `Undone. ${change.target}: ${summary(change)}. To take this back: realmgate undo ${change.id}${options.root ? ' --root' : ''}`,
    );
}

export async function restore(time: string, options: Globals & { dryRun?: boolean; yes?: boolean }): Promise<void> {
  const segment = await enter(options);
  const request = { kind: 'restore', to: timeOf(time) } as const;
  if (options.dryRun) return printPreview(await segment.jobs.start(request, { dryRun: true }), options.json);
  if (!options.yes && !(await confirmed(`Put the security of ${segment.name} back to ${request.to}?`)))
    throw new SetupError('Nothing was changed.');
  await awaitJob(segment, await segment.jobs.start(request), options, ({ changed, skipped, startedAt }) => {
    const justBefore = new Date(Date.parse(startedAt) - 1).toISOString();
    return `${changed} changed, ${skipped} skipped. To take this back: realmgate restore ${justBefore}`;
  });
}

/** Shows a job's progress, and then its report. */
export async function awaitJob(
  segment: SegmentClient,
  { id }: Job,
  { json }: Globals,
  sumUp: (job: Job) => string,
): Promise<void> {
  const job = await withProgress((show) =>
    segment.jobs.wait(id, {
      onProgress: ({ examined, changed }) => show(`Job ${id}: ${examined} examined, ${changed} changed`),
    }),
  );
  if (json) printJson(job);
  else {
    if (job.skips.length)
      printTable(
        ['SKIPPED', 'REASON'],
        job.skips.map(({ target, reason }) => [target, reason]),
        '',
      );
    for (const { detail } of job.notes ?? []) say(detail);
    if (job.status === 'done') say(sumUp(job));
  }
  if (job.status === 'failed') throw new SetupError(`The job ${id} failed. ${job.error}`);
}
