import { JwtVerifier } from 'aws-jwt-verify';
import { JwtBaseError } from 'aws-jwt-verify/error';
import { type Jwks, SimpleJwksCache } from 'aws-jwt-verify/jwk';
import { LRUCache } from 'lru-cache';
import { Problem, unauthenticated } from '../api/problem.ts';
import { setting } from '../environment.ts';
import type { KeyName } from '../model/application-keys.ts';
import { referenceFault } from '../model/names.ts';

/** A verified access token. Whether its login still accepts it is a matter for the table. */
export interface Token {
  text: string;
  username: string;
  /** Set for an application's token, which has no login. */
  key?: KeyName;
  sub: string;
  /** When the sign-in took place that it stems from, in seconds. Refreshing does not move this. */
  signedInAt: number;
  expiresAt: number;
}

/** No login can hold "/", so a key's user in the pool is never taken for a person's. */
export const usernameOfKey = ({ application, id }: KeyName): string => `key/${application}/${id}`;

function keyOfUsername(username: string): KeyName | undefined {
  const [, application, id] = /^key\/([^/]+)\/([^/]+)$/.exec(username) ?? [];
  return application && id ? { application, id } : undefined;
}

/** The library's own fetcher speaks HTTPS only, and reports an outage as it does a bad token. */
async function fetchKeys(url: string): Promise<ArrayBuffer> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(4000) });
    if (!response.ok) throw new Error(`The key endpoint answered ${response.status}.`);
    const bytes = await response.arrayBuffer();
    if (!Array.isArray((JSON.parse(Buffer.from(bytes).toString()) as Jwks).keys))
      throw new Error('The answer holds no keys.');
    return bytes;
  } catch (cause) {
    throw new Problem('unavailable', "Cognito's signing keys could not be fetched. Try again shortly.", { cause });
  }
}

let verifier: { verify(token: string): Promise<Record<string, unknown>> } | undefined;

// A signature that was good stays good. Revocation does not depend on this: the login is read for every request.
const verified = new LRUCache<string, Token>({ max: 2000, ttl: 5 * 60_000 });

async function verifySignature(text: string): Promise<Token> {
  verifier ??= JwtVerifier.create(
    { issuer: setting('TOKEN_ISSUER'), jwksUri: setting('TOKEN_KEYS_URL'), audience: null },
    { jwksCache: new SimpleJwksCache({ fetcher: { fetch: fetchKeys } }) },
  );
  const claims = await verifier.verify(text).catch((error: unknown) => {
    throw error instanceof JwtBaseError ? unauthenticated() : error;
  });
  const { token_use, client_id, username, sub, auth_time, exp } = claims;
  if (token_use !== 'access' || typeof username !== 'string' || typeof sub !== 'string') throw unauthenticated();
  const key = client_id === setting('KEYS_CLIENT_ID') ? keyOfUsername(username) : undefined;
  if (!key && (client_id !== setting('USER_POOL_CLIENT_ID') || referenceFault(username))) throw unauthenticated();
  if (typeof auth_time !== 'number' || typeof exp !== 'number') throw unauthenticated();
  const token = { text, username, key, sub, signedInAt: auth_time, expiresAt: exp };
  verified.set(text, token);
  return token;
}

export async function verifyToken(text: string): Promise<Token> {
  const token = verified.get(text) ?? (await verifySignature(text));
  if (token.expiresAt * 1000 <= Date.now()) throw unauthenticated();
  return token;
}
