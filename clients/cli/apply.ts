import type { Command } from 'commander';
import { SetupError } from '../../infra/local/errors.ts';
import { requireDeclaration } from '../sdk/declaration.ts';
import { isRealmgateError, type RealmgateClient, type SegmentClient } from '../sdk/index.ts';
import type { ApplyResult, Declaration, Difference } from '../sdk/types.ts';
import { addCommand } from './commands.ts';
import { connect, enter, type Globals, PATIENT_RETRIES } from './context.ts';
import { readJsonFile } from './json-file.ts';
import { differences, printPreview } from './recovery.ts';
import { confirmed, printJson, say, warn } from './terminal.ts';

interface Applying extends Globals {
  allSegments?: boolean;
  prune?: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

const SIGNS = { created: '+', changed: '~', deleted: '-' };
const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? '' : 's'}`;

function printDifference({ kind, of, name, before, after }: Difference): void {
  say(`  ${SIGNS[kind]} ${of === 'group' ? 'group' : 'rules for'} ${name}`);
  for (const line of differences(before ?? {}, after ?? {})) say(`      ${line}`);
}

function printPlan({ segment, changes, kept, impact }: ApplyResult): void {
  say(changes.length ? `${segment}: ${counted(changes.length, 'change')}` : `${segment} is as declared.`);
  changes.forEach(printDifference);
  const extras = [
    ...kept.groups.map((name) => `group ${name}`),
    ...kept.collections.map((name) => `rules for ${name}`),
  ];
  if (extras.length) say(`  Not in the file, and kept unless you add --prune: ${extras.join(', ')}`);
  if (changes.length) printPreview({ dryRun: true, impact }, false);
}

async function everySegment(client: RealmgateClient, options: Applying): Promise<SegmentClient[]> {
  const segments = (await client.segments.list().all()).filter(({ erasure }) => !erasure);
  return Promise.all(segments.map(({ name }) => enter({ ...options, segment: name }, client)));
}

async function apply(file: string, options: Applying): Promise<void> {
  const { allSegments, prune, dryRun, json } = options;
  const declaration = (await readJsonFile(file)) as Declaration;
  requireDeclaration(declaration);
  const client = connect(options, allSegments ? PATIENT_RETRIES : undefined);
  const segments = allSegments ? await everySegment(client, options) : [await enter(options, client)];
  const results = new Map<SegmentClient, ApplyResult>();
  const failures: { segment: string; code: string; message: string }[] = [];

  /** What is wrong with one tenant does not hold the others back. */
  async function attempt(segment: SegmentClient, work: Promise<ApplyResult>): Promise<ApplyResult | undefined> {
    try {
      return results.set(segment, await work).get(segment);
    } catch (error) {
      if (!allSegments || !isRealmgateError(error) || ['unauthenticated', 'network'].includes(error.code)) throw error;
      results.delete(segment);
      failures.push({ segment: segment.name, code: error.code, message: error.message });
      warn(`${segment.name} failed: ${error.message}`);
      process.exitCode = 2;
      return undefined;
    }
  }

  for (const segment of segments) {
    const plan = await attempt(segment, segment.apply(declaration, { prune, dryRun: true }));
    if (plan && !json) printPlan(plan);
  }
  const differing = [...results].filter(([, plan]) => plan.changes.length);
  if (differing.length && !json)
    say('Gains and losses are those of all changes together. They cover owners and the policy, and not readers.');
  const due = dryRun ? [] : differing;
  if (due.length && !options.yes && !(await confirmed(`Change ${counted(due.length, 'segment')}?`)))
    throw new SetupError('Nothing was changed.');
  for (const [segment, { changes }] of due) {
    const done = await attempt(segment, segment.apply(declaration, { prune, ifChanges: changes }));
    if (done && !json) say(`Applied to ${done.segment}.`);
  }

  const items = [...results.values()].map((result) => ({ ...result, dryRun: !!dryRun }));
  if (json) printJson(allSegments ? { items, failures } : items[0]);
  else if (dryRun) say('This was a dry run: nothing was changed.');
  if (failures.length) warn(`${counted(failures.length, 'segment')} failed. Mend the cause, and run this again.`);
}

export function addApplyCommand(program: Command): void {
  addCommand(
    program,
    'apply',
    "bring a segment's groups and policy to what a file declares; it can be run again",
    'realmgate apply access.json --segment acme --dry-run',
    async (file: string, options: Applying) => {
      if (options.allSegments && program.getOptionValueSource('segment') === 'cli')
        throw new SetupError('Give --segment or --all-segments, and not both.');
      await apply(file, options);
    },
  )
    .argument('<file>', '"-" reads standard input')
    .option('--all-segments', 'root, and applications that manage all segments')
    .option('--prune', 'also delete the groups, and the rules for collections, that the file does not name')
    .option('--dry-run', 'only show the difference, and who would gain and lose what')
    .option('-y, --yes', 'do not ask first');
}
