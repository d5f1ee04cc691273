import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { freePort, LOOPBACK, urlOf } from './servers.ts';

/** Loads a module as the emulator's own main file would. */
type Load = NodeJS.Require;

interface PoolUser {
  Password: string;
  RefreshTokens: string[];
}

interface Pool {
  getUserByUsername(context: unknown, username: string): Promise<PoolUser | null>;
  saveUser(context: unknown, user: PoolUser): Promise<void>;
  storeRefreshToken(context: unknown, token: string, user: PoolUser): Promise<void>;
}

interface Call {
  ClientId: string;
  AccessToken?: string;
  UserPoolId?: string;
  Username?: string;
  AuthParameters?: Record<string, string>;
  ChallengeResponses?: Record<string, string>;
}

type Services = {
  cognito: Record<'getUserPool' | 'getUserPoolForClientId', (context: unknown, id: string) => Promise<Pool>>;
};
type Target = (
  services: Services,
) => (
  context: unknown,
  call: Call,
) => Promise<{ ChallengeName?: string; AuthenticationResult?: { RefreshToken: string } }>;

/** Its saves run side by side on one file, which two requests at once can leave unreadable. */
function saveSafely(loadItsOwn: Load): void {
  loadItsOwn('stormdb').localFileEngine.prototype.write = function (
    this: { path: string; serialize(data: unknown): string },
    data: unknown,
  ): void {
    writeFileSync(`${this.path}.new`, this.serialize(data));
    renameSync(`${this.path}.new`, this.path);
  };
}

/** Unlike Cognito, it takes any temporary password, and forgets the refresh token that follows a challenge. */
function mendChallenges(loadItsOwn: Load): void {
  const { Targets }: { Targets: Record<'InitiateAuth' | 'RespondToAuthChallenge', Target> } =
    loadItsOwn('./targets/targets');
  const { NotAuthorizedError } = loadItsOwn('./errors');
  const { InitiateAuth, RespondToAuthChallenge } = Targets;
  Targets.InitiateAuth = (services) => async (context, call) => {
    const answer = await InitiateAuth(services)(context, call);
    if (answer.ChallengeName !== 'NEW_PASSWORD_REQUIRED') return answer;
    const pool = await services.cognito.getUserPoolForClientId(context, call.ClientId);
    const user = await pool.getUserByUsername(context, call.AuthParameters?.USERNAME ?? '');
    if (user?.Password !== call.AuthParameters?.PASSWORD) throw new NotAuthorizedError();
    return answer;
  };
  Targets.RespondToAuthChallenge = (services) => async (context, call) => {
    const answer = await RespondToAuthChallenge(services)(context, call);
    const pool = await services.cognito.getUserPoolForClientId(context, call.ClientId);
    const user = await pool.getUserByUsername(context, call.ChallengeResponses?.USERNAME ?? '');
    if (user && answer.AuthenticationResult)
      await pool.storeRefreshToken(context, answer.AuthenticationResult.RefreshToken, user);
    return answer;
  };
}

/** It lacks the two calls that end all refresh tokens of a user. */
function addSignOut(loadItsOwn: Load): void {
  const { Targets }: { Targets: Record<string, Target> } = loadItsOwn('./targets/targets');
  const signOut: Target =
    ({ cognito }) =>
    async (context, { AccessToken, UserPoolId = '', Username = '' }) => {
      const claims = AccessToken ? loadItsOwn('jsonwebtoken').decode(AccessToken) : undefined;
      const pool = await (claims
        ? cognito.getUserPoolForClientId(context, claims.client_id)
        : cognito.getUserPool(context, UserPoolId));
      const user = await pool.getUserByUsername(context, claims?.username ?? Username);
      if (user) await pool.saveUser(context, { ...user, RefreshTokens: [] });
      return {};
    };
  Object.assign(Targets, { GlobalSignOut: signOut, AdminUserGlobalSignOut: signOut });
}

/** It looks names up in a plain object, where "constructor" is always there and "__proto__" is no key at all. */
function mendNames(loadItsOwn: Load): void {
  const { prototype } = loadItsOwn('./services/userPoolService').UserPoolServiceImpl;
  const find = prototype.getUserByUsername;
  prototype.getUserByUsername = async function (
    this: { dataStore: { db: { state: { Users?: object } } } },
    ...call: unknown[]
  ): Promise<unknown> {
    const { state } = this.dataStore.db;
    state.Users = Object.setPrototypeOf(state.Users ?? {}, null);
    return find.apply(this, call);
  };
}

/** It keeps its data under the working directory, so this needs a process of its own. Returns the address. */
export async function startCognitoLocal(
  installed: string,
  folder: string,
  issuer: string | undefined,
  onMail: (mail: string) => void,
): Promise<string> {
  mkdirSync(`${folder}/.cognito`, { recursive: true });
  process.chdir(folder);
  const port = await freePort();
  const config = {
    UserPoolDefaults: { UsernameAttributes: [] },
    TokenConfig: { IssuerDomain: issuer ?? urlOf(port) },
    ServerConfig: { hostname: LOOPBACK, port },
  };
  writeFileSync('.cognito/config.json', JSON.stringify(config));
  const main = createRequire(import.meta.url).resolve(installed);
  const loadItsOwn = createRequire(main);
  for (const adjust of [saveSafely, mendChallenges, addSignOut, mendNames]) adjust(loadItsOwn);
  loadItsOwn('./services/messageDelivery/consoleMessageSender').ConsoleMessageSender.prototype.sendToConsole = async (
    _context: unknown,
    user: { Username: string },
    address: string,
    message: { __code: string },
  ): Promise<void> =>
    onMail(
      `Invitation to ${address} (not sent): sign in as ${user.Username} with the temporary password ${message.__code}`,
    );
  const emulator = await loadItsOwn(main).createDefaultServer(loadItsOwn('pino')({ level: 'silent' }));
  await emulator.start();
  return urlOf(port);
}
