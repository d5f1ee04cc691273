// The gateway accepts Cognito's tokens only, so each key has a user in the pool, through which its tokens are made.
// That user proves nothing: the table says whether a key is good, before this is called and for each request after.
import { createHmac } from 'node:crypto';
import { AdminInitiateAuthCommand } from '@aws-sdk/client-cognito-identity-provider';
import { Problem } from '../api/problem.ts';
import { setting } from '../environment.ts';
import { logger } from '../logger.ts';
import type { KeyName } from '../model/application-keys.ts';
import { fold } from '../model/names.ts';
import { cognito, meaning } from './cognito.ts';
import { createPoolUser, deletePoolUser, findPoolUser, setPoolPassword } from './pool-users.ts';
import { usernameOfKey } from './tokens.ts';

const REFUSALS = [
  'NotAuthorizedException',
  'UserNotFoundException',
  'InvalidPasswordException',
  'PasswordResetRequiredException',
];

/** Undefined if the pool refuses the user, or wants a challenge answered. */
async function signIn(username: string, password: string): Promise<string | undefined> {
  const command = new AdminInitiateAuthCommand({
    UserPoolId: setting('USER_POOL_ID'),
    ClientId: setting('KEYS_CLIENT_ID'),
    AuthFlow: 'ADMIN_USER_PASSWORD_AUTH',
    AuthParameters: { USERNAME: fold(username), PASSWORD: password },
  });
  const refused = Object.fromEntries(REFUSALS.map((name) => [name, () => undefined]));
  return (await cognito.send(command).catch(meaning(refused)))?.AuthenticationResult?.AccessToken;
}

/** Two requests may be at this at once, so a failure here is left for the next sign-in to show. */
async function mend(username: string, password: string, startOver: boolean): Promise<void> {
  try {
    if (startOver) await deletePoolUser(username);
    if (!(await findPoolUser(username))) await createPoolUser(username, { password });
    await setPoolPassword(username, password);
  } catch (error) {
    if (error instanceof Problem && error.code === 'throttled') throw error;
    logger.warn("A key's user in the pool could not be set up", error as Error);
  }
}

/**
 * The user is made on first use. A token shows its name, so anyone who has seen one could lock it with wrong guesses
 * at Cognito, or delete it. It is then replaced, and the key goes on working.
 */
export async function tokenFor(name: KeyName, key: string): Promise<string> {
  const username = usernameOfKey(name);
  const password = `Aa1!${createHmac('sha256', key).update('pool password').digest('base64url')}`;
  let token = await signIn(username, password);
  for (const startOver of [false, false, true]) {
    if (token) return token;
    await mend(username, password, startOver);
    token = await signIn(username, password);
  }
  if (token) return token;
  throw new Problem(
    'unavailable',
    'The user pool gave no token for this key. If it lasts, check that the pool does not demand MFA of everyone.',
  );
}

/** For keys that the table has ended already. A user that is left behind opens nothing. */
export async function dropKeyUsers(application: string, keys: readonly { id: string }[]): Promise<void> {
  await Promise.all(keys.map(({ id }) => deletePoolUser(usernameOfKey({ application, id })))).catch((error: Error) =>
    logger.warn("An ended key's user is still in the pool", error),
  );
}
