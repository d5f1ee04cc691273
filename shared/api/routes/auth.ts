import * as z from 'zod/mini';
import type { Route } from '../route.ts';
import { listOf, nothing, pageQuery, password } from '../schemas/fields.ts';

const secret = z.string();
const code = z.string().check(z.regex(/^\d{6}$/, 'must be six digits'));

const tokens = z.object({ accessToken: z.string(), refreshToken: z.string(), expiresIn: z.int() });
const challenge = z.object({ name: z.enum(['NEW_PASSWORD_REQUIRED', 'SOFTWARE_TOKEN_MFA']), session: z.string() });
const signIn = z.union([tokens, z.object({ challenge })]);

const role = z.object({ segment: z.string(), principal: z.string(), home: z.string(), contact: z.string() });

export type RoleView = z.output<typeof role>;
export type SignInView = z.output<typeof signIn>;

export const authRoutes = {
  health: {
    method: 'GET',
    path: '/v1/health',
    audience: 'anyone',
    summary: 'Whether the service can answer',
    response: z.object({ status: z.literal('ok') }),
  },
  login: {
    method: 'POST',
    path: '/v1/auth/login',
    audience: 'anyone',
    summary: 'Sign in',
    body: z.strictObject({ username: z.string(), password: secret }),
    response: signIn,
  },
  answerChallenge: {
    method: 'POST',
    path: '/v1/auth/challenge',
    audience: 'anyone',
    summary: 'Answer a challenge with a new password or a TOTP code',
    body: z.strictObject({
      session: secret,
      name: z.optional(challenge.shape.name),
      newPassword: z.optional(password),
      code: z.optional(code),
    }),
    response: signIn,
  },
  refresh: {
    method: 'POST',
    path: '/v1/auth/refresh',
    audience: 'anyone',
    summary: 'Renew the access token',
    body: z.strictObject({ refreshToken: secret }),
    response: tokens,
  },
  logout: {
    method: 'POST',
    path: '/v1/auth/logout',
    audience: 'login',
    summary: "End all of the login's tokens",
    body: nothing,
  },
  changePassword: {
    method: 'POST',
    path: '/v1/auth/password',
    audience: 'login',
    summary: "Change one's password, which ends the login's tokens",
    body: z.strictObject({ oldPassword: secret, newPassword: password }),
  },
  startTotp: {
    method: 'POST',
    path: '/v1/auth/totp',
    audience: 'login',
    summary: 'Get a secret for an authenticator app',
    body: nothing,
    response: z.object({ secret: z.string(), uri: z.string() }),
  },
  confirmTotp: {
    method: 'POST',
    path: '/v1/auth/totp/confirm',
    audience: 'login',
    summary: 'Turn TOTP on with a first code',
    body: z.strictObject({ code }),
  },
  removeTotp: { method: 'DELETE', path: '/v1/auth/totp', audience: 'login', summary: 'Turn TOTP off' },
  getMe: {
    method: 'GET',
    path: '/v1/me',
    audience: 'login',
    summary: 'Who is signed in',
    response: z.object({ login: z.string(), subject: z.string(), root: z.boolean() }),
  },
  listRoles: {
    method: 'GET',
    path: '/v1/me/roles',
    audience: 'login',
    summary: "The subject's enabled principals in all segments",
    query: pageQuery,
    response: listOf(role),
  },
} as const satisfies Record<string, Route>;
