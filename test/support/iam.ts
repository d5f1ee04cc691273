// Decides AWS calls against the policy statements of a template. It knows just what the construct uses, and throws on the rest.
const list = (value) => [value ?? []].flat();
const like = (pattern, text) =>
  new RegExp(`^${pattern.replace(/[.+^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*')}$`, 's').test(text);

export const tableArn = (name) => `arn:aws:dynamodb:us-east-1:000000000000:table/${name}`;
export const poolArn = (id) => `arn:aws:cognito-idp:us-east-1:000000000000:userpool/${id}`;

/** Cognito authorises these by the user's own credentials and never looks at IAM. */
const UNSIGNED = [
  'InitiateAuth',
  'RespondToAuthChallenge',
  'ChangePassword',
  'GlobalSignOut',
  'GetUser',
  'AssociateSoftwareToken',
  'VerifySoftwareToken',
  'SetUserMFAPreference',
];
const IN_TRANSACTION = {
  Put: 'PutItem',
  Delete: 'DeleteItem',
  Update: 'UpdateItem',
  ConditionCheck: 'ConditionCheckItem',
};

function dynamoNeeds(operation, input) {
  const need = (action, table, keys) => ({ action: `dynamodb:${action}`, resource: tableArn(table), keys });
  if (operation === 'BatchGetItem') {
    return Object.entries(input.RequestItems).map(([table, { Keys }]) =>
      need(
        operation,
        table,
        Keys.map((key) => key.pk.S),
      ),
    );
  }
  if (operation === 'TransactWriteItems') {
    return input.TransactItems.flatMap(Object.entries).map(([kind, { TableName, Key, Item }]) =>
      need(IN_TRANSACTION[kind], TableName, [(Key ?? Item).pk.S]),
    );
  }
  return [
    need(operation, input.TableName, operation === 'Query' ? [input.ExpressionAttributeValues[':pk'].S] : undefined),
  ];
}

function needsOf({ service, operation, input }) {
  if (service === 'dynamodb') return dynamoNeeds(operation, input);
  if (service === 'cognito')
    return UNSIGNED.includes(operation)
      ? []
      : [{ action: `cognito-idp:${operation}`, resource: poolArn(input.UserPoolId) }];
  if (service === 'secrets') return [{ action: `secretsmanager:${operation}`, resource: input.SecretId }];
  if (service === 'keys') return [];
  throw new Error(`Unknown service ${service}`);
}

function allows({ Effect, Action, Resource, Condition = {}, ...rest }, { action, resource, keys }) {
  const { 'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': patterns, ...others } = {}, ...conditions } = Condition;
  if (Effect !== 'Allow' || Object.keys({ ...rest, ...others, ...conditions }).length)
    throw new Error('A statement that the rehearsal cannot judge');
  const keysFit = !patterns || keys?.every((key) => list(patterns).some((pattern) => like(pattern, key)));
  return (
    keysFit && list(Action).some((each) => like(each, action)) && list(Resource).some((each) => like(each, resource))
  );
}

/** What the call needs and the statements do not grant. */
export function denials(statements, call) {
  return needsOf(call).filter((need) => !statements.some((statement) => allows(statement, need)));
}
