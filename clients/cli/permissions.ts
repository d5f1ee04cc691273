import { type Command, Option } from 'commander';
import type { Policy } from '../sdk/index.ts';
import { addCommand } from './commands.ts';
import { enter, type Globals } from './context.ts';
import { readJsonFile } from './json-file.ts';
import { awaitJob, printPreview } from './recovery.ts';
import { inert, report } from './terminal.ts';

async function getPolicy(options: Globals): Promise<void> {
  const policy = await (await enter(options)).policy.get();
  console.log(
    JSON.stringify(policy, null, options.json ? 0 : 2)
      .split('\n')
      .map(inert)
      .join('\n'),
  );
}

async function setPolicy(file: string, options: Globals & { dryRun?: boolean }): Promise<void> {
  const [body, segment] = [(await readJsonFile(file)) as Policy, await enter(options)];
  if (options.dryRun) return printPreview(await segment.policy.put(body, { dryRun: true }), options.json);
  const policy = await segment.policy.put(body);
  report(options, policy, `The policy of ${segment.name} is at version ${policy.version}.`);
}

interface Sharing extends Globals {
  edit?: boolean;
  remove?: boolean;
  recursive: boolean;
  dryRun?: boolean;
  force?: boolean;
}

async function share(path: string, names: string[], options: Sharing): Promise<void> {
  const { recursive, force, dryRun } = options;
  const access = options.remove ? 'none' : options.edit ? 'edit' : 'read';
  const segment = await enter(options);
  const result = await segment.share(path, { with: names, access, recursive }, { force, dryRun });
  if ('impact' in result) return printPreview(result, options.json);
  const sentence =
    access === 'none'
      ? `${path} is no longer shared with ${names.join(', ')}.`
      : `${path} is shared with ${names.join(', ')}, to ${access}.`;
  return 'status' in result ? awaitJob(segment, result, options, () => sentence) : report(options, result, sentence);
}

export function addPermissionCommands(program: Command): void {
  addCommand(
    program,
    'share',
    'let people or groups read an object and what lies under it',
    'realmgate share accounts/acme guest',
    share,
  )
    .argument('<path>')
    .argument('<names...>', 'principals or groups')
    .addOption(new Option('--edit', 'make them owners, who may also change and delete').conflicts('remove'))
    .option('--remove', 'take the sharing back, to read and to edit')
    .option('--no-recursive', 'only the object itself')
    .option('--dry-run', 'only show who would gain and lose what')
    .option('--force', 'even if it locks you out');
  const policy = program.command('policy').description("the segment's rules for actions and fields");
  addCommand(policy, 'get', 'print the policy', 'realmgate policy get > policy.json', getPolicy);
  addCommand(
    policy,
    'set',
    'replace the policy; a "version" in the file must still be the current one',
    'realmgate policy set policy.json --dry-run',
    setPolicy,
  )
    .argument('<file>', '"-" reads standard input')
    .option('--dry-run', 'only show who would gain and lose what');
}
