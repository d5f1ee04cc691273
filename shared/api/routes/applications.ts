import * as z from 'zod/mini';
import { applicationNameFault } from '../../model/application-keys.ts';
import { LIMITS } from '../../model/limits.ts';
import type { Route } from '../route.ts';
import { ACCESS, application } from '../schemas/applications.ts';
import { description, listOf, newSegmentName, nothing, obeys, pageQuery, someOf } from '../schemas/fields.ts';

const rights = {
  access: z.enum(ACCESS),
  segments: z.union([
    z.array(newSegmentName).check(z.maxLength(LIMITS.applicationSegments)),
    z.string().check(z.refine((text) => text === 'all', 'must be "all" or a list of names')) as z.ZodMiniType<
      'all',
      'all'
    >,
  ]),
};
const settings = { description: z.nullable(description), disabled: z.boolean() };

export const newApplication = z.extend(someOf(settings), {
  name: z.string().check(obeys(applicationNameFault)),
  ...rights,
});
const applicationPatch = someOf({ ...settings, ...rights });

export type ApplicationPatch = z.output<typeof applicationPatch>;

const ONE = '/v1/applications/{name}';

export const applicationRoutes = {
  createApplication: {
    method: 'POST',
    path: '/v1/applications',
    audience: 'root',
    summary: 'Create an application',
    body: newApplication,
    response: application,
    statuses: [201],
  },
  listApplications: {
    method: 'GET',
    path: '/v1/applications',
    audience: 'root',
    summary: 'List applications',
    query: pageQuery,
    response: listOf(application),
  },
  getApplication: { method: 'GET', path: ONE, audience: 'root', summary: 'Read an application', response: application },
  updateApplication: {
    method: 'PATCH',
    path: ONE,
    audience: 'root',
    summary: 'Change an application',
    body: applicationPatch,
    response: application,
  },
  deleteApplication: { method: 'DELETE', path: ONE, audience: 'root', summary: 'Delete an application and its keys' },
  createKey: {
    method: 'POST',
    path: `${ONE}/keys`,
    audience: 'root',
    summary: 'Make a key, which is shown this once',
    body: nothing,
    response: z.object({ id: z.string(), key: z.string() }),
    statuses: [201],
  },
  deleteKey: { method: 'DELETE', path: `${ONE}/keys/{id}`, audience: 'root', summary: 'End a key and its tokens' },

  getToken: {
    method: 'POST',
    path: '/v1/auth/token',
    audience: 'anyone',
    standard: 'oauth',
    summary: "OAuth 2.0's client credentials grant: trade an application's key for an access token",
    body: z.partial(z.object({ grant_type: z.string(), client_id: z.string(), client_secret: z.string() })),
    response: z.object({ access_token: z.string(), token_type: z.literal('Bearer'), expires_in: z.int() }),
  },
} as const satisfies Record<string, Route>;
