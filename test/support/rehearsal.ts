// Stands up a synthesized template on the emulators: its table, pool, routes, assets, environments and IAM policies.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CognitoIdentityProvider } from '@aws-sdk/client-cognito-identity-provider';
import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { startDeploymentServices } from '../../infra/local/deployment.ts';
import { offlineAws } from '../../infra/local/emulators.ts';
import { LocalFunction } from '../../infra/local/functions.ts';
import { createGateway } from '../../infra/local/gateway.ts';
import { connectionTo } from '../../infra/local/resources.ts';
import { close, listen, urlOf } from '../../infra/local/servers.ts';
import { pollStream } from '../../infra/local/stream.ts';
import { breachOf } from './contract.ts';
import { denials, poolArn, tableArn } from './iam.ts';
import { awsError, startProxy } from './proxy.ts';

export const PASSWORD = 'Made-up-password-1';
export const ACCESS_KEY = 'tests';

export const readAssembly = (folder, part = 'template') =>
  JSON.parse(readFileSync(join(folder, `Realmgate.${part}.json`), 'utf8'));
export const ofType = (template, type) =>
  Object.entries(template.Resources).filter(([, resource]) => resource.Type === type);

function resolver(known) {
  const lookUp = (name) => known[name] ?? `<${name}>`;
  return function resolve(value) {
    if (Array.isArray(value)) return value.map(resolve);
    if (typeof value !== 'object' || value === null) return value;
    if (value.Ref) return lookUp(value.Ref);
    if (value['Fn::GetAtt']) return lookUp(value['Fn::GetAtt'].join('.'));
    if (value['Fn::Join']) return resolve(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, resolve(inner)]));
  };
}

/** Lambda's filter patterns, as far as the construct uses them. */
function matches(pattern, value) {
  if (!Array.isArray(pattern)) return Object.entries(pattern).every(([key, inner]) => matches(inner, value?.[key]));
  return pattern.some((rule) => (rule.prefix ? value?.startsWith(rule.prefix) : rule === value));
}

async function createData(template, { dynamodb, cognito }, endpoints, { existing = {}, stream }) {
  const [[tableId, table]] = ofType(template, 'AWS::DynamoDB::Table');
  const [[poolId, pool]] = ofType(template, 'AWS::Cognito::UserPool');
  const [[clientId], [keysClientId]] = ofType(template, 'AWS::Cognito::UserPoolClient');
  const secrets = ofType(template, 'AWS::SecretsManager::Secret').map(([id]) => [
    id,
    `arn:aws:secretsmanager:us-east-1:000000000000:secret:${id}`,
  ]);
  const { AttributeDefinitions, KeySchema, BillingMode, StreamSpecification } = table.Properties;
  const TableName = existing.table ?? `table-${randomBytes(4).toString('hex')}`;
  if (!existing.table) {
    await dynamodb.createTable({
      TableName,
      AttributeDefinitions,
      KeySchema,
      BillingMode,
      StreamSpecification: stream && { StreamEnabled: true, ...StreamSpecification },
    });
  }
  const { MfaConfiguration } = pool.Properties;
  const UserPoolId =
    existing.pool ?? (await cognito.createUserPool({ PoolName: TableName, MfaConfiguration })).UserPool.Id;
  const client =
    existing.client ??
    (await cognito.createUserPoolClient({ UserPoolId, ClientName: 'client' })).UserPoolClient.ClientId;
  const keysClient = (await cognito.createUserPoolClient({ UserPoolId, ClientName: 'keys' })).UserPoolClient.ClientId;
  const known = {
    [tableId]: TableName,
    [`${tableId}.Arn`]: tableArn(TableName),
    [`${tableId}.StreamArn`]: (await dynamodb.describeTable({ TableName })).Table.LatestStreamArn,
    [poolId]: UserPoolId,
    [`${poolId}.Arn`]: poolArn(UserPoolId),
    [`${poolId}.ProviderURL`]: `${endpoints.cognito}/${UserPoolId}`,
    [clientId]: client,
    [keysClientId]: keysClient,
    ...Object.fromEntries(secrets),
  };
  return { ids: { table: TableName, pool: UserPoolId, client, keysClient }, resolve: resolver(known) };
}

/**
 * Options: `existing` ids to deploy over, `environment` to add, `jobs: false` to run no jobs,
 * and `policy` to change a function's statements.
 * Only one stack should ask for a real `stream`: DynamoDB Local slows down badly once several tables have one.
 * The others get their steps straight from the writes that pass the proxy.
 */
