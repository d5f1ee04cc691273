import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { Problem } from '../api/problem.ts';
import { isPlainObject } from '../model/json.ts';
import { LIMITS } from '../model/limits.ts';

export type Answer = APIGatewayProxyStructuredResultV2;

/** For a handler that answers with another status than its route's usual one. */
export class Reply<T> {
  readonly status: number;
  readonly body: T;

  constructor(status: number, body: T) {
    this.status = status;
    this.body = body;
  }
}

// No answer may be cached: a revocation has to hold for the next request.
const ALWAYS = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' };

/** Lambda would turn a larger answer into a bare 500. Lists end their pages long before, so only a scope gets here. */
function requireDeliverable(json: string): string {
  // Quoted and as UTF-8, one character takes three bytes at most.
  if (3 * json.length < LIMITS.answerBytes || Buffer.byteLength(JSON.stringify(json)) <= LIMITS.answerBytes)
    return json;
  const detail =
    'The answer would be larger than the 6 MB that Lambda can return. For a scope: use checks instead, or let this principal reach fewer groups.';
  throw new Problem('limit_exceeded', detail);
}

export function answer(status: number, body: unknown): Answer {
  if (body === undefined) return { statusCode: 204, headers: { ...ALWAYS } };
  const version = isPlainObject(body) && typeof body.version === 'number' ? body.version : undefined;
  const headers = {
    ...ALWAYS,
    'content-type': 'application/json',
    ...(version !== undefined && { etag: `"${version}"` }),
  };
  return { statusCode: status, headers, body: requireDeliverable(JSON.stringify(body)) };
}

export function problemAnswer(problem: Problem): Answer {
  const { status } = problem;
  const headers = {
    ...ALWAYS,
    'content-type': 'application/problem+json',
    ...(status === 401 && { 'www-authenticate': 'Bearer' }),
    ...((status === 429 || status === 503) && { 'retry-after': '1' }),
  };
  return { statusCode: status, headers, body: JSON.stringify(problem.document()) };
}

/** AuthZEN's errors are a message and no more, and it knows no status for bad input but 400. */
export function messageAnswer(problem: Problem): Answer {
  const { statusCode, headers } = problemAnswer(problem);
  return {
    statusCode: problem.code === 'limit_exceeded' ? 400 : statusCode,
    headers: { ...headers, 'content-type': 'application/json' },
    body: JSON.stringify(problem.message),
  };
}

/** RFC 6749, 5.2. A description may hold printable ASCII only, and no quotation mark or backslash. */
export function oauthAnswer(problem: Problem): Answer {
  const { statusCode, headers } = problemAnswer(problem);
  const unsupported =
    problem.document().errors?.[0]?.field === 'grant_type' && /client_credentials/.test(problem.message);
  const refusal =
    problem.status === 401 ? 'invalid_client' : unsupported ? 'unsupported_grant_type' : 'invalid_request';
  const error = problem.transient ? 'temporarily_unavailable' : refusal;
  return {
    statusCode: problem.transient || statusCode === 401 ? statusCode : 400,
    headers: {
      ...headers,
      'content-type': 'application/json',
      ...(statusCode === 401 && { 'www-authenticate': 'Basic realm="Realmgate"' }),
    },
    body: JSON.stringify({ error, error_description: problem.message.replace(/[^ !#-[\]-~]/g, "'") }),
  };
}
