import { beforeAll, expect, test } from 'vitest';
import { Api, fresh, newLogin, nextSecond, signIn } from '../support/client.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { shared, temporaryPassword } from '../support/stacks.ts';
import { totpCode } from '../support/totp.ts';

const anyone = new Api(shared.url);
const bearer = ({ accessToken }) => anyone.with({ authorization: `Bearer ${accessToken}` });
const NEW_PASSWORD = 'another made-up one';
let root;
beforeAll(async () => {
  root = await signIn(shared.url, 'admin-Root');
});

test('health needs no token', async () => {
  expect(await anyone.get('/health')).toEqual({ status: 'ok' });
});

test.each(['Jürgen', 'constructor', '__proto__'])(
  'the login %s signs in in any case, and is shown as first written',
  async (name) => {
    await root.post('/logins', { name, password: PASSWORD });
    const me = await signIn(shared.url, name.toUpperCase().normalize('NFD'));
    expect(await me.get('/me')).toEqual({ login: name, subject: name, root: false });
    expect(me.tokens.expiresIn).toBeGreaterThan(60);
  },
);

test('a wrong password, an unknown login, a disabled one and one without a password are refused alike', async () => {
  const [known, disabled] = [await newLogin(root, 'known'), await newLogin(root, 'off')];
  await root.patch(`/logins/${disabled.name}`, { disabled: true });
  const bare = await root.post('/logins', { name: fresh('bare') });
  const tries = [
    [known.name, NEW_PASSWORD],
    [fresh('nobody'), PASSWORD],
    [disabled.name, PASSWORD],
    [bare.name, PASSWORD],
    ['a/b', PASSWORD],
    [known.name, ''],
  ];
  const answers = await Promise.all(
    tries.map(([username, password]) => anyone.send('POST', '/auth/login', { username, password })),
  );
  expect(new Set(answers.map(({ status, text }) => `${status} ${text}`)).size).toBe(1);
  expect(answers[0].body.code).toBe('unauthenticated');
});

test('an invited login chooses its password in a challenge', async () => {
  const { name: username } = await root.post('/logins', { name: fresh('invited'), email: 'invited@example.com' });
  expect(await anyone.outcome('POST', '/auth/login', { username, password: PASSWORD })).toBe('401 unauthenticated');
  const { challenge } = await anyone.post('/auth/login', { username, password: await temporaryPassword(username) });
  const { name, session } = challenge;
  expect(name).toBe('NEW_PASSWORD_REQUIRED');
  expect(await anyone.outcome('POST', '/auth/challenge', { session, newPassword: 'short' })).toBe(
    '400 invalid_request',
  );
  expect(await anyone.outcome('POST', '/auth/challenge', { session, code: '123456' })).toBe('400 invalid_request');
  expect(await anyone.outcome('POST', '/auth/challenge', { session: `A${session}`, newPassword: PASSWORD })).toBe(
    '401 unauthenticated',
  );
  const tokens = await anyone.post('/auth/challenge', { ...challenge, newPassword: NEW_PASSWORD });
  const renewed = await anyone.post('/auth/refresh', { refreshToken: tokens.refreshToken });
  expect((await bearer(renewed).get('/me')).login).toBe(username);
  await signIn(shared.url, username, NEW_PASSWORD);
});

test('TOTP is turned on with a first code, asked for at each sign-in, and turned off again', async () => {
  const me = await newLogin(root, 'totp');
  const credentials = { username: me.name, password: PASSWORD };
  expect(await me.outcome('POST', '/auth/totp/confirm', { code: '000000' })).toBe('409 conflict');
  const { secret, uri } = await me.post('/auth/totp');
  expect(uri).toContain(secret);
  const wrong = () => `${(Number(totpCode(secret)) + 500_000) % 1_000_000}`.padStart(6, '0');
  expect(await me.outcome('POST', '/auth/totp/confirm', { code: wrong() })).toBe('400 invalid_request');
  await me.post('/auth/totp/confirm', { code: totpCode(secret) });
  expect(await me.outcome('POST', '/auth/totp')).toBe('409 conflict');
  const { challenge } = await anyone.post('/auth/login', credentials);
  expect(challenge.name).toBe('SOFTWARE_TOKEN_MFA');
  expect(await anyone.outcome('POST', '/auth/challenge', { ...challenge, code: wrong() })).toBe('401 unauthenticated');
  await bearer(await anyone.post('/auth/challenge', { ...challenge, code: totpCode(secret) })).delete('/auth/totp');
  expect(await anyone.post('/auth/login', credentials)).toHaveProperty('accessToken');
});

test.each([
  ['a logout', PASSWORD, (me) => me.post('/auth/logout')],
  [
    'a password change',
    NEW_PASSWORD,
    (me) => me.post('/auth/password', { oldPassword: PASSWORD, newPassword: NEW_PASSWORD }),
  ],
  ['a password set by root', NEW_PASSWORD, (me) => root.patch(`/logins/${me.name}`, { password: NEW_PASSWORD })],
])('%s ends access and refresh tokens from earlier seconds', async (_, password, act) => {
  const me = await newLogin(root, 'ends');
  const other = await signIn(shared.url, me.name);
  await nextSecond();
  await act(me);
  for (const session of [me, other]) {
    expect(await session.outcome('GET', '/me')).toBe('401 unauthenticated');
    expect(await anyone.outcome('POST', '/auth/refresh', { refreshToken: session.tokens.refreshToken })).toBe(
      '401 unauthenticated',
    );
  }
  expect(await (await signIn(shared.url, me.name, password)).outcome('GET', '/me')).toBe('200');
});

test('a password change needs the old password and a long enough new one', async () => {
  const me = await newLogin(root, 'change');
  expect(await me.outcome('POST', '/auth/password', { oldPassword: NEW_PASSWORD, newPassword: NEW_PASSWORD })).toBe(
    '401 unauthenticated',
  );
  expect(await me.outcome('POST', '/auth/password', { oldPassword: PASSWORD, newPassword: 'elevenchars' })).toBe(
    '400 invalid_request',
  );
  await signIn(shared.url, me.name);
});

test('a re-created name does not revive old tokens', async () => {
  const old = await newLogin(root, 'again');
  await root.delete(`/logins/${old.name}`);
  await root.post('/logins', { name: old.name, subject: old.name, password: PASSWORD });
  expect(await old.outcome('GET', '/me')).toBe('401 unauthenticated');
  expect(await anyone.outcome('POST', '/auth/refresh', { refreshToken: old.tokens.refreshToken })).toBe(
    '401 unauthenticated',
  );
});

test('a disabled login cannot refresh', async () => {
  const me = await newLogin(root, 'stale');
  await root.patch(`/logins/${me.name}`, { disabled: true });
  expect(await anyone.outcome('POST', '/auth/refresh', { refreshToken: me.tokens.refreshToken })).toBe(
    '401 unauthenticated',
  );
});
