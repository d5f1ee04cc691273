import * as z from 'zod/mini';
import { LIMITS } from '../../model/limits.ts';
import { type Route, SEGMENT } from '../route.ts';
import { actionFitsObject, questionFields, reason, scope, storedOrInline } from '../schemas/decisions.ts';
import { knownName, listOf, pageQuery, paging, someOf } from '../schemas/fields.ts';
import { security } from '../schemas/security.ts';

const allowedPeople = listOf(z.object({ principal: z.string(), via: z.string() }));
const principal = z.optional(knownName);

export const accessRoutes = {
  check: {
    method: 'POST',
    path: `${SEGMENT}/check`,
    audience: 'member',
    application: 'decide',
    summary: 'Decide one action on one object',
    body: z.strictObject({ ...questionFields, principal, explain: z.optional(z.boolean()) }).check(actionFitsObject),
    response: z.object({ allowed: z.boolean(), reason: z.optional(reason) }),
  },
  checks: {
    method: 'POST',
    path: `${SEGMENT}/checks`,
    audience: 'member',
    application: 'decide',
    summary: 'Decide many, in order',
    body: z.strictObject({
      checks: z.array(z.strictObject(questionFields).check(actionFitsObject)).check(z.maxLength(LIMITS.checks)),
      principal,
    }),
    response: z.object({ results: z.array(z.object({ allowed: z.boolean() })) }),
  },
  getScope: {
    method: 'GET',
    path: `${SEGMENT}/scope`,
    audience: 'member',
    application: 'decide',
    summary: 'All that is needed to decide and filter elsewhere',
    query: z.strictObject({ principal, version: z.optional(z.enum(['1', '2'])) }),
    response: scope,
  },
  getDefaults: {
    method: 'POST',
    path: `${SEGMENT}/defaults`,
    audience: 'member',
    application: 'decide',
    summary: 'The security that a new object would get',
    body: someOf({
      principal: knownName,
      parent: storedOrInline,
      trackers: z.array(storedOrInline).check(z.maxLength(LIMITS.trackers)),
    }),
    response: security,
  },
  listPaths: {
    method: 'GET',
    path: `${SEGMENT}/paths/{collection}`,
    audience: 'member',
    application: 'decide',
    summary: 'List the paths on which an action is allowed, without their objects',
    query: z.strictObject({ ...paging, action: z.optional(questionFields.action), principal }),
    response: listOf(z.object({ path: z.string() })),
  },
  listWho: {
    method: 'GET',
    path: `${SEGMENT}/who/{path}`,
    audience: 'member',
    application: 'decide',
    summary: 'List everyone who may',
    query: z.strictObject({ ...paging, action: z.optional(questionFields.action) }),
    response: allowedPeople,
  },
  listWhoCreates: {
    method: 'GET',
    path: `${SEGMENT}/who/{collection}`,
    audience: 'member',
    application: 'decide',
    summary: 'List everyone who may create in a collection',
    query: z.strictObject({ ...paging, action: z.optional(questionFields.action) }),
    response: allowedPeople,
  },
  askWho: {
    method: 'POST',
    path: `${SEGMENT}/who`,
    audience: 'member',
    application: 'decide',
    summary: 'List everyone who may, for a stored object or an inline record',
    query: pageQuery,
    body: z.strictObject({ action: z.optional(questionFields.action), object: questionFields.object }),
    response: allowedPeople,
  },
} as const satisfies Record<string, Route>;
