import {
  AssociateSoftwareTokenCommand,
  ChangePasswordCommand,
  GetUserCommand,
  GlobalSignOutCommand,
  InitiateAuthCommand,
  type InitiateAuthResponse,
  RespondToAuthChallengeCommand,
  SetUserMFAPreferenceCommand,
  VerifySoftwareTokenCommand,
} from '@aws-sdk/client-cognito-identity-provider';
import { invalidField, Problem, unauthenticated } from '../api/problem.ts';
import { setting } from '../environment.ts';
import { fold } from '../model/names.ts';
import { changing, cognito, meaning, refusing, weakPassword } from './cognito.ts';

export interface Challenge {
  name: 'NEW_PASSWORD_REQUIRED' | 'SOFTWARE_TOKEN_MFA';
  username: string;
  session: string;
}

export type Outcome = { accessToken: string; refreshToken: string | undefined } | { challenge: Challenge };

const refused = refusing(
  unauthenticated,
  'NotAuthorizedException',
  'UserNotFoundException',
  'UserNotConfirmedException',
  'PasswordResetRequiredException',
  'InvalidPasswordException',
  'CodeMismatchException',
  'ExpiredCodeException',
);

const weakNewPassword = weakPassword('newPassword');

function outcomeOf(username: string, answer: InitiateAuthResponse): Outcome {
  const { AuthenticationResult: result, ChallengeName: name, Session: session } = answer;
  if (result?.AccessToken) return { accessToken: result.AccessToken, refreshToken: result.RefreshToken };
  if (session && (name === 'NEW_PASSWORD_REQUIRED' || name === 'SOFTWARE_TOKEN_MFA'))
    return { challenge: { name, username, session } };
  throw new Problem(
    'forbidden',
    `The user pool asks for ${name}, which this route cannot answer. Get a token from Cognito directly.`,
  );
}

export async function signIn(username: string, password: string): Promise<Outcome> {
  const command = new InitiateAuthCommand({
    ClientId: setting('USER_POOL_CLIENT_ID'),
    AuthFlow: 'USER_PASSWORD_AUTH',
    AuthParameters: { USERNAME: fold(username), PASSWORD: password },
  });
  const malformed = refusing(unauthenticated, 'InvalidParameterException');
  return outcomeOf(username, await cognito.send(command).catch(meaning({ ...refused, ...malformed })));
}

export async function answerChallenge({ name, username, session }: Challenge, answer: string): Promise<Outcome> {
  const field = name === 'NEW_PASSWORD_REQUIRED' ? 'NEW_PASSWORD' : 'SOFTWARE_TOKEN_MFA_CODE';
  const command = new RespondToAuthChallengeCommand({
    ClientId: setting('USER_POOL_CLIENT_ID'),
    ChallengeName: name,
    Session: session,
    ChallengeResponses: { USERNAME: fold(username), [field]: answer },
  });
  return outcomeOf(username, await cognito.send(command).catch(meaning({ ...refused, ...weakNewPassword })));
}

export async function refresh(username: string, refreshToken: string): Promise<Outcome> {
  const command = new InitiateAuthCommand({
    ClientId: setting('USER_POOL_CLIENT_ID'),
    AuthFlow: 'REFRESH_TOKEN_AUTH',
    AuthParameters: { REFRESH_TOKEN: refreshToken },
  });
  const outcome = outcomeOf(username, await cognito.send(command).catch(meaning(refused)));
  return 'challenge' in outcome ? outcome : { ...outcome, refreshToken: outcome.refreshToken ?? refreshToken };
}

export async function changePassword(
  AccessToken: string,
  PreviousPassword: string,
  ProposedPassword: string,
): Promise<void> {
  const command = changing(new ChangePasswordCommand({ AccessToken, PreviousPassword, ProposedPassword }));
  // One name serves for a new password that breaks the pool's policy and, in the emulator, for a wrong old one.
  const InvalidPasswordException = (error: Error): never => {
    throw /policy/i.test(error.message)
      ? invalidField('newPassword', `was refused by the user pool: ${error.message}`)
      : unauthenticated();
  };
  const malformed = refusing(unauthenticated, 'InvalidParameterException');
  await cognito
    .send(command)
    .catch(meaning({ ...refused, ...weakNewPassword, ...malformed, InvalidPasswordException }));
}

export async function signOut(AccessToken: string): Promise<void> {
  await cognito
    .send(new GlobalSignOutCommand({ AccessToken }))
    .catch(meaning({ NotAuthorizedException: () => undefined }));
}

const noTotp = refusing(
  () =>
    new Problem(
      'conflict',
      'TOTP is not ready. Get a secret at POST /v1/auth/totp first; the user pool has to allow TOTP.',
    ),
  'SoftwareTokenMFANotFoundException',
  'InvalidParameterException',
);

export async function startTotp(AccessToken: string): Promise<string> {
  // Cognito documents that a set-up which is begun and not finished can leave the password alone enough to sign in.
  const { UserMFASettingList } = await cognito.send(new GetUserCommand({ AccessToken })).catch(meaning(refused));
  if (UserMFASettingList?.includes('SOFTWARE_TOKEN_MFA'))
    throw new Problem('conflict', 'TOTP is on already. To move to another app, turn it off first.');
  const { SecretCode } = await cognito
    .send(new AssociateSoftwareTokenCommand({ AccessToken }))
    .catch(meaning({ ...refused, ...noTotp }));
  if (!SecretCode) throw new Problem('unavailable', 'Cognito gave no TOTP secret. Try again shortly.');
  return SecretCode;
}

export async function verifyTotp(AccessToken: string, UserCode: string): Promise<void> {
  const wrongCode = (): Problem => invalidField('code', 'is not the one that the authenticator app shows now');
  const meanings = {
    ...refused,
    ...noTotp,
    ...refusing(wrongCode, 'CodeMismatchException', 'EnableSoftwareTokenMFAException'),
  };
  const { Status } = await cognito
    .send(new VerifySoftwareTokenCommand({ AccessToken, UserCode }))
    .catch(meaning(meanings));
  if (Status !== 'SUCCESS') throw wrongCode();
}

export async function setTotp(AccessToken: string, on: boolean): Promise<void> {
  const command = new SetUserMFAPreferenceCommand({
    AccessToken,
    SoftwareTokenMfaSettings: { Enabled: on, PreferredMfa: on },
  });
  await cognito.send(changing(command)).catch(meaning({ ...refused, ...noTotp }));
}
