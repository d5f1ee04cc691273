import { CognitoIdentityProviderClient } from '@aws-sdk/client-cognito-identity-provider';
import { invalidField, Problem } from '../api/problem.ts';
import { AWS_CLIENT_OPTIONS } from '../environment.ts';

export const cognito: CognitoIdentityProviderClient = new CognitoIdentityProviderClient(AWS_CLIENT_OPTIONS);

/** Cognito's name for a quota that lasts minutes or a day. The AWS SDK would take it for a throttle, and try again. */
const QUOTA = 'LimitExceededException';
export const QUOTA_USED_UP = 'QuotaUsedUp';

cognito.middlewareStack.add(
  (next) => (call) =>
    next(call).catch((cause: Error) => {
      throw cause.name === QUOTA ? Object.assign(new Error(cause.message, { cause }), { name: QUOTA_USED_UP }) : cause;
    }),
  { step: 'finalizeRequest', priority: 'low' },
);

/** For a call that changes something. Once a try has gone unanswered, the refusal of a later one proves nothing. */
export function changing<C extends { middlewareStack: unknown }>(command: C): C {
  let inDoubt = false;
  (command.middlewareStack as typeof cognito.middlewareStack).add(
    (next) => (call) =>
      next(call).catch((cause: Error & { $fault?: string }) => {
        const refused = cause.$fault === 'client' || cause.name === QUOTA_USED_UP;
        if (refused && inDoubt) throw new Error('An earlier try may have gone through.', { cause });
        inDoubt ||= !refused;
        throw cause;
      }),
    { step: 'finalizeRequest', priority: 'low' },
  );
  return command;
}

/** What Cognito's errors mean for one call, by their names. */
export type Meanings<T> = Record<string, (error: Error) => T>;

export function refusing(problem: (error: Error) => Problem, ...names: string[]): Meanings<never> {
  const refuse = (error: Error): never => {
    throw problem(error);
  };
  return Object.fromEntries(names.map((name) => [name, refuse]));
}

export function weakPassword(field: string): Meanings<never> {
  return refusing(
    (error) => invalidField(field, `was refused by the user pool: ${error.message}`),
    'InvalidPasswordException',
    'PasswordHistoryPolicyViolationException',
  );
}

const limits = {
  ...refusing(
    (cause) => new Problem('throttled', 'Cognito is limiting these requests. Try again shortly.', { cause }),
    'TooManyRequestsException',
  ),
  ...refusing(
    (cause) => new Problem('limit_exceeded', `Cognito allows no more of these for now: ${cause.message}`, { cause }),
    'TooManyFailedAttemptsException',
    QUOTA_USED_UP,
  ),
};

/** A `catch` handler. An error without a given meaning is an outage. */
export function meaning<T = never>(meanings: Meanings<T> = {}): (error: Error) => T {
  return (cause) => {
    const known = meanings[cause.name] ?? limits[cause.name];
    if (known) return known(cause);
    throw new Problem('unavailable', 'Cognito could not be used. Try again shortly.', { cause });
  };
}
