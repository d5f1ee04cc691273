// What API Gateway is taken to do.
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { type GatewayRoute, gatewayRoutes } from '../../shared/api/all-routes.ts';
import { type Check, demand, isLocal, type Scratch } from './scratch.ts';

interface Answer {
  status: number;
  headers: Headers;
  text: string;
}

const AT_ONCE = 4;
const RETRIES = 5;

async function send(scratch: Scratch, path: string, request: RequestInit = {}): Promise<Answer> {
  const { url, fetch } = scratch;
  for (let attempt = 0; ; attempt++) {
    const response = await fetch(url + path, { ...request, redirect: 'manual', signal: AbortSignal.timeout(35_000) });
    const answer = { status: response.status, headers: response.headers, text: await response.text() };
    if (answer.status !== 429 || attempt === RETRIES) return answer;
    await sleep(200 * 2 ** attempt);
  }
}

const bearer = (token: string | undefined): Record<string, string> =>
  token ? { authorization: `Bearer ${token}` } : {};

/** Calls each route so that it cannot change anything: about scratch names only, and with a parameter that it refuses. */
function knock(scratch: Scratch, routes: GatewayRoute[], token?: string): Promise<(Answer & { route: string })[]> {
  return pLimit(AT_ONCE).map(routes, async ({ method, path }) => {
    const address = path.replace('{path+}', 'docs/a').replace(/\{\w+\}/g, scratch.name);
    const body = method === 'GET' || method === 'DELETE' ? undefined : '{"doctor":true}';
    const answer = await send(scratch, `${address}?doctor=1`, { method, body, headers: bearer(token) });
    return { ...answer, route: `${method} ${path}` };
  });
}

function listed(answers: (Answer & { route: string })[]): string {
  const first = answers.slice(0, 3).map(({ route, status }) => `${route} (${status})`);
  return [...first, ...(answers.length > 3 ? [`and ${answers.length - 3} more`] : [])].join(', ');
}

const apiRoutes = (): GatewayRoute[] => gatewayRoutes().filter((route) => route.function !== 'console');

export const routes: Check = async (scratch) => {
  const answers = await knock(scratch, apiRoutes(), scratch.admin.tokens?.accessToken);
  // A function that knows the route refuses the parameter or the caller, or ignores it where a standard says so.
  const astray = answers.filter(({ status }) => ![200, 400, 403].includes(status));
  demand(
    !astray.length,
    `These did not reach their function: ${listed(astray)}. Is the deployment older than this command?`,
  );
  return `All ${answers.length} routes reach their function, and none is lost to the route that takes every other GET.`;
};

export const authorizer: Check = async (scratch) => {
  const guarded = apiRoutes().filter((route) => route.needsToken);
  const unsigned = scratch.admin.tokens?.accessToken.replace(/[^.]+$/, (signature) => 'A'.repeat(signature.length));
  const answers = [...(await knock(scratch, guarded)), ...(await knock(scratch, guarded, unsigned))];
  const admitted = answers.filter(({ status }) => status !== 401);
  demand(!admitted.length, `A missing token or a wrong signature was not refused with 401: ${listed(admitted)}.`);
  // The functions forbid caching in every answer, so an answer that does not is the gateway's own.
  const passedOn = answers.filter(({ headers }) => headers.get('cache-control') === 'no-store');
  if (isLocal(scratch) && passedOn.length === answers.length)
    return { skipped: `The local stack has none. The functions refuse a bad token on all ${guarded.length} routes.` };
  demand(!passedOn.length, `The gateway passed a bad token on, and only the function refused it: ${listed(passedOn)}.`);
  return `The gateway refuses a missing token and a wrong signature on all ${guarded.length} routes that need one.`;
};

/** Each id that a gateway might change stands beside the id that it would turn into. */
const AWKWARD_IDS = ['why', 'why?', 'why#', 'aA', 'a%41', '100%', 'a b', 'a+b', 'a&b=c', 'a+b?&c=%2F', 'a;b', 'é営業'];

export const awkwardIds: Check = async ({ admin, name }) => {
  const { objects } = admin.segment(name);
  for (const id of AWKWARD_IDS) await objects.create('ids', { id });
  for (const id of AWKWARD_IDS) {
    const found = await objects.get(`ids/${id}`).then(
      ({ path }) => path,
      (error: Error) => `an error: ${error.message}`,
    );
    demand(found === `ids/${id}`, `Asking for ids/${id} gave ${found}`);
  }
  return `${AWKWARD_IDS.length} ids with %, ?, #, +, & and other signs each lead to their own object.`;
};

export const consoleFiles: Check = async (scratch) => {
  for (const [path, type] of [
    ['/console/', 'text/html'],
    ['/v1/openapi.json', 'application/json'],
  ] as const) {
    const { status, headers, text } = await send(scratch, path);
    demand(
      status === 200 && !!headers.get('content-type')?.startsWith(type) && text.includes('Realmgate'),
      `${path} answered ${status}, and not with its file.`,
    );
  }
  return 'The console and the OpenAPI document are served.';
};

export const cors: Check = async (scratch) => {
  const { origin } = scratch;
  if (!origin) return { skipped: 'Give --origin to try calls from a browser on another site.' };
  const asked = { 'access-control-request-method': 'GET', 'access-control-request-headers': 'authorization' };
  const before = await send(scratch, '/v1/me', { method: 'OPTIONS', headers: { origin, ...asked } });
  const call = await send(scratch, '/v1/me', { headers: { origin, ...bearer(scratch.admin.tokens?.accessToken) } });
  const admits = ({ status, headers }: Answer): boolean =>
    status < 300 && [origin, '*'].includes(headers.get('access-control-allow-origin') ?? '');
  demand(
    admits(before) && admits(call) && /authorization/i.test(before.headers.get('access-control-allow-headers') ?? ''),
    `A browser on ${origin} may not call the API. Add it to corsOrigins; the local stack has no CORS.`,
  );
  return `A browser on ${origin} may call the API.`;
};
