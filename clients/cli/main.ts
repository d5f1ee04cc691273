#!/usr/bin/env node
import { Command, CommanderError, Option } from 'commander';
import { packageVersion } from '../../infra/layout.ts';
import { SetupError } from '../../infra/local/errors.ts';
import { ACTIONS } from '../../shared/model/actions.ts';
import { isRealmgateError } from '../sdk/index.ts';
import { login, logout, whoami } from './account.ts';
import { addApplicationCommands } from './applications.ts';
import { addApplyCommand } from './apply.ts';
import { addCommand, count } from './commands.ts';
import { addDevCommand } from './dev.ts';
import { addDoctorCommand } from './doctor.ts';
import { addTestCommand } from './expectations.ts';
import { addGroupCommands } from './groups.ts';
import { addImportCommand } from './import.ts';
import { addPermissionCommands } from './permissions.ts';
import { check, list, paths, who } from './questions.ts';
import { changes, restore, undo } from './recovery.ts';
import { addSegmentCommands } from './segments.ts';
import { addTenancyCommands } from './tenancy.ts';
import { printJson, warn } from './terminal.ts';
import { addUserCommands } from './users.ts';

const program = new Command('realmgate')
  .description('Record-level access control for multi-tenant applications.')
  .version(packageVersion())
  .exitOverride()
  .showHelpAfterError('Add --help to see how it is used.')
  .configureHelp({ showGlobalOptions: true })
  .addOption(
    new Option('--url <url>', 'the address of the API; default: where you signed in, else the local stack').env(
      'REALMGATE_URL',
    ),
  )
  .addOption(
    new Option('-s, --segment <name>', 'default: the one given at login, else your only one').env('REALMGATE_SEGMENT'),
  )
  .option('--role <principal>', 'the role to act in, if you have several in the segment')
  .option('--run-as <principal>', "use this principal's rights (delegates, applications and root)")
  .option('--json', 'print JSON, for scripts')
  .addHelpText(
    'after',
    '\nEvery command exits with 0 on success and 2 on an error; "check" exits with 1 on a denial, and "test" and "doctor" on a failure.\nREALMGATE_KEY, an application\'s key, or REALMGATE_TOKEN, an access token, stands in for signing in.',
  );

const command = addCommand.bind(undefined, program);

// It brings the AWS SDK with it, which the other commands should not have to load.
const recoverRoot = async (options: object): Promise<void> => (await import('./recover-root.ts')).recoverRoot(options);

addDevCommand(program);

command(
  'login',
  'sign in; the password is asked for, or read from standard input or REALMGATE_PASSWORD',
  'realmgate login admin-Standard --url http://127.0.0.1:3000',
  login,
).argument('<login>');
command('logout', "end all of your login's tokens", 'realmgate logout', logout);
command('whoami', 'show your login and your roles', 'realmgate whoami --json', whoami);

command(
  'check',
  'decide and explain; exits with 0 if allowed and 1 if denied',
  'realmgate check update accounts/acme --principal sales-west',
  check,
)
  .argument('<action>', `${ACTIONS.join(', ')}, or a custom action`)
  .argument('<object>', 'a path (for create, a collection), or an inline record as JSON')
  .option('-p, --principal <name>', 'ask about someone else (administrators, delegates, applications and root)');

command(
  'ls',
  'list the objects of a collection that you may browse, or the collections under an object',
  'realmgate ls accounts --action update',
  list,
)
  .argument('[path]', "default: the segment's collections")
  .option('--action <action>', 'only those that you may also do this to')
  .option('--limit <count>', 'default: all', count);

command(
  'paths',
  'list only the paths, which reads no objects',
  'realmgate paths accounts --principal sales-west',
  paths,
)
  .argument('<collection>')
  .option('--action <action>', 'default: browse')
  .option('-p, --principal <name>', 'ask about someone else (administrators, delegates, applications and root)')
  .option('--limit <count>', 'default: all', count);

command('who', 'list everyone who may', 'realmgate who accounts/acme --action update', who)
  .argument('<object>', 'a path, or an inline record as JSON')
  .option('--action <action>', 'default: browse, and for a collection create')
  .option('--limit <count>', 'default: all', count);

command(
  'changes',
  'show the history, newest first',
  'realmgate changes --target objects/accounts/acme --since 2h',
  changes,
)
  .option('--target <target>', 'objects/<path>, users/<name>, groups/<name>, policy or segment')
  .option('--actor <principal>', 'only what this principal did')
  .option('--since <time>', 'a time such as 2027-01-31T09:00:00Z, or an age such as 30m, 2h or 7d')
  .option('--root', "root's history of subjects, logins, applications and segments")
  .option('--limit <count>', 'how many to show', count, 100);

command('undo', 'take one change back', 'realmgate undo 01a2914442b46cbce51cf58c --dry-run', undo)
  .argument('<id>', 'from "realmgate changes"')
  .option('--dry-run', 'only show who would gain and lose what')
  .option('--force', 'even if the same fields have changed since')
  .option('--root', "a change in root's history");

command(
  'restore',
  "put the segment's security back to a moment, and wait for that",
  'realmgate restore 2027-01-31T09:00:00Z',
  restore,
)
  .argument('<time>', 'a time with its zone, or an age such as 30m, 2h or 7d')
  .option('--dry-run', 'only show who would gain and lose what')
  .option('-y, --yes', 'do not ask first');

addSegmentCommands(program);
addUserCommands(program);
addGroupCommands(program);
addApplyCommand(program);
addTestCommand(program);
addImportCommand(program);
addPermissionCommands(program);
addApplicationCommands(program);
addTenancyCommands(program);
addDoctorCommand(program);

command(
  'recover-root',
  'enable admin-Root with a new password (generated, or REALMGATE_ROOT_PASSWORD); takes AWS credentials and no token',
  'realmgate recover-root --stack Realmgate',
  recoverRoot,
)
  .option('--stack <name>', 'the CloudFormation stack that holds Realmgate')
  .option('--function <name>', 'its bootstrap function, in place of --stack')
  .option('--region <region>', 'default: that of your AWS profile')
  .option('--local', 'the local data in REALMGATE_DATA');

function report(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  process.exitCode = 2;
  const refusal = isRealmgateError(error) ? error : undefined;
  let { message } = error as Error;
  if (refusal?.code === 'unauthenticated') message = message.replace('Sign in again.', 'Run "realmgate login".');
  if (refusal?.code === 'role_required') message = `Name one of your roles with --role: ${refusal.choices.join(', ')}.`;
  if (program.opts().json) printJson({ error: { code: refusal?.code ?? 'failed', message } });
  if (refusal || error instanceof SetupError) warn(message.replace('?force=true', '--force'));
  else console.error(error);
}

// A reader that has seen enough, such as head, closes the pipe.
process.stdout.on('error', () => process.exit());
// Node's own exit code for a crash is 1, which a script would take for a denial.
process.on('uncaughtException', (error) => {
  report(error);
  process.exit(2);
});
await program.parseAsync().catch(report);
