import * as z from 'zod/mini';
import { type Route, SEGMENT } from '../route.ts';
import {
  description,
  email,
  knownName,
  listOf,
  newLoginName,
  newName,
  newSegmentName,
  pageQuery,
  password,
  previewQuery,
  someOf,
} from '../schemas/fields.ts';
import { login, named, realmEntry, segment, subject } from '../schemas/identity.ts';
import { preview } from '../schemas/recovery.ts';
import { ownerFields, ownerPatchFields } from '../schemas/security.ts';

const loginFields = {
  subject: knownName,
  password,
  email: z.nullable(email),
  disabled: z.boolean(),
  root: z.boolean(),
  managedBy: knownName,
};
const segmentSettings = { basicIncludesSubgroups: z.boolean(), adminsCreateLogins: z.boolean(), disabled: z.boolean() };
const subjectPatch = someOf({ description: z.nullable(description) });

const administrator = someOf({ password, email }).check(
  z.refine((given) => given.password !== undefined || given.email !== undefined, 'must have a password or an email'),
);

export const rootRoutes = {
  createSubject: {
    method: 'POST',
    path: '/v1/subjects',
    audience: 'root',
    summary: 'Create a subject',
    body: z.extend(subjectPatch, { name: newName }),
    response: subject,
    statuses: [201],
  },
  listSubjects: {
    method: 'GET',
    path: '/v1/subjects',
    audience: 'root',
    summary: 'List subjects',
    query: pageQuery,
    response: listOf(subject),
  },
  getSubject: {
    method: 'GET',
    path: '/v1/subjects/{name}',
    audience: 'root',
    summary: 'Read a subject',
    response: subject,
  },
  updateSubject: {
    method: 'PATCH',
    path: '/v1/subjects/{name}',
    audience: 'root',
    summary: 'Change a subject',
    body: subjectPatch,
    response: subject,
  },
  deleteSubject: {
    method: 'DELETE',
    path: '/v1/subjects/{name}',
    audience: 'root',
    summary: 'Delete a subject that has no logins or principals',
  },

  createLogin: {
    method: 'POST',
    path: '/v1/logins',
    audience: 'root',
    summary: 'Create a login',
    body: z.extend(someOf(loginFields), { name: newLoginName }),
    response: login,
    statuses: [201],
  },
  listLogins: {
    method: 'GET',
    path: '/v1/logins',
    audience: 'root',
    summary: 'List logins',
    query: pageQuery,
    response: listOf(login),
  },
  getLogin: { method: 'GET', path: '/v1/logins/{name}', audience: 'root', summary: 'Read a login', response: login },
  updateLogin: {
    method: 'PATCH',
    path: '/v1/logins/{name}',
    audience: 'root',
    summary: 'Change a login, set its password or bind it again',
    body: someOf({ ...loginFields, rebind: z.boolean() }),
    response: login,
  },
  deleteLogin: {
    method: 'DELETE',
    path: '/v1/logins/{name}',
    audience: 'root',
    summary: 'Delete a login and its Cognito user',
  },

  createSegment: {
    method: 'POST',
    path: '/v1/segments',
    audience: 'operator',
    summary: 'Create a segment with its realm, built-in groups and administrator',
    body: z.extend(someOf({ ...segmentSettings, security: someOf(ownerFields), administrator }), {
      name: newSegmentName,
    }),
    response: segment,
    statuses: [201],
  },
  listSegments: {
    method: 'GET',
    path: '/v1/segments',
    audience: 'operator',
    summary: 'List segments',
    query: pageQuery,
    response: listOf(segment),
  },
  getSegment: { method: 'GET', path: SEGMENT, audience: 'administrator', summary: 'Read a segment', response: segment },
  updateSegment: {
    method: 'PATCH',
    path: SEGMENT,
    audience: 'administrator',
    summary: "Change a segment's security and settings",
    query: previewQuery,
    body: someOf({ ...segmentSettings, security: someOf(ownerPatchFields) }),
    response: z.union([segment, preview]),
  },

  listRealms: {
    method: 'GET',
    path: '/v1/realms',
    audience: 'root',
    summary: 'List realms',
    query: pageQuery,
    response: listOf(named),
  },
  listLoginRealm: {
    method: 'GET',
    path: '/v1/realms/Default/principals',
    audience: 'root',
    summary: 'List the logins as principals of the realm Default',
    query: pageQuery,
    response: listOf(realmEntry),
  },
  listRealm: {
    method: 'GET',
    path: '/v1/realms/{segment}/principals',
    audience: 'administrator',
    summary: "List the principals, user principals and groups of a segment's realm",
    query: pageQuery,
    response: listOf(realmEntry),
  },
} as const satisfies Record<string, Route>;
