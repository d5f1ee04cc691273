import * as z from 'zod/mini';

const state = z.nullable(z.record(z.string(), z.unknown()));

export const change = z.object({
  id: z.string(),
  at: z.string(),
  actor: z.string(),
  login: z.optional(z.string()),
  application: z.optional(z.string()),
  runAs: z.optional(z.string()),
  root: z.boolean(),
  kind: z.enum(['created', 'changed', 'deleted', 'password_set', 'totp_changed', 'signed_out', 'recovered']),
  target: z.string(),
  before: state,
  after: state,
  job: z.optional(z.string()),
  undoes: z.optional(z.string()),
});

const effect = z.union([
  z.object({
    principal: z.string(),
    actions: z.array(z.string()),
    path: z.optional(z.string()),
    /** For what the policy allows in a whole collection, or with one of its fields. */
    collection: z.optional(z.string()),
    field: z.optional(z.string()),
    /** For the action `remain`: the end of the user, or of a membership, moves. Null stands for no end. */
    expiry: z.optional(
      z.object({ group: z.optional(z.string()), from: z.nullable(z.string()), to: z.nullable(z.string()) }),
    ),
  }),
  z.object({ principal: z.string(), owners: z.array(z.string()) }),
]);

const impact = z.object({ gained: z.array(effect), lost: z.array(effect), truncated: z.boolean() });

/** The answer to `?dryRun=true`. */
export const preview = z.object({ dryRun: z.literal(true), impact });

const jobNote = z.object({ target: z.string(), code: z.enum(['enabled', 'expiry_removed']), detail: z.string() });

export const job = z.object({
  id: z.string(),
  kind: z.enum(['security', 'cleanup', 'restore', 'reset', 'transfer', 'erasePerson', 'eraseSegment']),
  /** Whom an erasure is about. */
  user: z.optional(z.string()),
  status: z.enum(['running', 'done', 'failed']),
  examined: z.int(),
  changed: z.int(),
  skipped: z.int(),
  /** The first of what was skipped, each with its reason. */
  skips: z.array(z.object({ target: z.string(), reason: z.string() })),
  /** How many changes it made that someone should look at, such as a person whom it enabled again. */
  noted: z.int(),
  /** Those changes, if there are any. They come with a single job that has ended. */
  notes: z.optional(z.array(jobNote)),
  error: z.optional(z.string()),
  startedBy: z.string(),
  startedAt: z.string(),
  finishedAt: z.optional(z.string()),
});

export const finding = z.object({
  code: z.enum([
    'segment_browse_global',
    'segment_browse_none',
    'everyone_is_administrator',
    'deep_reaches_administrators',
    'nobody_can_browse',
    'nobody_can_update',
    'owners_inactive',
    'rule_admits_nobody',
    'role_joins_teams',
  ]),
  detail: z.string(),
  target: z.string(),
});

export type ChangeView = z.output<typeof change>;
export type Effect = z.output<typeof effect>;
export type Impact = z.output<typeof impact>;
export type Preview = z.output<typeof preview>;
export type JobNote = z.output<typeof jobNote>;
export type JobView = z.output<typeof job>;
export type Finding = z.output<typeof finding>;
