import type * as z from 'zod/mini';

export const API_FUNCTIONS = ['auth', 'directory', 'objects', 'access', 'recovery', 'console'] as const;
export type ApiFunction = (typeof API_FUNCTIONS)[number];

/**
 * Who may call. A member has a role in the path's segment; root counts as member and administrator everywhere.
 * An operator is root, or an application that manages all segments.
 */
export type Audience = 'anyone' | 'login' | 'root' | 'operator' | 'member' | 'administrator';

export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** `{path}` and `{collection}` span several parts of the URL; any other parameter is one part. */
  path: string;
  audience: Audience;
  /** On a route for members: the access with which an application may call it without running as someone. */
  application?: 'decide' | 'manage';
  summary: string;
  query?: z.ZodMiniObject;
  body?: z.ZodMiniType;
  /** Without one, success is 204. */
  response?: z.ZodMiniType;
  /** The statuses of success, the usual one first. Default: 200. */
  statuses?: readonly number[];
  /** The standard whose conventions win over ours here. */
  standard?: 'authzen' | 'oauth';
}

export const FORM = 'application/x-www-form-urlencoded';

export const SEGMENT = '/v1/segments/{segment}';

/** The gateway cannot tell a collection from an object, so both share one greedy route. */
export function gatewayPath(route: Route): string {
  return route.path.replace(/\{(path|collection)\}$/, '{path+}');
}

export function routeKey(route: Route): string {
  return `${route.method} ${gatewayPath(route)}`;
}

export function parameterNames(route: Route): string[] {
  return [...route.path.matchAll(/\{(\w+)\}/g)].map((match) => match[1] as string);
}

type NamesIn<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | NamesIn<Rest> : never;

export type ParamsOf<R extends Route> = Record<NamesIn<R['path']>, string>;
export type QueryOf<R extends Route> = R extends { query: infer Q extends z.ZodMiniType } ? z.output<Q> : unknown;
export type BodyOf<R extends Route> = R extends { body: infer B extends z.ZodMiniType } ? z.output<B> : undefined;
export type ResponseOf<R extends Route> = R extends { response: infer S extends z.ZodMiniType }
  ? z.output<S>
  : undefined;
