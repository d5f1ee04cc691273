import * as z from 'zod/mini';
import { LIMITS } from '../../model/limits.ts';
import { type Route, SEGMENT } from '../route.ts';
import {
  action,
  collectionName,
  flag,
  id,
  knownNames,
  listOf,
  objectPath,
  pageQuery,
  paging,
  someOf,
} from '../schemas/fields.ts';
import { named } from '../schemas/identity.ts';
import { attributes, object, referenceInput, refsInput, trackersInput } from '../schemas/objects.ts';
import { job, preview } from '../schemas/recovery.ts';
import { security, securityFields, securityPatchFields } from '../schemas/security.ts';

const content = { attributes, refs: z.nullable(refsInput), assignedTo: z.nullable(referenceInput) };
const versionedSecurity = z.extend(security, { version: z.int() });

export const objectRoutes = {
  createObject: {
    method: 'POST',
    path: `${SEGMENT}/objects/{collection}`,
    audience: 'member',
    summary: 'Create an object',
    query: z.strictObject({ force: flag }),
    body: someOf({ id, ...content, trackers: trackersInput, security: someOf(securityFields) }),
    response: object,
    statuses: [201],
  },
  listObjects: {
    method: 'GET',
    path: `${SEGMENT}/objects/{collection}`,
    audience: 'member',
    summary: 'List what the caller may browse, ordered by id',
    query: z.strictObject({ ...paging, action: z.optional(action) }),
    response: listOf(object),
  },
  getObject: {
    method: 'GET',
    path: `${SEGMENT}/objects/{path}`,
    audience: 'member',
    summary: 'Read an object',
    response: object,
  },
  updateObject: {
    method: 'PATCH',
    path: `${SEGMENT}/objects/{path}`,
    audience: 'member',
    summary: "Change an object's attributes and references",
    body: someOf(content),
    response: object,
  },
  deleteObject: {
    method: 'DELETE',
    path: `${SEGMENT}/objects/{path}`,
    audience: 'member',
    summary: 'Delete an object and everything under it',
  },
  listAssigned: {
    method: 'GET',
    path: `${SEGMENT}/me/assigned`,
    audience: 'member',
    summary: "List the browsable objects assigned to the caller's contact",
    query: z.strictObject({ ...paging, collection: z.optional(collectionName) }),
    response: listOf(object),
  },
  listCollections: {
    method: 'GET',
    path: `${SEGMENT}/collections`,
    audience: 'member',
    application: 'manage',
    summary: 'List the collections that hold something the caller may browse',
    query: z.strictObject({ ...paging, parent: z.optional(objectPath), hidden: flag }),
    response: listOf(named),
  },

  getSecurity: {
    method: 'GET',
    path: `${SEGMENT}/security/{path}`,
    audience: 'member',
    application: 'manage',
    summary: "Read an object's security",
    response: versionedSecurity,
  },
  updateSecurity: {
    method: 'PATCH',
    path: `${SEGMENT}/security/{path}`,
    audience: 'member',
    application: 'manage',
    summary: 'Change the security of an object or of a subtree',
    query: z.strictObject({ force: flag, recursive: flag, dryRun: flag }),
    body: someOf({ ...securityPatchFields, trackers: z.nullable(trackersInput), version: z.int() }),
    response: z.union([versionedSecurity, job, preview]),
    statuses: [200, 202],
  },
  share: {
    method: 'POST',
    path: `${SEGMENT}/share/{path}`,
    audience: 'member',
    application: 'manage',
    summary: 'Let people or groups read or edit an object and what lies under it, or take that back',
    query: z.strictObject({ force: flag, dryRun: flag }),
    body: z.strictObject({
      with: knownNames(LIMITS.owningGroups).check(z.minLength(1, 'must name a principal or a group')),
      access: z.enum(['read', 'edit', 'none']),
      recursive: z.optional(z.boolean()),
    }),
    response: z.union([versionedSecurity, job, preview]),
    statuses: [202, 200],
  },
  listSecurity: {
    method: 'GET',
    path: `${SEGMENT}/security/{collection}`,
    audience: 'administrator',
    summary: 'List the security of every object, hidden or not',
    query: pageQuery,
    response: listOf(z.object({ path: z.string(), security })),
  },
} as const satisfies Record<string, Route>;
