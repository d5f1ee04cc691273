// The service words every 401 alike, and cannot know what address it was given. The client knows what it sent.
import { errorFrom, RealmgateError } from './errors.ts';

const ENDED = 'The sign-in has ended: it ran out, was signed out, or its login was changed or disabled.';

const REFUSED: Record<string, string> = {
  'POST /v1/auth/login': 'The login or the password is wrong, or the login is disabled.',
  'POST /v1/auth/challenge': 'The answer was not accepted, or the challenge has run out.',
  'POST /v1/auth/refresh': `${ENDED} Sign in again.`,
  'POST /v1/auth/password': 'The current password is wrong, or the sign-in has ended.',
  'POST /v1/auth/totp/confirm': 'The code is wrong, or the sign-in has ended.',
  'POST /v1/auth/token':
    'The key was not accepted: it is wrong or has been ended, or its application is disabled or deleted.',
};

interface Sent {
  url: string;
  line: string;
  hadToken: boolean;
}

function causeOf({ status, message }: RealmgateError, { url, line, hadToken }: Sent): string | undefined {
  if (status === 401) {
    const withoutToken = 'The client is not signed in, or its sign-in has ended. Call login, or give it a key.';
    const withToken = 'The access token was not accepted: it has run out or been ended, or is for another deployment.';
    return REFUSED[line] ?? (hadToken ? withToken : withoutToken);
  }
  // The ending is not cut off unasked, since a custom domain may serve the API under such a path.
  if (status === 404 && /\/v1\/*$/.test(url) && /^(Not Found$|There is no such route)/.test(message))
    return `There is no such route under ${url}. Leave "/v1" off the end of the url: the client adds it.`;
  return undefined;
}

/** The error for an answer that is no success. */
export function refusal(response: Response, body: unknown, sent: Sent): RealmgateError {
  const error = errorFrom(response, body);
  const cause = causeOf(error, sent);
  return cause ? new RealmgateError(error.code, cause, error) : error;
}

export function silence(url: string, cause: unknown): RealmgateError {
  // In a browser, the address may be a path on the page's own origin.
  const message = /^(https?:\/\/|\/)/i.test(url)
    ? `${url} did not answer. Check the address, and that Realmgate is running.`
    : `The url "${url}" must begin with https:// or http://.`;
  return new RealmgateError('network', message, { cause });
}
