import * as z from 'zod/mini';
import { isPlainObject } from '../../model/json.ts';
import { LIMITS } from '../../model/limits.ts';
import { objectPathFault } from '../../model/paths.ts';
import { type Route, SEGMENT } from '../route.ts';
import {
  description,
  email,
  flag,
  groupTimes,
  knownName,
  knownNames,
  label,
  listOf,
  newName,
  obeys,
  pageQuery,
  password,
  previewQuery,
  someOf,
  time,
} from '../schemas/fields.ts';
import { group, named, realmEntry, user } from '../schemas/identity.ts';
import { attributesFault } from '../schemas/objects.ts';
import { collectionsInput, policy } from '../schemas/policy.ts';
import { preview } from '../schemas/recovery.ts';

const groups = knownNames(LIMITS.directGroups);

/** The path of an existing object, or the attributes of a new one. */
const contact = z.unknown().check(
  obeys((value) => {
    if (typeof value === 'string') return objectPathFault(value);
    return isPlainObject(value) ? attributesFault(value) : { message: 'must be a path or an object of attributes' };
  }),
);

const userFields = {
  login: knownName,
  password,
  email,
  primaryGroup: z.nullable(knownName),
  groups: z.nullable(groups),
  contact,
  delegate: z.boolean(),
  label: z.nullable(label),
  activeUntil: z.nullable(time),
  groupsUntil: z.nullable(groupTimes(z.nullable(time))),
};
/** Records carry the name, so it is for good. */
const fixedName = z
  .unknown()
  .check(z.refine(() => false, 'cannot be changed, because records carry it; set a "label" to show another one'));
const userPatch = someOf({
  ...userFields,
  name: fixedName,
  disabled: z.boolean(),
  addGroups: groups,
  removeGroups: groups,
});
const groupFields = {
  label: z.nullable(label),
  description: z.nullable(description),
  memberOf: z.nullable(groups),
  final: z.boolean(),
  disabled: z.boolean(),
};
const groupPatch = someOf({ ...groupFields, name: fixedName });

export type UserPatch = Omit<z.output<typeof userPatch>, 'name'> & { external?: boolean };
export type GroupPatch = Omit<z.output<typeof groupPatch>, 'name'>;

export const directoryRoutes = {
  createUser: {
    method: 'POST',
    path: `${SEGMENT}/users`,
    audience: 'administrator',
    summary: 'Create a user, or change the given fields of one that exists',
    query: previewQuery,
    body: z.extend(someOf({ ...userFields, external: z.boolean() }), { name: newName }),
    response: z.union([user, preview]),
    statuses: [201, 200],
  },
  listUsers: {
    method: 'GET',
    path: `${SEGMENT}/users`,
    audience: 'member',
    application: 'manage',
    summary: 'List users; only administrators get more than the names',
    query: pageQuery,
    response: listOf(z.union([user, named])),
  },
  getUser: {
    method: 'GET',
    path: `${SEGMENT}/users/{name}`,
    audience: 'administrator',
    summary: 'Read a user',
    response: user,
  },
  updateUser: {
    method: 'PATCH',
    path: `${SEGMENT}/users/{name}`,
    audience: 'administrator',
    summary: 'Change a user',
    query: previewQuery,
    body: userPatch,
    response: z.union([user, preview]),
  },
  deleteUser: {
    method: 'DELETE',
    path: `${SEGMENT}/users/{name}`,
    audience: 'administrator',
    summary: 'Delete a user',
    query: z.strictObject({ dryRun: flag, purge: flag }),
    response: z.optional(preview),
    statuses: [204, 200],
  },

  createGroup: {
    method: 'POST',
    path: `${SEGMENT}/groups`,
    audience: 'administrator',
    summary: 'Create a group',
    query: previewQuery,
    body: z.extend(someOf(groupFields), { name: newName }),
    response: z.union([group, preview]),
    statuses: [201, 200],
  },
  listGroups: {
    method: 'GET',
    path: `${SEGMENT}/groups`,
    audience: 'member',
    application: 'manage',
    summary: 'List groups; only administrators get more than the names',
    query: pageQuery,
    response: listOf(z.union([group, named])),
  },
  getGroup: {
    method: 'GET',
    path: `${SEGMENT}/groups/{name}`,
    audience: 'administrator',
    summary: 'Read a group',
    response: group,
  },
  updateGroup: {
    method: 'PATCH',
    path: `${SEGMENT}/groups/{name}`,
    audience: 'administrator',
    summary: 'Change a group',
    query: previewQuery,
    body: groupPatch,
    response: z.union([group, preview]),
  },
  deleteGroup: {
    method: 'DELETE',
    path: `${SEGMENT}/groups/{name}`,
    audience: 'administrator',
    summary: 'Delete a group',
    query: previewQuery,
    response: z.optional(preview),
    statuses: [204, 200],
  },
  listMembers: {
    method: 'GET',
    path: `${SEGMENT}/groups/{name}/members`,
    audience: 'administrator',
    summary: "List a group's direct members: groups, then principals",
    query: pageQuery,
    response: listOf(realmEntry),
  },

  getPolicy: {
    method: 'GET',
    path: `${SEGMENT}/policy`,
    audience: 'administrator',
    summary: "Read the segment's policy",
    response: policy,
  },
  putPolicy: {
    method: 'PUT',
    path: `${SEGMENT}/policy`,
    audience: 'administrator',
    summary: "Replace the segment's policy",
    query: previewQuery,
    body: z.strictObject({ collections: collectionsInput, version: z.optional(z.int()) }),
    response: z.union([policy, preview]),
  },

  getRole: {
    method: 'GET',
    path: `${SEGMENT}/me`,
    audience: 'member',
    summary: "The caller's user; for root without a principal, only its name",
    response: z.extend(z.partial(user), { name: z.string(), administrator: z.boolean() }),
  },
} as const satisfies Record<string, Route>;
