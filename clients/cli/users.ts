import { type Command, Option } from 'commander';
import { SetupError } from '../../infra/local/errors.ts';
import { timeOf } from '../../shared/model/expiry.ts';
import type { User } from '../sdk/index.ts';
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
import { askNewPassword, requireConsent } from './terminal.ts';

interface Fields extends Previewed, Switched {
  external?: boolean;
  login?: string;
  email?: string;
  askPassword?: boolean;
  label?: string | false;
  primaryGroup?: string | false;
  group?: string[];
  addGroup?: string[];
  removeGroup?: string[];
  groupUntil?: string[];
  until?: string | false;
  delegate?: boolean;
}

function endOfMembership(pair: string): [string, string | null] {
  const cut = pair.lastIndexOf('=');
  const time = pair.slice(cut + 1);
  // An empty time is more likely a variable that was not set than the wish for no end.
  if (cut < 1 || !time) throw new SetupError(`--group-until takes "group=time" or "group=never", and not "${pair}".`);
  return [pair.slice(0, cut), time === 'never' ? null : time];
}

async function fieldsIn(options: Fields): Promise<Omit<Body<'createUser'>, 'name'>> {
  const { login, email, delegate, groupUntil } = options;
  return {
    login,
    email,
    delegate,
    label: orRemoved(options.label),
    primaryGroup: orRemoved(options.primaryGroup),
    activeUntil: orRemoved(options.until),
    groupsUntil: groupUntil && Object.fromEntries(groupUntil.map(endOfMembership)),
    password: options.askPassword ? await askNewPassword() : undefined,
  };
}

function groupsOf({ groups = [], groupsUntil }: Partial<User>): string {
  const shown = groups.map((group) => {
    const until = timeOf({ groups, groupsUntil }, group);
    return until ? `${group} (until ${until})` : group;
  });
  return shown.join(', ');
}

async function list(options: Limited): Promise<void> {
  const columns: Record<string, (user: Pick<User, 'name'> & Partial<User>) => unknown> = {
    NAME: nameWithState,
    LABEL: ({ label }) => label,
    'PRIMARY GROUP': ({ primaryGroup }) => primaryGroup,
    GROUPS: groupsOf,
    UNTIL: ({ activeUntil }) => activeUntil,
  };
  return printList((await enter(options)).users.list(), options, columns, 'No users.');
}

async function get(name: string, options: Globals): Promise<void> {
  printFields(options, await (await enter(options)).users.get(name));
}

async function create(name: string, options: Fields): Promise<void> {
  const { external, group: groups, dryRun } = options;
  const segment = await enter(options);
  const result = await segment.users.create({ ...(await fieldsIn(options)), name, external, groups }, { dryRun });
  printOutcome(options, result, `${name} is a user of ${segment.name}.`);
}

async function update(name: string, options: Fields): Promise<void> {
  const { addGroup: addGroups, removeGroup: removeGroups, dryRun } = options;
  const segment = await enter(options);
  const body = requireChange({ ...(await fieldsIn(options)), addGroups, removeGroups, disabled: disabledBy(options) });
  printOutcome(options, await segment.users.update(name, body, { dryRun }), `${name} is updated.`);
}

async function remove(name: string, options: Previewed & { purge?: boolean; yes?: boolean }): Promise<void> {
  const { purge, dryRun } = options;
  const segment = await enter(options);
  if (purge && !dryRun) await requireConsent(options, `Delete ${name}, and all in their home for good?`);
  const preview = await segment.users.delete(name, { purge, dryRun });
  printOutcome(options, preview ?? { deleted: name }, `${name} is deleted. The name stays taken.`);
}

function withFields(command: Command): Command {
  return withDryRun(command)
    .argument('<name>')
    .option('--login <login>', "the person's login; default: the user's name")
    .option('--email <address>', 'a new login is invited there; for an external user it goes into the contact')
    .option('--ask-password', "ask for the login's password, or read it from standard input")
    .option('--label <text>', 'shown beside the name')
    .option('--primary-group <group>', 'it owns what the user creates; default: the personal group')
    .option('--group-until <group=time>', 'when a membership ends, or "never" (may be repeated)', repeated)
    .option('--until <time>', 'when the user is denied from, such as 2027-01-31T09:00:00Z')
    .option('--delegate', 'may run as any other principal');
}

export function addUserCommands(program: Command): void {
  const add = addFamily(program, 'users', "a segment's users");
  add('list', 'list users', '--segment acme', list).option('--limit <count>', 'default: all', count);
  add('get', 'show a user', 'ann', get).argument('<name>');
  withFields(
    add(
      'create',
      'create a user, or change the given fields of one that exists',
      'ann --external --group Agents',
      create,
    ),
  )
    .addOption(new Option('--external', 'signs in elsewhere, and gets no login').conflicts(['login', 'askPassword']))
    .option('--group <group>', 'all of its groups (may be repeated)', repeated);
  withSwitch(withFields(add('update', 'change a user', 'ann --add-group Leads --dry-run', update)))
    .option('--add-group <group>', 'may be repeated', repeated)
    .option('--remove-group <group>', 'may be repeated', repeated)
    .option('--no-label')
    .option('--no-primary-group', 'go back to the personal group')
    .option('--no-until', 'take the end away')
    .option('--no-delegate');
  withDryRun(add('delete', 'delete a user; "undo" brings them back', 'ann', remove))
    .argument('<name>')
    .option('--purge', 'also delete their home, for good')
    .option('-y, --yes', 'do not ask before purging');
}
