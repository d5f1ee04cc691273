import * as z from 'zod/mini';
import { security } from './security.ts';

export const subject = z.object({ name: z.string(), description: z.string(), version: z.int() });

export const login = z.object({
  name: z.string(),
  subject: z.string(),
  email: z.nullable(z.string()),
  disabled: z.boolean(),
  root: z.boolean(),
  managedBy: z.string(),
  /** Whether it has a Cognito user, and so a password or an invitation. */
  bound: z.boolean(),
  /** Segments that managed it earlier and may know its password. Its subject is confined to them until root replaces that. */
  knownTo: z.optional(z.array(z.string())),
  version: z.int(),
});

export const segment = z.object({
  name: z.string(),
  security,
  basicIncludesSubgroups: z.boolean(),
  adminsCreateLogins: z.boolean(),
  disabled: z.boolean(),
  /** While it is being loaded: how many lines of the export are in. */
  load: z.optional(z.object({ loaded: z.int() })),
  /** While it is being erased: how many items have gone. */
  erasure: z.optional(
    z.object({ status: z.enum(['running', 'failed']), removed: z.int(), error: z.optional(z.string()) }),
  ),
  createdAt: z.string(),
  version: z.int(),
});

export const user = z.object({
  name: z.string(),
  label: z.optional(z.string()),
  /** The person signs in elsewhere. */
  external: z.optional(z.literal(true)),
  subject: z.string(),
  user: z.string(),
  primaryGroup: z.string(),
  groups: z.array(z.string()),
  /** When those of the listed groups end that have an end. */
  groupsUntil: z.optional(z.record(z.string(), z.string())),
  /** From this time on, the user is denied like a disabled one. */
  activeUntil: z.optional(z.string()),
  home: z.string(),
  contact: z.string(),
  delegate: z.boolean(),
  disabled: z.boolean(),
  version: z.int(),
});

export const group = z.object({
  name: z.string(),
  label: z.optional(z.string()),
  description: z.string(),
  memberOf: z.array(z.string()),
  final: z.boolean(),
  disabled: z.boolean(),
  version: z.int(),
});

export const named = z.object({ name: z.string(), label: z.optional(z.string()) });

/** A name in a realm. `login` is a login in the realm Default, and a principal in a segment's realm. */
export const realmEntry = z.object({
  name: z.string(),
  kind: z.enum(['login', 'user', 'group']),
  subject: z.optional(z.string()),
});

export type SubjectView = z.output<typeof subject>;
export type LoginView = z.output<typeof login>;
export type SegmentView = z.output<typeof segment>;
export type UserView = z.output<typeof user>;
export type GroupView = z.output<typeof group>;
export type RealmEntry = z.output<typeof realmEntry>;
