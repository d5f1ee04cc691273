/** What the construct and the local stack tell the functions. Functions differ between the two in nothing else. */
export interface Settings {
  TABLE_NAME: string;
  USER_POOL_ID: string;
  USER_POOL_CLIENT_ID: string;
  /** The app client through which applications get their tokens. Only the functions can sign in to it. */
  KEYS_CLIENT_ID: string;
  TOKEN_ISSUER: string;
  TOKEN_KEYS_URL: string;
  /** "0" keeps the history for good. */
  HISTORY_RETENTION_DAYS: string;
  ROOT_SECRET_ID: string;
}

export function setting(name: keyof Settings): string {
  const value = process.env[name];
  if (!value) throw new Error(`The environment variable ${name} is not set.`);
  return value;
}

/** Short enough that a stuck call is retried, and then reported, before the gateway gives up after 30 s. */
export const AWS_CLIENT_OPTIONS = {
  maxAttempts: 4,
  requestHandler: { connectionTimeout: 2000, requestTimeout: 4000, throwOnRequestTimeout: true },
} as const;
