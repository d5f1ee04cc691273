import * as z from 'zod/mini';
import { type Route, SEGMENT } from '../route.ts';
import {
  flag,
  knownName,
  listOf,
  nothing,
  objectPath,
  pageQuery,
  paging,
  previewQuery,
  time,
} from '../schemas/fields.ts';
import { change, finding, job, preview } from '../schemas/recovery.ts';

const changesQuery = z.strictObject({
  ...paging,
  target: z.optional(z.string()),
  actor: z.optional(knownName),
  since: z.optional(time),
});

const jobRequest = z.discriminatedUnion(
  'kind',
  [
    z.strictObject({ kind: z.literal('restore'), to: time }),
    z.strictObject({ kind: z.literal('reset'), path: z.optional(objectPath) }),
    z.strictObject({ kind: z.literal('transfer'), from: knownName, to: knownName }),
  ],
  'must be restore, reset or transfer',
);

export type ChangesQuery = z.output<typeof changesQuery>;
export type JobRequest = z.output<typeof jobRequest>;

export const recoveryRoutes = {
  listChanges: {
    method: 'GET',
    path: `${SEGMENT}/changes`,
    audience: 'administrator',
    summary: "List a segment's history, newest first",
    query: changesQuery,
    response: listOf(change),
  },
  undoChange: {
    method: 'POST',
    path: `${SEGMENT}/changes/{id}/undo`,
    audience: 'administrator',
    summary: 'Take one change back',
    query: z.strictObject({ force: flag, dryRun: flag }),
    body: nothing,
    response: z.union([change, preview]),
  },
  listRootChanges: {
    method: 'GET',
    path: '/v1/changes',
    audience: 'root',
    summary: 'List the history of subjects, logins, applications and segments, newest first',
    query: changesQuery,
    response: listOf(change),
  },
  undoRootChange: {
    method: 'POST',
    path: '/v1/changes/{id}/undo',
    audience: 'root',
    summary: 'Take back a change to a subject, login, application or segment',
    query: z.strictObject({ force: flag }),
    body: nothing,
    response: change,
  },

  startJob: {
    method: 'POST',
    path: `${SEGMENT}/jobs`,
    audience: 'administrator',
    summary: 'Start a restore, reset or transfer',
    query: previewQuery,
    body: jobRequest,
    response: z.union([job, preview]),
    statuses: [202, 200],
  },
  listJobs: {
    method: 'GET',
    path: `${SEGMENT}/jobs`,
    audience: 'member',
    application: 'manage',
    summary: "List jobs, newest first: all for administrators, else the caller's own",
    query: pageQuery,
    response: listOf(job),
  },
  getJob: {
    method: 'GET',
    path: `${SEGMENT}/jobs/{id}`,
    audience: 'member',
    application: 'manage',
    summary: "Read a job's progress",
    response: job,
  },
  resumeJob: {
    method: 'POST',
    path: `${SEGMENT}/jobs/{id}/resume`,
    audience: 'member',
    application: 'manage',
    summary: 'Continue a failed or stalled job from its saved place',
    body: nothing,
    response: job,
    statuses: [202],
  },

  listFindings: {
    method: 'GET',
    path: `${SEGMENT}/findings`,
    audience: 'administrator',
    summary: 'List risky settings',
    query: pageQuery,
    response: listOf(finding),
  },
} as const satisfies Record<string, Route>;
