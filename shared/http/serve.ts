import { randomUUID } from 'node:crypto';
import middy from '@middy/core';
import type { APIGatewayProxyEventV2, Context } from 'aws-lambda';
import { orProblem, Problem, unauthenticated } from '../api/problem.ts';
import { type Route, routeKey } from '../api/route.ts';
import { type Token, verifyToken } from '../identity/tokens.ts';
import { logger } from '../logger.ts';
import { isCollectionPath } from '../model/paths.ts';
import { untilSettled } from '../store/contention.ts';
import { tableSecret } from '../store/meta.ts';
import { Reader } from '../store/reader.ts';
import { admit } from './admission.ts';
import { type Answer, answer, messageAnswer, oauthAnswer, problemAnswer, Reply } from './answers.ts';
import { addressed, type Input, readInput, requireVersion } from './input.ts';
import type { Handlers } from './request.ts';

interface Endpoint {
  route: Route;
  reads?(request: unknown): Promise<unknown>;
  handle(request: unknown): Promise<unknown>;
}

/** The event, with what the middleware has found out. */
type Event = APIGatewayProxyEventV2 & { endpoint: Endpoint; token?: Token; input: Input | Problem };
type Middleware = middy.MiddlewareObj<Event, Answer>;

function routing(endpoints: Endpoint[]): Middleware {
  const byKey = new Map<string, Endpoint[]>();
  for (const each of endpoints) byKey.set(routeKey(each.route), [...(byKey.get(routeKey(each.route)) ?? []), each]);
  return {
    before({ event }) {
      const candidates = byKey.get(event.routeKey) ?? [];
      const ending = isCollectionPath(addressed(event) ?? '') ? '{collection}' : '{path}';
      const endpoint = candidates.find(({ route }) => route.path.endsWith(ending)) ?? candidates[0];
      if (!endpoint) throw new Problem('not_found', 'There is no such route.');
      event.endpoint = endpoint;
    },
  };
}

/** API Gateway sends header names in lower case, and SAM as they came. An overlooked X-Run-As would widen rights. */
const headerNames: Middleware = {
  before({ event }) {
    event.headers = Object.fromEntries(
      Object.entries(event.headers).map(([name, value]) => [name.toLowerCase(), value]),
    );
  },
};

const authentication: Middleware = {
  async before({ event }) {
    if (event.endpoint.route.audience === 'anyone') return;
    const text = /^Bearer +(\S+)$/i.exec(event.headers.authorization ?? '')?.[1];
    if (!text) throw unauthenticated();
    event.token = await verifyToken(text);
  },
};

/** Bad input is held back until the caller is known, so that someone who may not call is told that and no more. */
const validation: Middleware = {
  before({ event }) {
    event.input = orProblem(() => readInput(event.endpoint.route, event));
  },
};

function problemOf(cause: Error | null | undefined): Problem {
  if (cause instanceof Problem) return cause;
  return new Problem('internal', "Something went wrong in Realmgate itself. The function's log has the cause.", {
    cause,
  });
}

function echoRequestId(event: Event, response: Answer | null | undefined): void {
  const id = event.headers['x-request-id'];
  if (response && id && /^[ -~]{1,1024}$/.test(id)) response.headers = { ...response.headers, 'x-request-id': id };
}

const ERROR_ANSWERS = { own: problemAnswer, authzen: messageAnswer, oauth: oauthAnswer };

/** Success is not logged: the gateway's access log has a line for each request already. */
const reporting: Middleware = {
  after({ event, response }) {
    echoRequestId(event, response);
  },
  onError(request) {
    const problem = problemOf(request.error);
    const { requestContext, routeKey: route } = request.event;
    const line = { request: requestContext.requestId, route, status: problem.status, code: problem.code };
    if (problem.transient) logger.error('failed', { ...line, error: problem });
    else logger.info('refused', line);
    request.response = ERROR_ANSWERS[request.event.endpoint?.route.standard ?? 'own'](problem);
    echoRequestId(request.event, request.response);
  },
};

function originOf({ headers, requestContext }: Event): string {
  // SAM leaves the port out of the domain name.
  const host = /^[\w.:[\]-]+$/.exec(headers.host ?? '')?.[0] ?? requestContext.domainName;
  return `${headers['x-forwarded-proto'] === 'http' ? 'http' : 'https'}://${host}`;
}

/** A 429 promises that nothing was done. */
function halfDone(cause: unknown): unknown {
  if (!(cause instanceof Problem) || cause.code !== 'throttled') return cause;
  const detail = 'A part of the request was carried out, and the rest was throttled. Repeat it to complete it.';
  return new Problem('unavailable', detail, { cause });
}

async function dispatch(event: Event): Promise<Answer> {
  const { endpoint, token, input } = event;
  const id = randomUUID();
  const origin = originOf(event);
  let changed = false;
  const noteChange = (): void => {
    changed = true;
  };
  // The first request of an instance also makes sure that the table has a format that it knows.
  await tableSecret();
  const result = await untilSettled(async () => {
    const reader = new Reader();
    const reads = (): Promise<unknown> | undefined =>
      input instanceof Problem ? undefined : endpoint.reads?.({ ...input, reader });
    const caller = token && (await admit(endpoint.route, event, token, reader, reads));
    if (input instanceof Problem) throw input;
    const listing = (): string => {
      const filters = { ...(input.query as object), limit: undefined, cursor: undefined };
      return JSON.stringify([endpoint.route.path, input.params, filters, caller?.uid, caller?.session?.author]);
    };
    const checkVersion = (version: number | undefined): void => requireVersion(event.headers['if-match'], version);
    return endpoint.handle({
      ...input,
      ...caller,
      reader,
      id,
      authorization: event.headers.authorization,
      origin,
      listing,
      noteChange,
      requireVersion: checkVersion,
    });
  }).catch((error: unknown) => {
    throw changed ? halfDone(error) : error;
  });
  return result instanceof Reply
    ? answer(result.status, result.body)
    : answer(endpoint.route.statuses?.[0] ?? 200, result);
}

export type ApiHandler = (event: APIGatewayProxyEventV2, context: Context) => Promise<Answer>;

/** The Lambda handler for a set of routes. */
export function serve<Routes extends Record<string, Route>>(routes: Routes, handlers: Handlers<Routes>): ApiHandler {
  const endpoints = Object.entries(routes).map(([name, route]) => {
    const handler = handlers[name];
    return { route, ...(typeof handler === 'function' ? { handle: handler } : handler) } as Endpoint;
  });
  // Answering before the time-out would leave the work frozen in the instance, to go on during some later request.
  return middy<Event, Answer>({ timeoutEarlyInMillis: 0 })
    .use([reporting, headerNames, routing(endpoints), authentication, validation])
    .handler(dispatch) as unknown as ApiHandler;
}
