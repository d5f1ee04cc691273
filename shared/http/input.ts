import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { invalidField, Problem } from '../api/problem.ts';
import { parameterNames, type Route } from '../api/route.ts';
import { nothing } from '../api/schemas/fields.ts';
import type { Fault } from '../model/limits.ts';
import { referenceFault } from '../model/names.ts';
import { collectionPathFault, objectPathFault } from '../model/paths.ts';
import { readBody } from './body.ts';
import { validate } from './validation.ts';

export interface Input {
  params: Record<string, string>;
  query: unknown;
  body: unknown;
}

function readQuery(event: APIGatewayProxyEventV2): Map<string, string> {
  const query = new Map<string, string>();
  for (const [name, value] of new URLSearchParams(event.rawQueryString)) {
    if (query.has(name)) throw invalidField(name.slice(0, 140), 'is given twice in the query');
    query.set(name, value);
  }
  return query;
}

/**
 * The name or path that a route addresses. API Gateway mangles "%" and "?" in a URL's path, however they are encoded
 * once, so "-" may stand there with the real value in `?at=`.
 */
export function addressed(event: APIGatewayProxyEventV2): string | undefined {
  const inPath = event.pathParameters?.path ?? event.pathParameters?.name;
  return (inPath === '-' ? new URLSearchParams(event.rawQueryString).get('at') : undefined) ?? inPath;
}

const PARAMETER_RULES: Record<string, (value: string) => Fault | undefined> = {
  path: objectPathFault,
  collection: collectionPathFault,
};

export function readInput(route: Route, event: APIGatewayProxyEventV2): Input {
  const query = readQuery(event);
  if ((event.pathParameters?.path ?? event.pathParameters?.name) === '-') query.delete('at');
  const params: Record<string, string> = {};
  // The gateway has decoded these. Decoding again would let two spellings name one object.
  for (const name of parameterNames(route)) {
    const value = (name === 'segment' || name === 'id' ? event.pathParameters?.[name] : addressed(event)) ?? '';
    const fault = (PARAMETER_RULES[name] ?? referenceFault)(value);
    if (fault) throw invalidField(name, fault.message, fault.limit);
    params[name] = value;
  }
  return {
    params,
    query: route.standard ? {} : validate(route.query ?? nothing, Object.fromEntries(query), 'query'),
    body: validate(route.body ?? nothing, readBody(event, route), 'body'),
  };
}

/** A header that names a principal. An empty one is an error: ignoring it would act with the caller's own rights. */
export function readNameHeader(event: APIGatewayProxyEventV2, header: 'X-Role' | 'X-Run-As'): string | undefined {
  const raw = event.headers[header.toLowerCase()];
  if (raw === undefined) return undefined;
  let name: string;
  try {
    name = decodeURIComponent(raw);
  } catch {
    throw invalidField(header, 'must be percent-encoded UTF-8');
  }
  const fault = referenceFault(name);
  if (fault) throw invalidField(header, fault.message);
  return name;
}

export function requireVersion(ifMatch: string | undefined, version: number | undefined): void {
  if (ifMatch === undefined) return;
  const tags = ifMatch.split(',').map((tag) => tag.trim().replace(/^(?:W\/)?"(.*)"$/, '$1'));
  if (version !== undefined && (tags.includes('*') || tags.includes(`${version}`))) return;
  const now = version === undefined ? 'It does not exist' : `It is at version ${version} now`;
  throw new Problem('version_mismatch', `${now}. Read it again, and repeat the change if it is still wanted.`);
}
