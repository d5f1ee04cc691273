import { type Command, Option } from 'commander';
import { administratorOf } from '../../shared/model/names.ts';
import { LEVELS } from '../../shared/model/security.ts';
import type { Level, Segment } from '../sdk/index.ts';
import type { Body } from '../sdk/types.ts';
import { addFamily, count, disabledBy, repeated, type Switched, withDryRun, withSwitch } from './commands.ts';
import { connect, enter, type Globals } from './context.ts';
import { type Limited, printList } from './questions.ts';
import { type Previewed, printFields, printOutcome, requireChange } from './results.ts';
import { askNewPassword, report } from './terminal.ts';

interface Settings extends Previewed, Switched {
  basicIncludesSubgroups?: boolean;
  adminsCreateLogins?: boolean;
  owningGroup?: string[];
  browse?: Level;
  update?: Level;
  delete?: Level;
}

function settingsIn(options: Settings): Body<'updateSegment'> {
  const { basicIncludesSubgroups, adminsCreateLogins, owningGroup, browse, update } = options;
  const security = { owningGroups: owningGroup, browse, update, delete: options.delete };
  return {
    basicIncludesSubgroups,
    adminsCreateLogins,
    disabled: disabledBy(options),
    security: Object.values(security).some(Boolean) ? security : undefined,
  };
}

function list(options: Limited): Promise<void> {
  const columns: Record<string, (segment: Segment) => unknown> = {
    NAME: ({ name }) => name,
    STATE: ({ disabled, load, erasure }) =>
      erasure ? 'being erased' : load ? 'being loaded' : disabled ? 'disabled' : 'enabled',
    CREATED: ({ createdAt }) => createdAt.slice(0, 10),
  };
  return printList(connect(options).segments.list(), options, columns, 'No segments.');
}

async function get(segment: string, options: Globals): Promise<void> {
  printFields(options, await (await enter({ ...options, segment })).settings.get());
}

async function create(name: string, options: Settings & { email?: string; askPassword?: boolean }): Promise<void> {
  const { email, askPassword } = options;
  const client = connect(options);
  const password = askPassword ? await askNewPassword() : undefined;
  const administrator = email === undefined && password === undefined ? undefined : { email, password };
  const segment = await client.segments.create({ name, ...settingsIn(options), administrator });
  const signIn = password
    ? 'can sign in'
    : email
      ? 'has been invited'
      : 'cannot sign in until root gives it a password';
  report(options, segment, `${name} is created. ${administratorOf(name)} ${signIn}.`);
}

async function update(segment: string, options: Settings): Promise<void> {
  const body = requireChange(settingsIn(options));
  const result = await (await enter({ ...options, segment })).settings.update(body, { dryRun: options.dryRun });
  printOutcome(options, result, `${segment} is updated.`);
}

function withSettings(command: Command): Command {
  const level = (name: string, about: string): Option => new Option(`--${name} <level>`, about).choices(LEVELS);
  return withSwitch(command)
    .argument('<name>')
    .option('--basic-includes-subgroups', 'the level basic also reaches the groups below your own')
    .option('--no-basic-includes-subgroups')
    .option('--admins-create-logins', 'its administrators may create logins')
    .option('--no-admins-create-logins')
    .option(
      '--owning-group <group>',
      "the segment's own groups, in place of the present ones (may be repeated)",
      repeated,
    )
    .addOption(level('browse', 'who sees top-level records'))
    .addOption(level('update', 'who may create top-level records'))
    .addOption(level('delete', "the segment's own delete level"));
}

export function addSegmentCommands(program: Command): void {
  const add = addFamily(program, 'segments', 'tenants and their settings; "erase" removes one');
  add('list', 'list segments', '--json', list).option('--limit <count>', 'default: all', count);
  add('get', "show a segment's settings", 'acme', get).argument('<name>');
  withSettings(add('create', 'create a segment, with its built-in groups and administrator', 'acme', create))
    .option('--email <address>', "the administrator's address, which gets an invitation unless there is a password")
    .option('--ask-password', "ask for the administrator's password, or read it from standard input");
  withDryRun(withSettings(add('update', "change a segment's settings", 'acme --disable', update)));
}
