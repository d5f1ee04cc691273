// OpenID AuthZEN 1.0. As that standard asks, these schemas pass over fields that they do not know.

import * as z from 'zod/mini';
import { LIMITS } from '../../model/limits.ts';
import { type Route, SEGMENT } from '../route.ts';
import { anyObject } from '../schemas/fields.ts';

const properties = z.optional(anyObject);
const typed = z.object({ type: z.string(), properties });
const entity = z.extend(typed, { id: z.string() });
const action = z.object({ name: z.string(), properties });
const context = properties;

export const evaluationRequest = z.object({ subject: entity, action, resource: entity, context });

/** `next_token` is what drafts of the standard called `token`. */
const page = z.optional(
  z.partial(
    z.object({
      token: z.string(),
      next_token: z.string(),
      limit: z.int().check(z.nonnegative('must not be negative')),
      properties,
    }),
  ),
);

const decision = z.object({ decision: z.boolean(), context });
const resultsOf = <T extends z.ZodMiniType>(result: T) =>
  z.object({ page: z.object({ next_token: z.string(), count: z.int() }), results: z.array(result) });
const found = z.object({ type: z.string(), id: z.string() });

export type Evaluation = z.output<typeof evaluationRequest>;
export type Decision = z.output<typeof decision>;
export type PageRequest = z.output<typeof page>;

const shared = { method: 'POST', audience: 'member', application: 'decide', standard: 'authzen' } as const;

export const authzenRoutes = {
  evaluate: {
    ...shared,
    path: `${SEGMENT}/access/v1/evaluation`,
    summary: 'AuthZEN: one decision',
    body: evaluationRequest,
    response: decision,
  },
  evaluateMany: {
    ...shared,
    path: `${SEGMENT}/access/v1/evaluations`,
    summary: 'AuthZEN: many decisions',
    // Each entry is checked once the defaults are filled in, and fails by itself.
    body: z.partial(
      z.object({
        subject: properties,
        action: properties,
        resource: properties,
        context,
        evaluations: z.array(anyObject).check(z.maxLength(LIMITS.checks)),
        options: z.partial(
          z.object({ evaluations_semantic: z.enum(['execute_all', 'deny_on_first_deny', 'permit_on_first_permit']) }),
        ),
      }),
    ),
    response: z.union([z.object({ evaluations: z.array(decision) }), decision]),
  },
  searchSubjects: {
    ...shared,
    path: `${SEGMENT}/access/v1/search/subject`,
    summary: 'AuthZEN: who may',
    body: z.object({ subject: typed, action, resource: entity, context, page }),
    response: resultsOf(found),
  },
  searchResources: {
    ...shared,
    path: `${SEGMENT}/access/v1/search/resource`,
    summary: 'AuthZEN: which objects',
    body: z.object({ subject: entity, action, resource: typed, context, page }),
    response: resultsOf(found),
  },
  searchActions: {
    ...shared,
    path: `${SEGMENT}/access/v1/search/action`,
    summary: 'AuthZEN: which actions',
    body: z.object({ subject: entity, resource: entity, context, page }),
    response: resultsOf(z.object({ name: z.string() })),
  },
  getAuthzenMetadata: {
    method: 'GET',
    path: `/.well-known/authzen-configuration${SEGMENT}`,
    audience: 'anyone',
    standard: 'authzen',
    summary: "AuthZEN: the addresses of a segment's endpoints",
    response: z.record(z.string(), z.string()),
  },
} as const satisfies Record<string, Route>;
