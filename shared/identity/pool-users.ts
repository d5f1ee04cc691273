import {
  AdminCreateUserCommand,
  AdminDeleteUserCommand,
  AdminGetUserCommand,
  AdminSetUserPasswordCommand,
  AdminUpdateUserAttributesCommand,
  AdminUserGlobalSignOutCommand,
  type AttributeType,
} from '@aws-sdk/client-cognito-identity-provider';
import { invalidField, Problem } from '../api/problem.ts';
import { setting } from '../environment.ts';
import { logger } from '../logger.ts';
import { fold } from '../model/names.ts';
import { changing, cognito, meaning, QUOTA_USED_UP, refusing, weakPassword } from './cognito.ts';

export interface Credentials {
  password?: string;
  email?: string | null;
}

const named = (login: string): { UserPoolId: string; Username: string } => ({
  UserPoolId: setting('USER_POOL_ID'),
  Username: fold(login),
});

function subOf(attributes: AttributeType[] | undefined): string {
  const sub = attributes?.find(({ Name }) => Name === 'sub')?.Value;
  if (!sub) throw new Problem('unavailable', 'Cognito returned a user without a sub. Try again shortly.');
  return sub;
}

const badInput = {
  ...weakPassword('password'),
  ...refusing(
    (error) => new Problem('invalid_request', `The user pool refused the login: ${error.message}`),
    'InvalidParameterException',
    'AliasExistsException',
  ),
};

const mailQuota = refusing(
  () =>
    invalidField(
      'invitation',
      "was not sent, because the user pool's daily quota of e-mail is used up (50 with Cognito's own mail). Give a password instead, wait until tomorrow, or have the pool send through SES",
      true,
    ),
  QUOTA_USED_UP,
);

/** The `sub` of the pool's user of this name, if there is one. */
export function findPoolUser(login: string): Promise<string | undefined> {
  return cognito
    .send(new AdminGetUserCommand(named(login)))
    .then((user) => subOf(user.UserAttributes), meaning({ UserNotFoundException: () => undefined }));
}

/** Without a password, Cognito sends an invitation. With one it sends nothing, and the password has yet to be set. */
export async function createPoolUser(login: string, { password, email }: Credentials): Promise<string> {
  const command = new AdminCreateUserCommand({
    ...named(login),
    UserAttributes: email ? [{ Name: 'email', Value: email }] : [],
    // Cognito may ask for an address where it is given no temporary password. This one is never told to anyone.
    ...(password
      ? { MessageAction: 'SUPPRESS', TemporaryPassword: `Aa1!${crypto.randomUUID()}${crypto.randomUUID()}` }
      : { DesiredDeliveryMediums: ['EMAIL'] }),
  });
  // Only a lost reply or a rival request gets here, and the next try clears the user away.
  const taken = refusing(
    (cause) => new Problem('unavailable', `The login ${login} was not completed. Try again.`, { cause }),
    'UsernameExistsException',
  );
  const { User } = await cognito
    .send(changing(command))
    .catch(meaning({ ...badInput, ...taken, ...(!password && mailQuota) }));
  return subOf(User?.Attributes);
}

export async function setPoolPassword(login: string, Password: string): Promise<void> {
  await cognito
    .send(changing(new AdminSetUserPasswordCommand({ ...named(login), Password, Permanent: true })))
    .catch(meaning(badInput));
}

export async function signOutPoolUser(login: string): Promise<void> {
  await cognito.send(new AdminUserGlobalSignOutCommand(named(login))).catch(meaning());
}

export function warnOfLiveTokens(error: Error): void {
  logger.warn('Cognito still accepts the ended tokens for its own operations', error);
}

export async function setPoolEmail(login: string, email: string | null): Promise<void> {
  const UserAttributes = [{ Name: 'email', Value: email ?? '' }];
  await cognito
    .send(changing(new AdminUpdateUserAttributesCommand({ ...named(login), UserAttributes })))
    .catch(meaning(badInput));
}

export async function deletePoolUser(login: string): Promise<void> {
  await cognito
    .send(new AdminDeleteUserCommand(named(login)))
    .catch(meaning({ UserNotFoundException: () => undefined }));
}
