import { CognitoIdentityProvider } from '@aws-sdk/client-cognito-identity-provider';
import { DynamoDB, ResourceNotFoundException } from '@aws-sdk/client-dynamodb';
import { LOCAL_REGION } from './emulators.ts';

export interface Connection {
  endpoint: string;
  region: string;
  credentials: { accessKeyId: string; secretAccessKey: string };
}

export function connectionTo(endpoint: string, accessKeyId: string): Connection {
  return { endpoint, region: LOCAL_REGION, credentials: { accessKeyId, secretAccessKey: 'local' } };
}

/** Returns the ARN of its stream. */
export async function ensureTable(connection: Connection, TableName: string): Promise<string> {
  const dynamodb = new DynamoDB(connection);
  try {
    return (await dynamodb.describeTable({ TableName })).Table?.LatestStreamArn ?? '';
  } catch (error) {
    if (!(error instanceof ResourceNotFoundException)) throw error;
    const { TableDescription } = await dynamodb.createTable({
      TableName,
      AttributeDefinitions: ['pk', 'sk'].map((AttributeName) => ({ AttributeName, AttributeType: 'S' })),
      KeySchema: [
        { AttributeName: 'pk', KeyType: 'HASH' },
        { AttributeName: 'sk', KeyType: 'RANGE' },
      ],
      BillingMode: 'PAY_PER_REQUEST',
      StreamSpecification: { StreamEnabled: true, StreamViewType: 'KEYS_ONLY' },
    });
    await dynamodb.updateTimeToLive({
      TableName,
      TimeToLiveSpecification: { Enabled: true, AttributeName: 'expires' },
    });
    return TableDescription?.LatestStreamArn ?? '';
  } finally {
    dynamodb.destroy();
  }
}

export async function dropTable(connection: Connection, TableName: string): Promise<void> {
  const dynamodb = new DynamoDB(connection);
  await dynamodb.deleteTable({ TableName }).finally(() => dynamodb.destroy());
}

export interface LocalPool {
  poolId: string;
  clientId: string;
  keysClientId: string;
}

export async function ensurePool(connection: Connection, PoolName: string): Promise<LocalPool> {
  const cognito = new CognitoIdentityProvider(connection);
  try {
    const { UserPools = [] } = await cognito.listUserPools({ MaxResults: 60 });
    const pool =
      UserPools.find(({ Name }) => Name === PoolName) ??
      (await cognito.createUserPool({ PoolName, MfaConfiguration: 'OPTIONAL' })).UserPool;
    const UserPoolId = pool?.Id ?? '';
    const { UserPoolClients = [] } = await cognito.listUserPoolClients({ UserPoolId });
    const clientNamed = async (ClientName: string): Promise<string> => {
      const known = UserPoolClients.find((client) => client.ClientName === ClientName);
      return (known ?? (await cognito.createUserPoolClient({ UserPoolId, ClientName })).UserPoolClient)?.ClientId ?? '';
    };
    return { poolId: UserPoolId, clientId: await clientNamed(PoolName), keysClientId: await clientNamed('keys') };
  } finally {
    cognito.destroy();
  }
}
