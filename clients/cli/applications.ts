import { type Command, Option } from 'commander';
import { SetupError } from '../../infra/local/errors.ts';
import { ACCESS } from '../../shared/api/schemas/applications.ts';
import type { Access, Application } from '../sdk/index.ts';
import { addFamily, disabledBy } from './commands.ts';
import { connect, type Globals } from './context.ts';
import { printList } from './questions.ts';
import { report, say, warn } from './terminal.ts';

interface Fields extends Globals {
  access?: Access;
  segments?: string;
  allSegments?: boolean;
  description?: string;
  disable?: boolean;
  enable?: boolean;
}

/** A segment may be called "all", so all of them have a flag of their own. */
function segmentsIn({ segments, allSegments }: Fields): Application['segments'] | undefined {
  return allSegments
    ? 'all'
    : segments
        ?.split(',')
        .map((name) => name.trim())
        .filter(Boolean);
}

const segmentsOf = ({ segments }: Application): string =>
  segments === 'all' ? 'all segments' : segments.join(', ') || 'no segment';
const summary = (application: Application): string =>
  `${application.name} may ${application.access} in ${segmentsOf(application)}${application.disabled ? ', and is disabled' : ''}.`;

function list(options: Globals): Promise<void> {
  const columns: Record<string, (application: Application) => unknown> = {
    NAME: ({ name, disabled }) => (disabled ? `${name} (disabled)` : name),
    ACCESS: ({ access }) => access,
    SEGMENTS: segmentsOf,
    KEYS: ({ keys }) => keys.map(({ id, createdAt }) => `${id} of ${createdAt.slice(0, 10)}`).join(', '),
  };
  return printList(connect(options).applications.list(), options, columns, 'No applications.');
}

async function create(name: string, options: Fields & { access: Access }): Promise<void> {
  const { access, description } = options;
  const segments = segmentsIn(options);
  if (!segments) throw new SetupError('Say where it may work: give --segments or --all-segments.');
  const application = await connect(options).applications.create({ name, access, segments, description });
  report(options, application, `${summary(application)} Give it a key with: realmgate applications add-key ${name}`);
}

async function update(name: string, options: Fields): Promise<void> {
  const { access, description } = options;
  const body = { access, description, segments: segmentsIn(options), disabled: disabledBy(options) };
  const application = await connect(options).applications.update(name, body);
  report(options, application, summary(application));
}

async function remove(name: string, options: Globals): Promise<void> {
  await connect(options).applications.delete(name);
  report(options, { deleted: name }, `${name} and its keys are gone.`);
}

async function addKey(name: string, options: Globals): Promise<void> {
  const made = await connect(options).applications.keys.create(name);
  if (options.json) return report(options, made, '');
  warn(`This is the key ${made.id} of ${name}. It is shown only now.`);
  say(made.key);
}

async function endKey(name: string, id: string, options: Globals): Promise<void> {
  await connect(options).applications.keys.delete(name, id);
  report(options, { deleted: id }, `The key ${id} and its tokens no longer work.`);
}

function withFields(command: Command, accessRequired: boolean): Command {
  return command
    .argument('<name>')
    .addOption(
      new Option('--access <access>', 'each includes the one before it')
        .choices(ACCESS)
        .makeOptionMandatory(accessRequired),
    )
    .addOption(new Option('--segments <names>', 'separated by commas').conflicts('allSegments'))
    .option('--all-segments', 'later ones too')
    .option('--description <text>');
}

export function addApplicationCommands(program: Command): void {
  const add = addFamily(program, 'applications', 'back ends and their keys (root)');
  add('list', 'list applications, with the ids of their keys', '--json', list);
  withFields(add('create', 'create an application', 'shop --access manage --all-segments', create), true);
  withFields(add('update', 'change an application; it holds for the next request', 'shop --disable', update), false)
    .addOption(new Option('--disable').conflicts('enable'))
    .option('--enable');
  add('delete', 'delete an application and its keys', 'shop', remove).argument('<name>');
  add('add-key', 'make a key, and print it this once', 'shop > key.txt', addKey).argument('<name>');
  add('delete-key', 'end a key and its tokens', 'shop 3f9c0a17d2b84e65', endKey).argument('<name>').argument('<id>');
}
