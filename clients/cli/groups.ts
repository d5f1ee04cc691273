import type { Command } from 'commander';
import { SetupError } from '../../infra/local/errors.ts';
import { includesName, isPersonalGroup } from '../../shared/model/names.ts';
import { patchGroups } from '../../shared/model/security.ts';
import type { Group } from '../sdk/index.ts';
import { Listing } from '../sdk/listing.ts';
import type { Body } from '../sdk/types.ts';
import {
  addFamily,
  count,
  disabledBy,
  orRemoved,
  repeated,
  type Switched,
  withDryRun,
  withSwitch,
} from './commands.ts';
import { enter, type Globals } from './context.ts';
import { type Limited, printList } from './questions.ts';
import { nameWithState, type Previewed, printFields, printOutcome, requireChange } from './results.ts';

interface Fields extends Previewed, Switched {
  label?: string | false;
  description?: string;
  final?: boolean;
  memberOf?: string[];
  join?: string[];
  leave?: string[];
}

function fieldsIn(options: Fields): Omit<Body<'createGroup'>, 'name'> {
  const { description, final, memberOf } = options;
  return { description, final, memberOf, label: orRemoved(options.label), disabled: disabledBy(options) };
}

async function list(options: Limited & { personal?: boolean }): Promise<void> {
  const all = (await enter(options)).groups.list();
  const shown = new Listing(async (paging) => {
    const { items, cursor } = await all.page({ ...paging, limit: 1000 });
    return { items: items.filter(({ name }) => options.personal || !isPersonalGroup(name)), cursor };
  });
  const columns: Record<string, (group: Pick<Group, 'name'> & Partial<Group>) => unknown> = {
    NAME: nameWithState,
    LABEL: ({ label }) => label,
    'MEMBER OF': ({ memberOf }) => memberOf?.join(', '),
    FINAL: ({ final }) => (final ? 'yes' : ''),
  };
  return printList(shown, options, columns, 'No groups.');
}

async function get(name: string, options: Globals): Promise<void> {
  printFields(options, await (await enter(options)).groups.get(name));
}

async function members(name: string, options: Limited): Promise<void> {
  const listing = (await enter(options)).groups.members(name);
  return printList(
    listing,
    options,
    { NAME: (member) => member.name, KIND: ({ kind }) => (kind === 'group' ? kind : 'user') },
    'No members.',
  );
}

async function create(name: string, options: Fields): Promise<void> {
  const segment = await enter(options);
  const result = await segment.groups.create({ ...fieldsIn(options), name }, { dryRun: options.dryRun });
  printOutcome(options, result, `${name} is a group of ${segment.name}.`);
}

async function update(name: string, options: Fields): Promise<void> {
  const { join, leave, dryRun } = options;
  const { groups } = await enter(options);
  const before = await groups.get(name);
  const stranger = leave?.find((parent) => !includesName(before.memberOf, parent));
  if (stranger !== undefined)
    throw new SetupError(
      `${name} is not a member of ${stranger}. It is in: ${before.memberOf.join(', ') || 'no group'}.`,
    );
  const memberOf = (join || leave) && patchGroups(before.memberOf, { addGroups: join, removeGroups: leave });
  const body = requireChange({ ...fieldsIn(options), memberOf });
  printOutcome(options, await groups.update(name, body, { dryRun, ifMatch: before.version }), `${name} is updated.`);
}

async function remove(name: string, options: Previewed): Promise<void> {
  const preview = await (await enter(options)).groups.delete(name, { dryRun: options.dryRun });
  printOutcome(options, preview ?? { deleted: name }, `${name} is deleted. The name stays taken.`);
}

function withFields(command: Command): Command {
  return withSwitch(withDryRun(command))
    .argument('<name>')
    .option('--label <text>', 'shown beside the name')
    .option('--description <text>')
    .option('--final', 'the level deep does not go down through it');
}

export function addGroupCommands(program: Command): void {
  const add = addFamily(program, 'groups', 'a segment\'s groups; "users update" puts people into them');
  add('list', 'list groups', '--segment acme', list)
    .option('--personal', "each user's personal group too")
    .option('--limit <count>', 'default: all', count);
  add('get', 'show a group', 'Agents', get).argument('<name>');
  add('members', "list a group's direct members", 'Agents', members)
    .argument('<name>')
    .option('--limit <count>', 'default: all', count);
  withFields(add('create', 'create a group', 'Leads --member-of Agents', create)).option(
    '--member-of <group>',
    'may be repeated',
    repeated,
  );
  withFields(add('update', 'change a group', 'Leads --join Finance --dry-run', update))
    .option('--join <group>', 'make it a member of that group (may be repeated)', repeated)
    .option('--leave <group>', 'take it out of that group (may be repeated)', repeated)
    .option('--no-label')
    .option('--no-final');
  withDryRun(add('delete', 'delete a group; "undo" brings it back', 'Leads', remove)).argument('<name>');
}