export async function rehearse({ endpoints, assembly }, options = {}) {
  const [template, assets] = [readAssembly(assembly), readAssembly(assembly, 'assets')];
  const connection = connectionTo(endpoints.dynamodb, ACCESS_KEY);
  const clients = {
    dynamodb: new DynamoDB(connection),
    cognito: new CognitoIdentityProvider(connectionTo(endpoints.cognito, ACCESS_KEY)),
  };
  const { ids, resolve } = await createData(template, clients, endpoints, options);
  const services = await startDeploymentServices(PASSWORD);
  const stops = [services.stop];
  const stack = { ...ids, ...clients, specs: {}, violations: [], intercept: undefined };

  let onWrite = () => {};
  const nameOf = {};
  for (const [id, { Properties: lambda }] of ofType(template, 'AWS::Lambda::Function')) {
    const name = lambda.Description.replace('Realmgate ', '');
    const role = lambda.Role['Fn::GetAtt'][0];
    const policies = ofType(template, 'AWS::IAM::Policy').filter(([, policy]) =>
      policy.Properties.Roles.some(({ Ref }) => Ref === role),
    );
    const granted = resolve(policies.flatMap(([, policy]) => policy.Properties.PolicyDocument.Statement));
    const statements = options.policy?.(name, granted) ?? granted;
    const proxy = await startProxy({ ...endpoints, secrets: services.url }, (call, pass) => {
      const denied = denials(statements, call);
      const forward = async (input) => {
        const answer = await pass(input);
        if (answer.status === 200) onWrite(call.input?.TransactItems ?? []);
        return answer;
      };
      if (!denied.length) return stack.intercept ? stack.intercept({ ...call, function: name }, forward) : forward();
      stack.violations.push({ function: name, ...denied[0] });
      return awsError('AccessDeniedException');
    });
    stops.push(proxy.stop);
    const variables = resolve(lambda.Environment.Variables);
    const viaProxy = {
      AWS_ENDPOINT_URL: proxy.url,
      AWS_ENDPOINT_URL_SECRETS_MANAGER: proxy.url,
      TOKEN_KEYS_URL: variables.TOKEN_KEYS_URL.replace(endpoints.cognito, proxy.url),
    };
    nameOf[id] = name;
    stack.specs[name] = {
      file: join(
        assembly,
        assets.files[lambda.Code.S3Key.replace('.zip', '')].source.path,
        lambda.Handler.replace(/\.handler$/, '.mjs'),
      ),
      environment: {
        ...variables,
        ...offlineAws(ACCESS_KEY),
        ...viaProxy,
        POWERTOOLS_LOG_LEVEL: process.env.TEST_LOG_LEVEL ?? 'SILENT',
        ...options.environment,
      },
      timeoutSeconds: lambda.Timeout,
    };
  }
  const functionIn = (arn) => nameOf[resolve(arn).match(/<(\w+)\.Arn>/)[1]];

  /** Another instance of every function, behind a gateway of its own. `build` is the `dist` of another release. */
  stack.addInstance = async (build) => {
    const functions = Object.fromEntries(
      Object.entries(stack.specs).map(([name, spec]) => [
        name,
        new LocalFunction(build ? { ...spec, file: join(build, 'functions', name, 'index.mjs') } : spec),
      ]),
    );
    const gateway = createGateway(
      ofType(template, 'AWS::ApiGatewayV2::Route').map(([, { Properties: route }]) => {
        const [method, path] = route.RouteKey.split(' ');
        const integration = template.Resources[resolve(route.Target).match(/<(\w+)>/)[1]].Properties;
        const target = functions[functionIn(integration.IntegrationUri)];
        const invoke = async (event) => {
          const answer = await target.invoke(event);
          const breach = !build && breachOf(event, answer);
          if (breach) stack.violations.push(breach);
          return answer;
        };
        return { method, path, invoke };
      }),
    );
    stops.push(() => close(gateway), ...Object.values(functions).map((each) => () => each.stop()));
    return { url: urlOf(await listen(gateway)), functions };
  };
  Object.assign(stack, await stack.addInstance());

  const [[, bootstrap], ...others] = ofType(template, 'AWS::CloudFormation::CustomResource');
  stack.deploy = (type, environment) => {
    const spec = stack.specs[functionIn(bootstrap.Properties.ServiceToken)];
    return services.deploy({ ...spec, environment: { ...spec.environment, ...environment } }, type);
  };
  await stack.deploy('Create');
  /** Sends one of the other custom resources an event, with some properties changed. */
  stack.deployResource = (type, index, changes, id = others[index][0]) =>
    services.deploy(stack.specs.bootstrap, type, {
      id,
      properties: { ...resolve(others[index][1].Properties), ...changes },
    });
  for (const index of others.keys()) await stack.deployResource('Create', index);
  stack.secrets = services.secrets;

  const [[, { Properties: mapping }]] = ofType(template, 'AWS::Lambda::EventSourceMapping');
  const patterns = mapping.FilterCriteria.Filters.map(({ Pattern }) => JSON.parse(Pattern));
  const wanted = (record) => patterns.some((pattern) => matches(pattern, record));
  const deliver = (event) => stack.functions[nameOf[mapping.FunctionName.Ref]].invoke(event);
  if (options.stream) {
    stops.push(
      pollStream({
        connection,
        streamArn: resolve(mapping.EventSourceArn),
        wanted,
        deliver,
        retries: mapping.MaximumRetryAttempts,
      }),
    );
  } else if (options.jobs !== false) {
    onWrite = (actions) => {
      const records = actions.flatMap(({ Put }) => (Put ? { eventName: 'INSERT', dynamodb: { Keys: Put.Item } } : []));
      for (const record of records.filter(wanted)) deliver({ Records: [record] }).catch(() => {});
    };
  }

  stack.stop = async () => {
    for (const stop of stops.reverse()) await stop();
    for (const client of Object.values(clients)) client.destroy();
    if (stack.violations.length)
      throw new Error(
        `Calls that IAM would refuse, or answers that depart from OpenAPI: ${JSON.stringify(stack.violations.slice(0, 5))}`,
      );
  };
  return stack;
}
