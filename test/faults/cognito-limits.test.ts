import { afterEach, beforeAll, expect, test } from 'vitest';
import { parsePeople } from '../../clients/import/parse.ts';
import { planImport } from '../../clients/import/plan.ts';
import { runImport } from '../../clients/import/run.ts';
import { fresh, newLogin, newSegment, nextSecond, range, signIn } from '../support/client.ts';
import { awsError, HANG_UP } from '../support/proxy.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { clientOf } from '../support/sdk.ts';
import { ownStack } from '../support/stacks.ts';

const OTHER = 'the second made-up one';
const stack = ownStack();
// The AWS SDK stops retrying once an instance has met many failures, so each test gets new ones.
afterEach(() => stack.functions.directory.stop());
let root;
beforeAll(async () => {
  ({ root } = await newSegment(stack.url));
});

/** Answers one operation with these faults in turn, the last one for good. Returns the calls that it has seen. */
function failing(operation, ...faults) {
  const seen = [];
  stack.interceptWith((call, pass) => {
    if (call.operation !== operation) return pass();
    return faults[Math.min(seen.push(call), faults.length) - 1] ?? pass();
  });
  return seen;
}
const QUOTA = awsError('LimitExceededException');
const THROTTLE = awsError('TooManyRequestsException');

test('the daily quota of mail is named at once, and is not tried again', async () => {
  const seen = failing('AdminCreateUser', QUOTA);
  const attempt = clientOf(root).logins.create({ name: fresh('late'), email: 'late@example.com' });
  await expect(attempt).rejects.toMatchObject({
    code: 'limit_exceeded',
    message: expect.stringContaining('daily quota'),
  });
  expect(seen).toHaveLength(1);
});

test('an import stops at the quota of mail', async () => {
  const client = clientOf(root);
  const target = { client, segment: client.segment(root.segment) };
  const lines = ['name,email', ...range(30).map((index) => `${fresh('p')},p${index}@example.com`)];
  const plan = await planImport(target, parsePeople(Buffer.from(lines.join('\n'))));
  const seen = failing('AdminCreateUser', QUOTA);
  const { created, errors } = await runImport(target, plan);
  expect([created, errors.length, seen.length < 10]).toEqual([0, 30, true]);
});

test.each([
  ['the quota', QUOTA, 422],
  ['a throttle', THROTTLE, 503],
])(
  'a rebind that meets %s says that the old user is gone, records it, and can be repeated',
  async (_, fault, status) => {
    const me = await newLogin(root, 'rebound', { email: 'rebound@example.com' });
    failing('AdminCreateUser', fault);
    const { body } = await root.send('PATCH', `/logins/${me.name}`, { rebind: true });
    expect(body).toMatchObject({ status, detail: expect.stringContaining('has been deleted already') });
    stack.interceptWith();
    expect([
      (await root.get(`/logins/${me.name}`)).bound,
      (await root.lastChange(`logins/${me.name}`, '/changes')).kind,
      await me.outcome('GET', '/me'),
    ]).toEqual([false, 'signed_out', '401 unauthenticated']);
    await root.patch(`/logins/${me.name}`, { rebind: true, password: OTHER });
    await signIn(stack.url, me.name, OTHER);
  },
);

test('a throttled sign-out does not keep a new password from ending the tokens', async () => {
  const me = await newLogin(root, 'reset');
  await nextSecond();
  failing('AdminUserGlobalSignOut', THROTTLE);
  await root.patch(`/logins/${me.name}`, { password: OTHER });
  expect([await me.outcome('GET', '/me'), (await root.lastChange(`logins/${me.name}`, '/changes')).kind]).toEqual([
    '401 unauthenticated',
    'password_set',
  ]);
});

const TABLE_THROTTLE = awsError('ThrottlingException');

test.each([
  [
    'a password set by root',
    (me) => root.outcome('PATCH', `/logins/${me.name}`, { password: OTHER }),
    'TransactWriteItems',
    undefined,
    TABLE_THROTTLE,
  ],
  [
    "one's own new password",
    (me) => me.outcome('POST', '/auth/password', { oldPassword: PASSWORD, newPassword: OTHER }),
    'TransactWriteItems',
    TABLE_THROTTLE,
  ],
  [
    'a new address',
    (me) => root.outcome('PATCH', `/logins/${me.name}`, { email: 'new@example.com', password: OTHER }),
    'AdminSetUserPassword',
    THROTTLE,
  ],
  ['a deleted login', (me) => root.outcome('DELETE', `/logins/${me.name}`), 'AdminDeleteUser', THROTTLE],
  [
    'a try that went unanswered',
    (me) => root.outcome('PATCH', `/logins/${me.name}`, { password: OTHER }),
    'AdminSetUserPassword',
    HANG_UP,
    THROTTLE,
  ],
])('a throttle after %s is no 429', async (_, request, operation, ...faults) => {
  const me = await newLogin(root, 'half');
  failing(operation, ...faults);
  expect(await request(me)).toBe('503 unavailable');
});
