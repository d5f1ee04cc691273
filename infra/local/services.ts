import { join, resolve } from 'node:path';
import type { Settings } from '../../shared/environment.ts';
import { passwordFault } from '../../shared/model/passwords.ts';
import { STEP_PREFIX, STEP_RETRIES } from '../../shared/store/keys.ts';
import { bundleFolder, type FunctionName, TIMEOUT_SECONDS } from '../layout.ts';
import { DataFolder, generatePassword } from './data-folder.ts';
import { startDeploymentServices } from './deployment.ts';
import type { LocalTable } from './dev-output.ts';
import { type Endpoints, offlineAws, startEmulators } from './emulators.ts';
import { SetupError } from './errors.ts';
import { type FunctionSpec, LocalFunction } from './functions.ts';
import { connectionTo, dropTable, ensurePool, ensureTable, type LocalPool } from './resources.ts';
import { pollStream } from './stream.ts';

export interface LocalOptions {
  port: number;
  data: DataFolder;
  rootPassword: string | undefined;
  dynamodb: string | undefined;
}

/** Everything behind the gateway. */
export interface Services {
  endpoints: Endpoints;
  environment: Record<string, string>;
  table: LocalTable;
  /** The first password of admin-Root, if it is known. */
  rootPassword: string | undefined;
  /** Settles if the emulators die. */
  ended: Promise<unknown>;
}

/** Takes what has to be done on the way out. The last one given is done first. */
export type Defer = (stop: () => unknown) => void;

/** The same after a restart, whatever the port, so that tokens stay valid. It is never fetched. */
export const ISSUER = 'http://cognito.localhost';

export function optionsFromEnvironment(env: NodeJS.ProcessEnv): LocalOptions {
  const [port, data, rootPassword] = [
    env.REALMGATE_PORT || '3000',
    env.REALMGATE_DATA || '.realmgate',
    env.REALMGATE_ROOT_PASSWORD || undefined,
  ];
  if (!/^\d+$/.test(port) || Number(port) > 65_535)
    throw new SetupError(`REALMGATE_PORT must be a number from 0 to 65535, not "${port}".`);
  const fault = rootPassword && passwordFault(rootPassword);
  if (fault) throw new SetupError(`REALMGATE_ROOT_PASSWORD ${fault.message}.`);
  const folder = new DataFolder(data === 'memory' ? undefined : resolve(data));
  return { port: Number(port), data: folder, rootPassword, dynamodb: env.AWS_ENDPOINT_URL_DYNAMODB || undefined };
}

export function functionSpec(name: FunctionName, environment: Record<string, string>): FunctionSpec {
  return { file: join(bundleFolder(name), 'index.mjs'), environment, timeoutSeconds: TIMEOUT_SECONDS[name] };
}

export function environmentFor({ dynamodb, cognito }: Endpoints, id: string, pool: LocalPool): Record<string, string> {
  const settings: Settings = {
    TABLE_NAME: `realmgate-${id.slice(0, 8)}`,
    USER_POOL_ID: pool.poolId,
    USER_POOL_CLIENT_ID: pool.clientId,
    KEYS_CLIENT_ID: pool.keysClientId,
    TOKEN_ISSUER: `${ISSUER}/${pool.poolId}`,
    TOKEN_KEYS_URL: `${cognito}/${pool.poolId}/.well-known/jwks.json`,
    HISTORY_RETENTION_DAYS: '0',
    ROOT_SECRET_ID: 'local',
  };
  const endpoints = { AWS_ENDPOINT_URL_DYNAMODB: dynamodb, AWS_ENDPOINT_URL_COGNITO_IDENTITY_PROVIDER: cognito };
  return { ...settings, ...offlineAws(id), ...endpoints, POWERTOOLS_LOG_LEVEL: 'WARN' };
}

/** Starts the emulators, sets up the table, the pool and admin-Root as a deployment would, and runs jobs. */
export async function startServices(
  { data, dynamodb, rootPassword: given }: LocalOptions,
  defer: Defer,
  onMail: (mail: string) => void = console.log,
): Promise<Services> {
  data.occupy();
  defer(() => data.vacate());
  const emulators = startEmulators({ folder: data.path, dynamodb, issuer: ISSUER }, onMail);
  defer(emulators.stop);
  const endpoints = await emulators.ready;

  // Not sooner, so that a start which fails for want of Java leaves no password behind that was never shown.
  if (!data.exists) data.remember({ rootPassword: given ? undefined : generatePassword() });
  const { id } = data.state;
  const environment = environmentFor(endpoints, id, await ensurePool(connectionTo(endpoints.cognito, id), 'realmgate'));
  const [connection, table] = [connectionTo(endpoints.dynamodb, id), environment.TABLE_NAME ?? ''];
  const streamArn = await ensureTable(connection, table).catch((error: Error) => {
    if (!dynamodb) throw error;
    throw new SetupError(
      `No DynamoDB Local answers at ${dynamodb} (${error.message || error.name}): start it, or unset AWS_ENDPOINT_URL_DYNAMODB.`,
    );
  });
  if (dynamodb && !data.path) defer(() => dropTable(connection, table));

  const rootPassword = given ?? data.state.rootPassword;
  const deployment = await startDeploymentServices(rootPassword ?? generatePassword());
  await deployment.deploy(functionSpec('bootstrap', environment)).finally(deployment.stop);
  data.occupy(environment);

  const jobs = new LocalFunction(functionSpec('jobs', environment));
  defer(() => jobs.stop());
  defer(
    pollStream({
      connection,
      streamArn,
      wanted: (record) => record.eventName === 'INSERT' && !!record.dynamodb?.Keys?.pk?.S?.startsWith(STEP_PREFIX),
      deliver: (event) => jobs.invoke(event),
      retries: STEP_RETRIES,
    }),
  );
  return { endpoints, environment, table: { table, ...connection }, rootPassword, ended: emulators.ended };
}
