// What Cognito is taken to do.
import { setTimeout as sleep } from 'node:timers/promises';
import { isRealmgateError, RealmgateClient, type Tokens } from '../sdk/index.ts';
import { type Check, demand, isLocal, type Scratch } from './scratch.ts';

/** Tokens tell the time in whole seconds. */
const nextSecond = (): Promise<void> => sleep(1500);

function tokensOf({ tokens }: RealmgateClient): Tokens {
  demand(!!tokens, 'The scratch administrator is no longer signed in.');
  return tokens;
}

/** A client renews a token that it takes to have expired. */
async function renewed({ url, fetch }: Scratch, tokens: Tokens): Promise<Tokens> {
  const client = new RealmgateClient({ url, fetch, tokens: { ...tokens, expiresAt: 0 } });
  await client.me();
  return tokensOf(client);
}

const signedInAt = ({ accessToken }: Tokens): unknown =>
  JSON.parse(Buffer.from(accessToken.split('.')[1] ?? '', 'base64url').toString()).auth_time;

export const refresh: Check = async (scratch) => {
  const first = tokensOf(scratch.admin);
  await nextSecond();
  const kept = signedInAt(await renewed(scratch, first)) === signedInAt(first);
  if (!kept && isLocal(scratch))
    return { skipped: 'A token can be refreshed, but cognito-local does not keep auth_time.' };
  demand(kept, "Cognito moved auth_time in a refresh. A logout then relies on Cognito's global sign-out.");
  return 'A refreshed token works, and keeps the time of its sign-in.';
};

export const logout: Check = async (scratch) => {
  const { url, fetch, admin } = scratch;
  const { accessToken, refreshToken } = tokensOf(admin);
  await nextSecond();
  await admin.logout();
  const accepted = await new RealmgateClient({ url, fetch, tokens: { accessToken } }).me().catch((error: unknown) => {
    if (!isRealmgateError(error, 'unauthenticated')) throw error;
  });
  demand(!accepted, 'An access token still works after a logout.');
  const { status } = await fetch(`${url}/v1/auth/refresh`, {
    method: 'POST',
    body: JSON.stringify({ refreshToken }),
    signal: AbortSignal.timeout(35_000),
  });
  demand(status === 401, `A refresh after a logout answered ${status}, and not 401.`);
  return 'The auth function records a logout, and then refuses the access token and a refresh.';
};
