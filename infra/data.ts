import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import {
  AccountRecovery,
  CfnUserPool,
  ClientAttributes,
  FeaturePlan,
  type IUserPool,
  Mfa,
  UserPool,
  UserPoolClient,
} from 'aws-cdk-lib/aws-cognito';
import { AttributeType, BillingMode, StreamViewType, Table } from 'aws-cdk-lib/aws-dynamodb';
import type { Construct } from 'constructs';
import { LIMITS } from '../shared/model/limits.ts';
import { except } from './exceptions.ts';

// The ids "Table" and "UserPool" make the logical ids. Changing one would replace what users have stored.

export function createTable(scope: Construct): Table {
  return new Table(scope, 'Table', {
    partitionKey: { name: 'pk', type: AttributeType.STRING },
    sortKey: { name: 'sk', type: AttributeType.STRING },
    billingMode: BillingMode.PAY_PER_REQUEST,
    stream: StreamViewType.KEYS_ONLY,
    timeToLiveAttribute: 'expires',
    pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
    deletionProtection: true,
    removalPolicy: RemovalPolicy.RETAIN,
  });
}

/** `url` is the API's address, for invitations. */
export function createUserPool(scope: Construct, url: string): UserPool {
  const pool = new UserPool(scope, 'UserPool', {
    featurePlan: FeaturePlan.LITE,
    selfSignUpEnabled: false,
    signInAliases: { username: true },
    signInCaseSensitive: false,
    passwordPolicy: {
      minLength: 12,
      requireDigits: false,
      requireLowercase: false,
      requireUppercase: false,
      requireSymbols: false,
    },
    userInvitation: {
      emailSubject: 'Your invitation to Realmgate',
      emailBody: `<p>You have been given a login for Realmgate, which controls access to your organisation's records.</p><p>Sign in at ${url}/console/ within seven days, and choose a password of your own.</p><p>Login: {username}<br>Temporary password: {####}</p>`,
    },
    mfa: Mfa.OPTIONAL,
    mfaSecondFactor: { otp: true, sms: false },
    // A reset by mail would change a password behind the history's back, and leave the old tokens alive.
    accountRecovery: AccountRecovery.NONE,
    deletionProtection: true,
    removalPolicy: RemovalPolicy.RETAIN,
  });
  except(pool, 'AwsSolutions-COG1', 'AwsSolutions-COG2', 'AwsSolutions-COG8');
  return pool;
}

/** A pool that is imported by its id shows nothing of its settings, and passes. */
export function requireUserNames(pool: IUserPool): IUserPool {
  const resource = pool.node.defaultChild;
  if (resource && CfnUserPool.isCfnUserPool(resource) && (resource as CfnUserPool).usernameAttributes?.length) {
    throw new Error(
      'The user pool signs in by e-mail address or phone number, and Realmgate needs one that signs in by user name.',
    );
  }
  return pool;
}

/** No list would let users write every attribute, their email too. Someone else's pool may require some. */
const writable = (ownPool: boolean): ClientAttributes | undefined =>
  ownPool ? new ClientAttributes().withStandardAttributes({ locale: true }) : undefined;

/** For applications' tokens. Signing in to it takes IAM credentials, so only the token route can. */
export function createKeysClient(scope: Construct, userPool: IUserPool, ownPool: boolean): UserPoolClient {
  return new UserPoolClient(scope, 'KeysClient', {
    userPool,
    authFlows: { adminUserPassword: true },
    disableOAuth: true,
    accessTokenValidity: Duration.hours(1),
    refreshTokenValidity: Duration.hours(1),
    writeAttributes: writable(ownPool),
  });
}

export function createClient(scope: Construct, userPool: IUserPool, ownPool: boolean): UserPoolClient {
  return new UserPoolClient(scope, 'Client', {
    userPool,
    authFlows: { userPassword: true, userSrp: true },
    disableOAuth: true,
    preventUserExistenceErrors: true,
    authSessionValidity: Duration.minutes(LIMITS.challengeMinutes),
    accessTokenValidity: Duration.hours(1),
    refreshTokenValidity: Duration.days(30),
    writeAttributes: writable(ownPool),
  });
}
