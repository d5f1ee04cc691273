import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Stack } from 'aws-cdk-lib';
import { UserPool } from 'aws-cdk-lib/aws-cognito';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { afterAll, expect, test } from 'vitest';
import { createApp } from '../../infra/app.ts';
import { packageFile } from '../../infra/layout.ts';
import { Realmgate } from '../../infra/realmgate.ts';
import { routes } from '../../shared/api/all-routes.ts';
import { routeKey } from '../../shared/api/route.ts';
import { launch } from '../support/local.ts';
import { ofType, readAssembly } from '../support/rehearsal.ts';
import { platform } from '../support/stacks.ts';

const template = readAssembly(platform.assembly);
const scratch = mkdtempSync(join(tmpdir(), 'realmgate-synth-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const all = (type, from = template) => ofType(from, `AWS::${type}`).map(([, resource]) => resource.Properties);
const app = (context) => createApp({ outdir: mkdtempSync(join(scratch, 'out')), context });

test('the logical ids of the table and the pool never change, and both are kept and protected', () => {
  const kept = { DeletionPolicy: 'Retain', UpdateReplacePolicy: 'Retain' };
  expect(template.Resources.RealmgateTable6B26F72B).toMatchObject({
    ...kept,
    Properties: {
      BillingMode: 'PAY_PER_REQUEST',
      DeletionProtectionEnabled: true,
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
      TimeToLiveSpecification: { AttributeName: 'expires', Enabled: true },
    },
  });
  expect(template.Resources.RealmgateUserPool33F8C8DC).toMatchObject({
    ...kept,
    Properties: {
      DeletionProtection: 'ACTIVE',
      AdminCreateUserConfig: { AllowAdminCreateUserOnly: true },
      MfaConfiguration: 'OPTIONAL',
      EnabledMfas: ['SOFTWARE_TOKEN_MFA'],
      UsernameConfiguration: { CaseSensitive: false },
      Policies: { PasswordPolicy: { MinimumLength: 12 } },
    },
  });
});

test('each route that needs a token is behind the JWT authorizer', () => {
  const authorization = Object.fromEntries(
    all('ApiGatewayV2::Route').map((route) => [route.RouteKey, route.AuthorizationType]),
  );
  const declared = Object.values(routes).map((route) => [
    routeKey(route),
    route.audience === 'anyone' ? 'NONE' : 'JWT',
  ]);
  expect(authorization).toEqual({ ...Object.fromEntries(declared), 'GET /': 'NONE', 'GET /{path+}': 'NONE' });
  expect(all('ApiGatewayV2::Stage')).toMatchObject([
    {
      DefaultRouteSettings: { ThrottlingRateLimit: 1000 },
      AccessLogSettings: { Format: expect.stringContaining('routeKey') },
    },
  ]);
  expect(all('ApiGatewayV2::Api')[0].CorsConfiguration).toBeUndefined();
});

test('each function has a role of its own, and only the rights of its job', () => {
  const functions = all('Lambda::Function');
  const actionsOf = ({ Role }) =>
    all('IAM::Policy')
      .filter(({ Roles }) => Roles[0].Ref === Role['Fn::GetAtt'][0])
      .flatMap(({ PolicyDocument }) => PolicyDocument.Statement.flatMap(({ Action }) => Action));
  const holders = (pattern) =>
    functions
      .filter((each) => actionsOf(each).some((action) => pattern.test(action)))
      .map(({ Description }) => Description.split(' ')[1]);
  expect(new Set(functions.map(({ Role }) => Role['Fn::GetAtt'][0])).size).toBe(functions.length);
  expect(new Set(functions.map(({ Runtime, Architectures }) => `${Runtime} ${Architectures}`))).toEqual(
    new Set(['nodejs24.x arm64']),
  );
  expect([holders(/^cognito/), holders(/^secrets/), holders(/Scan|\*/)]).toEqual([
    ['directory', 'jobs', 'bootstrap'],
    ['bootstrap'],
    [],
  ]);
  expect(holders(/PutItem|DeleteItem/)).toEqual(['auth', 'directory', 'objects', 'recovery', 'jobs', 'bootstrap']);
  expect([holders(/^dynamodb/).includes('console'), all('IAM::Role').filter((role) => role.ManagedPolicyArns)]).toEqual(
    [false, []],
  );
});

test('the first password is made by Secrets Manager, and the template never resolves it', () => {
  expect(all('SecretsManager::Secret')).toEqual([
    { Description: expect.any(String), GenerateSecretString: expect.objectContaining({ PasswordLength: 32 }) },
  ]);
  expect(JSON.stringify(template)).not.toContain('resolve:secretsmanager');
});

test('a job that uses up its retries reaches a queue with an alarm', () => {
  const [[queue]] = ofType(template, 'AWS::SQS::Queue');
  expect(all('Lambda::EventSourceMapping')[0].DestinationConfig.OnFailure.Destination).toEqual({
    'Fn::GetAtt': [queue, 'Arn'],
  });
  expect(
    all('CloudWatch::Alarm').filter((alarm) => JSON.stringify(alarm.Dimensions ?? '').includes(queue)),
  ).toHaveLength(1);
});

test("cdk-nag's findings fail the synthesis", () => {
  const careless = app();
  new Bucket(careless.node.findChild('Realmgate'), 'Careless');
  expect(() => careless.synth()).toThrow('AwsSolutions-S10');
});

test('context sets CORS, throttling, retention and alarms, and brings in an existing table and pool', () => {
  const tableStreamArn = 'arn:aws:dynamodb:us-east-1:000000000000:table/restored/stream/2027';
  const alarmTopicArn = 'arn:aws:sns:us-east-1:000000000000:alarms';
  const context = {
    corsOrigins: 'https://a.example, https://b.example',
    rateLimit: '50',
    historyRetentionDays: 400,
    alarmTopicArn,
    tableName: 'restored',
    tableStreamArn,
    userPoolId: 'us-east-1_own',
  };
  const custom = app(context).synth().stacks[0].template;
  expect([all('DynamoDB::Table', custom), all('Cognito::UserPool', custom)]).toEqual([[], []]);
  expect(all('ApiGatewayV2::Api', custom)[0].CorsConfiguration.AllowOrigins).toEqual([
    'https://a.example',
    'https://b.example',
  ]);
  expect(all('ApiGatewayV2::Stage', custom)[0].DefaultRouteSettings).toEqual({
    ThrottlingRateLimit: 50,
    ThrottlingBurstLimit: 50,
  });
  expect(all('Lambda::Function', custom)[0].Environment.Variables).toMatchObject({
    TABLE_NAME: 'restored',
    USER_POOL_ID: 'us-east-1_own',
    HISTORY_RETENTION_DAYS: '400',
  });
  expect(JSON.stringify(all('ApiGatewayV2::Authorizer', custom)[0].JwtConfiguration.Issuer)).toMatch(
    /https:\/\/cognito-idp\..*\/us-east-1_own/,
  );
  expect(all('Lambda::EventSourceMapping', custom)[0].EventSourceArn).toBe(tableStreamArn);
  expect(new Set(all('CloudWatch::Alarm', custom).flatMap((alarm) => alarm.AlarmActions))).toEqual(
    new Set([alarmTopicArn]),
  );
});

test.each([
  [{ tableName: 'restored' }, 'needs a stream'],
  [{ historyRetentionDays: '0' }, 'whole number above 0'],
])('the context %j is refused', (context, cause) => {
  expect(() => app(context)).toThrow(cause);
});

test('the CDK command line synthesizes the same resources', async () => {
  const out = join(scratch, 'cli');
  const { code, output } = await launch(
    packageFile('node_modules/.bin/cdk'),
    ['synth', '--quiet', '--no-lookups', '--output', out],
    { cwd: packageFile(''), env: { CDK_HOME: scratch } },
  ).ended;
  expect(code, output).toBe(0);
  expect(Object.keys(JSON.parse(readFileSync(join(out, 'Realmgate.template.json'), 'utf8')).Resources)).toEqual(
    Object.keys(template.Resources),
  );
});

test('a challenge lasts 15 minutes, and an invitation names the product and its address', () => {
  const { EmailSubject, EmailMessage } = all('Cognito::UserPool')[0].AdminCreateUserConfig.InviteMessageTemplate;
  expect(all('Cognito::UserPoolClient')[0].AuthSessionValidity).toBe(15);
  expect(`${EmailSubject} ${JSON.stringify(EmailMessage)}`).toMatch(
    /Realmgate.*ApiEndpoint.*\/console\/.*\{username\}.*\{####\}/,
  );
});

test('the access log lies under /aws/vendedlogs/, and no more than three routes are created at once', () => {
  const [logs] = all('ApiGatewayV2::Stage')[0].AccessLogSettings.DestinationArn['Fn::GetAtt'];
  expect(template.Resources[logs].Properties.LogGroupName['Fn::Join'][1][0]).toBe('/aws/vendedlogs/realmgate/');
  const created = ofType(template, 'AWS::ApiGatewayV2::Route');
  const awaited = created.flatMap(([, route]) => route.DependsOn ?? []);
  expect([created.length - awaited.length, new Set(awaited).size]).toEqual([3, awaited.length]);
});

test.each([
  'app.example.com',
  'https://app.example.com/',
  'https://app.example.com/crm',
  'https://App.example.com',
  '',
])('the CORS origin %j is refused', (origin) => {
  expect(() => new Realmgate(new Stack(), 'R', { corsOrigins: [origin] })).toThrow('as a browser sends it');
});

test('a pool that signs in by e-mail address is refused, and origins of every usual kind are taken', () => {
  const stack = new Stack();
  const userPool = new UserPool(stack, 'Pool', { signInAliases: { email: true } });
  expect(() => new Realmgate(stack, 'R', { userPool })).toThrow('signs in by user name');
  expect(() => new Realmgate(stack, 'S', { corsOrigins: ['*', 'https://*', 'http://localhost:5173'] })).not.toThrow();
});
