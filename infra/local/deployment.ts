import { createServer } from 'node:http';
import { type FunctionSpec, LocalFunction } from './functions.ts';
import { close, listen, readAll, urlOf } from './servers.ts';

interface Resource {
  id: string;
  properties: object;
}

export interface DeploymentServices {
  url: string;
  /** Runs the bootstrap function as CloudFormation would, and throws if it reports a failure. */
  deploy(bootstrap: FunctionSpec, type?: 'Create' | 'Update' | 'Delete', resource?: Resource): Promise<void>;
  /** What has been put into secrets, by their ids. */
  secrets: Map<string, string>;
  stop(): Promise<void>;
}

/** Stands in for the two services that only a deployment uses: Secrets Manager, and CloudFormation's address for results. */
export async function startDeploymentServices(firstPassword: string): Promise<DeploymentServices> {
  let result: { Status: string; Reason?: string } | undefined;
  const secrets = new Map<string, string>();
  const server = createServer(async (request, response) => {
    const body = JSON.parse(`${await readAll(request)}`);
    if (request.method === 'PUT') result = body;
    else if (body.SecretString) secrets.set(body.SecretId, body.SecretString);
    response.end(
      request.method === 'PUT' ? '' : JSON.stringify({ SecretString: secrets.get(body.SecretId) ?? firstPassword }),
    );
  });
  const url = urlOf(await listen(server));
  return {
    url,
    secrets,
    stop: () => close(server),
    async deploy(spec, RequestType = 'Create', resource = { id: 'Bootstrap', properties: {} }) {
      const bootstrap = new LocalFunction({
        ...spec,
        environment: { AWS_ENDPOINT_URL_SECRETS_MANAGER: url, ...spec.environment },
      });
      const event = {
        RequestType,
        ResponseURL: url,
        StackId: 'local',
        RequestId: 'local',
        LogicalResourceId: resource.id,
        ResourceProperties: resource.properties,
      };
      await bootstrap.invoke(event).finally(() => bootstrap.stop());
      if (result?.Status !== 'SUCCESS') throw new Error(`The set-up failed: ${result?.Reason}`);
    },
  };
}
