import { Aws, type CfnResource, Duration, Fn, RemovalPolicy, Token } from 'aws-cdk-lib';
import { AccessLogFormat } from 'aws-cdk-lib/aws-apigateway';
import {
  CorsHttpMethod,
  HttpApi,
  HttpMethod,
  HttpStage,
  LogGroupLogDestination,
  type ThrottleSettings,
} from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpJwtAuthorizer } from 'aws-cdk-lib/aws-apigatewayv2-authorizers';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import { gatewayRoutes } from '../shared/api/all-routes.ts';
import { API_FUNCTIONS, type ApiFunction } from '../shared/api/route.ts';
import { except } from './exceptions.ts';

interface ApiOptions {
  functions: Record<ApiFunction, IFunction>;
  issuer: string;
  clientIds: string[];
  logRetention: RetentionDays;
  throttle: ThrottleSettings;
}

/** The route and not the path, which holds callers' text and the ids of records. */
const ACCESS_LOG = {
  request: '$context.requestId',
  time: '$context.requestTime',
  ip: '$context.identity.sourceIp',
  sub: '$context.authorizer.claims.sub',
  route: '$context.routeKey',
  status: '$context.status',
  milliseconds: '$context.responseLatency',
};

/** The gateway compares origins as text, so one with a path or a closing slash would match no browser's. */
function requireOrigin(origin: string): void {
  if (Token.isUnresolved(origin) || /^(https?:\/\/)?\*$/.test(origin)) return;
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  if (url?.host && `${url.protocol}//${url.host}` === origin) return;
  throw new Error(
    `corsOrigins holds "${origin}". Write an origin as a browser sends it, such as "https://app.example.com", with no path or closing slash.`,
  );
}

/** It has no routes yet, so that the user pool can name its address. */
export function createApi(scope: Construct, corsOrigins: string[]): HttpApi {
  corsOrigins.forEach(requireOrigin);
  return new HttpApi(scope, 'Api', {
    apiName: scope.node.path.replaceAll('/', '-'),
    createDefaultStage: false,
    corsPreflight: corsOrigins.length
      ? {
          allowOrigins: corsOrigins,
          allowMethods: [
            CorsHttpMethod.GET,
            CorsHttpMethod.POST,
            CorsHttpMethod.PUT,
            CorsHttpMethod.PATCH,
            CorsHttpMethod.DELETE,
          ],
          allowHeaders: ['authorization', 'content-type', 'if-match', 'x-role', 'x-run-as', 'x-request-id'],
          exposeHeaders: ['etag', 'retry-after', 'x-request-id'],
          maxAge: Duration.hours(1),
        }
      : undefined,
  });
}

/**
 * Under /aws/vendedlogs/, the account's log resource policy needs no entry for it, and that policy can be full.
 * The stack's own id keeps the name apart from the retained logs of an earlier stack.
 */
function createAccessLogs(scope: Construct, retention: RetentionDays): LogGroup {
  const stackUid = Fn.select(2, Fn.split('/', Aws.STACK_ID));
  return new LogGroup(scope, 'AccessLogs', {
    logGroupName: `/aws/vendedlogs/realmgate/${stackUid}/${scope.node.addr}`,
    retention,
    removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
  });
}

/** The gateway takes ten control calls a second, and CloudFormation would create all routes at once. */
const ROUTES_AT_ONCE = 3;

export function connectApi(scope: Construct, api: HttpApi, options: ApiOptions): void {
  const { functions } = options;
  new HttpStage(scope, 'Stage', {
    httpApi: api,
    autoDeploy: true,
    throttle: options.throttle,
    accessLogSettings: {
      destination: new LogGroupLogDestination(createAccessLogs(scope, options.logRetention)),
      format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
    },
  });

  const authorizer = new HttpJwtAuthorizer('Tokens', options.issuer, { jwtAudience: options.clientIds });
  const created: CfnResource[] = [];
  for (const name of API_FUNCTIONS) {
    // A permission for each route would outgrow the 20 KB that a function's policy may have.
    const integration = new HttpLambdaIntegration(name, functions[name], { scopePermissionToRoute: false });
    for (const { method, path, needsToken } of gatewayRoutes().filter((route) => route.function === name)) {
      const routes = api.addRoutes({
        path,
        methods: [HttpMethod[method]],
        integration,
        authorizer: needsToken ? authorizer : undefined,
      });
      for (const route of routes) {
        if (!needsToken) except(route, 'AwsSolutions-APIG4');
        const [resource, earlier] = [route.node.defaultChild as CfnResource, created.at(-ROUTES_AT_ONCE)];
        if (earlier) resource.node.addDependency(earlier);
        created.push(resource);
      }
    }
  }
}
