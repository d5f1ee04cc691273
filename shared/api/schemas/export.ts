// The lines of an export. They say what a segment is, and not how the table holds it.

import * as z from 'zod/mini';
import { LIMITS } from '../../model/limits.ts';
import { wordFault } from '../../model/text.ts';
import {
  anyObject,
  description,
  groupTimes,
  knownName,
  knownNames,
  label,
  newName,
  obeys,
  objectPath,
  time,
} from './fields.ts';
import { attributes, refNames } from './objects.ts';
import { collectionsInput } from './policy.ts';
import { change } from './recovery.ts';
import { ownerFields, securityFields } from './security.ts';

/** Tells an object from a later one at the same path. */
const uid = z.string().check(obeys(wordFault));
const link = z.strictObject({ path: objectPath, uid });
const security = z.strictObject(securityFields);
const milliseconds = z.int().check(z.nonnegative());
const tracked = { version: z.int().check(z.positive()), changedAt: milliseconds };
const named = {
  label: z.optional(label),
  disabled: z.boolean(),
  deleted: z.boolean(),
  createdAt: milliseconds,
  ...tracked,
};
const state = z.nullable(anyObject);

const segmentLine = z.strictObject({
  type: z.literal('segment'),
  name: knownName,
  security: z.strictObject(ownerFields),
  basicIncludesSubgroups: z.boolean(),
  adminsCreateLogins: z.boolean(),
});

const objectLine = z.strictObject({
  type: z.literal('object'),
  path: objectPath,
  uid,
  security,
  attributes,
  refs: z.pipe(refNames, z.record(z.string(), link)),
  assignedTo: z.nullable(link),
  trackers: z.array(link).check(z.maxLength(LIMITS.trackers)),
  origin: z.strictObject({ kind: z.enum(['object', 'home', 'contact']), principal: knownName }),
  hasChildren: z.boolean(),
  /** The home of a deleted user. */
  kept: z.optional(z.literal(true)),
  createdAt: time,
  createdBy: z.string(),
  updatedAt: time,
  updatedBy: z.string(),
  ...tracked,
});

const userLine = z.strictObject({
  type: z.literal('user'),
  name: newName,
  external: z.optional(z.literal(true)),
  erased: z.optional(z.literal(true)),
  subject: z.strictObject({ name: knownName, uid }),
  primaryGroup: knownName,
  groups: knownNames(LIMITS.directGroups),
  groupsUntil: z.optional(groupTimes(time)),
  activeUntil: z.optional(time),
  contact: link,
  delegate: z.boolean(),
  ...named,
});

const groupLine = z.strictObject({
  type: z.literal('group'),
  name: knownName,
  description,
  memberOf: knownNames(LIMITS.directGroups),
  final: z.boolean(),
  ...named,
});

const policyLine = z.strictObject({ type: z.literal('policy'), collections: collectionsInput, ...tracked });

const changeLine = z.strictObject({
  ...change.shape,
  type: z.literal('change'),
  id: z.string().check(z.regex(/^[0-9a-f]{24}$/, 'must be 24 hexadecimal digits')),
  uid: z.optional(uid),
  before: state,
  after: state,
});

export const exportLine = z.discriminatedUnion(
  'type',
  [segmentLine, objectLine, userLine, groupLine, policyLine, changeLine],
  'is not a kind of line that this release knows',
);

export type ExportLine = z.output<typeof exportLine>;
export type LineOf<Type extends ExportLine['type']> = Extract<ExportLine, { type: Type }>;
