import type { Command } from 'commander';
import { addCommand } from './commands.ts';

// It brings the AWS SDK with it, which the other commands should not have to load.
const dev = async ({ empty, json }: { empty?: boolean; json?: boolean }): Promise<void> =>
  (await import('../../infra/local/dev.ts')).runDev({ empty: !!empty, json: !!json });

export function addDevCommand(program: Command): void {
  addCommand(
    program,
    'dev',
    'run Realmgate on this machine; needs Java 17',
    'REALMGATE_PORT=3001 REALMGATE_DATA=memory realmgate dev --empty',
    dev,
  )
    .option('--empty', 'leave out the demo segment')
    .addHelpText(
      'after',
      `
With --json, it prints one line when it is ready: url, pid, rootPassword, rootToken, key and dynamodb.

Environment:
  REALMGATE_PORT             default 3000
  REALMGATE_DATA             a folder, default .realmgate; "memory" keeps nothing
  REALMGATE_ROOT_PASSWORD    the first password of admin-Root; default: generated
  REALMGATE_CACHE_DIR        where the emulators are installed on first use; default ~/.cache/realmgate
  AWS_ENDPOINT_URL_DYNAMODB  a DynamoDB Local to use in place of starting one`,
    );
}
