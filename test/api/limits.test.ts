import { beforeAll, expect, test } from 'vitest';
import { answer } from '../../shared/http/answers.ts';
import { fresh, inParallel, range } from '../support/client.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { segment } from '../support/stacks.ts';

const groups = range(201).map((index) => `G${index}`);
const targets = range(33).map((index) => `t/${index}`);
let admin, root;

beforeAll(async () => {
  ({ admin, root } = await segment({
    groups: Object.fromEntries(groups.map((name) => [name, []])),
    people: { joiner: {} },
  }));
  await inParallel(targets, (path) => admin.make(path));
});

const nested = (depth) => (depth ? [nested(depth - 1)] : 0);
const inline = (depth) => ({
  owningUser: 'a.User',
  owningGroups: [],
  parent: depth > 1 ? inline(depth - 1) : undefined,
});
const create = (body) => admin.outcome('POST', `objects/${fresh('c')}`, body);

test.each([
  ['attributes, in bytes', 65_536, (size) => create({ attributes: { a: 'x'.repeat(size - 8) } })],
  ['attributes, in depth', 32, (size) => create({ attributes: nested(size) })],
  ['an id', 128, (size) => create({ id: '😀'.repeat(size) })],
  ["a group's name", 128, (size) => admin.outcome('POST', 'groups', { name: '😀'.repeat(size) })],
  ["a user's name", 128, (size) => admin.outcome('POST', 'users', { name: 'ΐ'.repeat(size), login: admin.name })],
  [
    "a login's name",
    128,
    (size) => root.outcome('POST', '/logins', { name: fresh('l').padEnd(size, 'x'), password: PASSWORD }),
  ],
  [
    "a segment's name",
    122,
    (size) =>
      root.outcome('POST', '/segments', { name: fresh('s').padEnd(size, 'x'), administrator: { password: PASSWORD } }),
  ],
  ['owning groups', 32, (size) => create({ security: { owningGroups: groups.slice(0, size) } })],
  ['refs', 32, (size) => create({ refs: Object.fromEntries(targets.slice(0, size).entries()) })],
  ['trackers', 16, (size) => create({ trackers: targets.slice(0, size) })],
  ["a principal's groups", 200, (size) => admin.outcome('PATCH', 'users/joiner', { groups: groups.slice(0, size) })],
  [
    'checks',
    1000,
    (size) =>
      admin.outcome('POST', 'checks', {
        checks: range(size).map((index) => ({ action: 'browse', object: `t/${index}` })),
      }),
  ],
  [
    'an inline record, in depth',
    8,
    (size) => admin.outcome('POST', 'check', { action: 'browse', object: inline(size) }),
  ],
])('the limit on %s is %i', async (_, limit, attempt) => {
  expect([await attempt(limit), await attempt(limit + 1)]).toEqual([
    expect.stringMatching(/^20[01]$/),
    '422 limit_exceeded',
  ]);
});

test('a body may have exactly 1 MB', async () => {
  expect([await create('{}'.padEnd(1024 * 1024)), await create('{}'.padEnd(1024 * 1024 + 1))]).toEqual([
    '201',
    '413 too_large',
  ]);
});

test('a path may have 8 pairs and 768 bytes, with everything that hangs on it', async () => {
  const parts = range(8).map((index) => `c/${'é'.repeat(46)}${index ? 'x' : 'xx'}`);
  const paths = parts.map((_, index) => parts.slice(0, index + 1).join('/'));
  for (const path of paths) await admin.make(path, undefined, { assignedTo: targets[0] });
  const longest = paths.at(-1);
  expect([Buffer.byteLength(longest), (await admin.lastChange(`objects/${longest}`)).kind]).toEqual([768, 'created']);
  for (const path of [`${longest}x`, `${Array(9).fill('c/x').join('/')}`])
    await expect(admin.make(path)).rejects.toThrow('limit_exceeded');
});

test('limits also hold for what a change adds up to', async () => {
  await admin.make(
    'sum/1',
    { owningGroups: groups.slice(0, 32) },
    { attributes: { a: 'x'.repeat(40_000) }, refs: Object.fromEntries(targets.slice(0, 32).entries()) },
  );
  await admin.patch('users/joiner', { groups: groups.slice(0, 200) });
  const tries = [
    ['PATCH', 'objects/sum/1', { attributes: { b: 'x'.repeat(40_000) } }],
    ['PATCH', 'objects/sum/1', { refs: { more: targets[0] } }],
    ['PATCH', 'security/sum/1', { addGroups: ['G100'] }],
    ['POST', 'objects/sum/1/children', {}],
    ['PATCH', 'users/joiner', { addGroups: ['G200'] }],
  ];
  for (const request of tries) expect(await admin.outcome(...request)).toBe('422 limit_exceeded');
});

test('all 32 owning groups and the owning user can be replaced at once', async () => {
  await admin.make('swap/1', { owningGroups: groups.slice(0, 32) });
  await admin.finish(
    await admin.patch('security/swap/1?recursive=true', {
      owningUser: 'joiner.User',
      owningGroups: groups.slice(32, 64),
    }),
  );
  expect((await admin.get('security/swap/1')).owningGroups).toEqual(groups.slice(32, 64).sort());
});

test('an answer that Lambda could not return is refused, and one that just fits is not', () => {
  const names = (count) => ({ deep: Array(count).fill('😀'.repeat(128)) });
  expect(answer(200, names(12_000)).statusCode).toBe(200);
  expect(() => answer(200, names(12_200))).toThrow(expect.objectContaining({ code: 'limit_exceeded' }));
});
