// Taking a tenant out, putting one back, and erasing.
import * as z from 'zod/mini';
import { LIMITS } from '../../model/limits.ts';
import { type Route, SEGMENT } from '../route.ts';
import { exportLine } from '../schemas/export.ts';
import { knownName, listOf, newSegmentName, nothing, pageQuery, previewQuery } from '../schemas/fields.ts';
import { segment } from '../schemas/identity.ts';
import { job, preview } from '../schemas/recovery.ts';

const count = z.int().check(z.nonnegative('must not be negative'));

const loadRequest = z.strictObject({
  /** Tells one export from another, so that a load goes on only with the one that it began with. */
  fingerprint: z.string().check(z.regex(/^[\w-]{8,64}$/, 'must be 8 to 64 letters and digits')),
  /** The segment that was exported. */
  from: newSegmentName,
  /** How many lines the export has, and how many of them come before these. */
  total: count,
  start: count,
  lines: z.array(exportLine).check(z.maxLength(LIMITS.pageItems)),
  /** Root's word that a principal is the person who has this login here. */
  logins: z.optional(
    z.array(z.strictObject({ principal: knownName, login: knownName })).check(z.maxLength(LIMITS.pageItems)),
  ),
  /** Root's word that a principal whose very subject still exists here is that person. */
  samePeople: z.optional(z.boolean()),
});

export type LoadRequest = z.output<typeof loadRequest>;

export const tenancyRoutes = {
  exportSegment: {
    method: 'GET',
    path: `${SEGMENT}/export`,
    audience: 'operator',
    summary: 'List all that a segment holds, as the lines of an export',
    query: pageQuery,
    response: listOf(z.looseObject({ type: z.string() })),
  },
  loadSegment: {
    method: 'POST',
    path: `${SEGMENT}/load`,
    audience: 'operator',
    summary: 'Write the next lines of an export into a new segment, which is enabled with the last one',
    query: previewQuery,
    body: loadRequest,
    response: z.object({ loaded: z.int() }),
  },
  eraseSegment: {
    method: 'DELETE',
    path: SEGMENT,
    audience: 'operator',
    summary: 'Erase a disabled segment for good',
    response: segment,
    statuses: [202],
  },
  erasePerson: {
    method: 'POST',
    path: `${SEGMENT}/users/{name}/erase`,
    audience: 'administrator',
    summary: "Delete a user for good, with the person's home, contact, labels and address, also from the history",
    query: previewQuery,
    body: nothing,
    response: z.union([job, preview]),
    statuses: [202, 200],
  },
} as const satisfies Record<string, Route>;
