import { expect, test } from 'vitest';
import { Scope } from '../../clients/sdk/scope.ts';
import { firm, scopeIn, secured } from '../support/in-memory.ts';

const segment = { owningUser: 'a.User', owningGroups: [], browse: 'global', update: 'global', delete: 'global' };
const columns = { owningSegment: false };
const scopeOf = (fields) =>
  new Scope({
    principal: 'p',
    private: [],
    basic: [],
    deep: [],
    administrator: false,
    active: true,
    unrestricted: false,
    segment,
    ...fields,
  });

test('root finds every row, and a disabled principal none, not even at level global', () => {
  const [root, nobody] = [scopeOf({ unrestricted: true }), scopeOf({ active: false })];
  expect([root.postgres({ columns }), nobody.postgres({ columns }), nobody.may('browse', segment)]).toEqual([
    { text: 'TRUE', values: [] },
    { text: 'FALSE', values: [] },
    false,
  ]);
});

test('what a scope cannot decide is an error, and never an allowance', () => {
  const scope = scopeOf({});
  expect(() => scope.may('browse', { ...segment, parent: 'accounts/a' })).toThrow('cannot look up');
  for (const nothing of [undefined, null, '']) {
    expect(() => scope.may('update', nothing)).toThrow('A record is needed');
    expect(() => scope.postgres({ parent: nothing, columns })).toThrow('A record is needed');
  }
  for (const action of ['browse', 'update'])
    expect(() => scope.may(action, { ...segment, owningGroups: '{A,B}' })).toThrow('must be a list of names');
  expect(() => scope.postgres({ action: 'create', columns })).toThrow('cannot be filtered');
  for (const each of [scope, scopeOf({ unrestricted: true })]) {
    expect(() => each.postgres({ action: 'read', columns })).toThrow('Reading is called "browse"');
    expect(() => each.may('read', segment)).toThrow('Reading is called "browse"');
    expect(() => each.may('constructor', segment)).toThrow('There is no action');
  }
  expect(scope.may('update', { ...segment, update: 'Global?' })).toBe(false);
});

test.each(['Basic', 'constructor', 2])(
  'a parent with the browse level %j shows no row, to a filter or a check',
  (browse) => {
    const own = { owningUser: 'p.User', owningGroups: [] };
    const sets = { private: ['p.User'], basic: ['p.User'], deep: ['p.User'] };
    const [scope, parent] = [scopeOf(sets), { ...own, browse }];
    expect([
      scope.may('browse', { ...own, parent }),
      scope.postgres({ parent, columns }).text,
      scopeOf({ ...sets, segment: parent }).may('browse', own),
      scope.may('browse', { ...own, parent: { ...parent, browse: 'basic' } }),
    ]).toEqual([false, '(FALSE)', false, true]);
  },
);

test('a scope that admits nobody denies a row whose groups are NULL, and does not throw', () => {
  const row = { owningUser: 'p.User', owningGroups: null };
  const closed = scopeOf({ basic: ['p.User'], segment: { ...segment, browse: 'none' } });
  expect([scopeOf({ active: false }).may('browse', row), closed.may('browse', row)]).toEqual([false, false]);
});

test('changing the lists that a scope was made from widens nothing', () => {
  const scope = scopeOf({ private: ['p.User'], basic: ['p.User'], deep: ['p.User'] });
  for (const level of ['private', 'basic', 'deep']) scope.data[level].push('HR');
  const may = (update) => scope.may('update', { owningUser: 'q.User', owningGroups: ['HR'], update });
  expect(['private', 'basic', 'deep', 'global'].map(may)).toEqual([false, false, false, true]);
});

test('only the value true makes a scope active, unrestricted or that of an administrator', () => {
  const closed = secured({ update: 'none' });
  for (const truthy of ['false', 1, undefined])
    expect([
      scopeOf({ active: truthy, unrestricted: true }).may('browse', closed),
      scopeOf({ unrestricted: truthy }).may('update', closed),
      scopeOf({ administrator: truthy }).may('changeSecurity', closed),
    ]).toEqual([false, false, false]);
});

test.each([
  [undefined, "A scope's data must be given as an object"],
  [{ active: true }, "The segment in a scope's data must be given as an object"],
  [{ segment, policy: {} }, "The policy in a scope's data must be given as an object"],
  [{ segment, active: true, deep: [], private: [], basic: 'Sales' }, 'The set basic must be given as a list'],
  [{ segment, active: true, deep: [], private: [], basic: [], memberOf: 'Sales' }, 'memberOf must be given as a list'],
])('faulty data makes no scope (%#)', (data, message) => {
  expect(() => new Scope(data)).toThrow(message);
});

test("an external principal's own user matches in one spelling", () => {
  const may = (external) =>
    scopeIn(firm({ users: { aB: { external } } }), 'aB').may('browse', secured({ owningUser: 'ab.User' }));
  expect([may(true), may(undefined)]).toEqual([false, true]);
});

test('a record of another segment, or under one, is denied, also to root', () => {
  const root = scopeIn(firm(), 'root');
  const places = (owningSegment) => [
    secured({ owningSegment }),
    secured({ parent: secured({ parent: secured({ owningSegment }) }) }),
  ];
  const answers = (scope, name) => places(name).map((record) => scope.may('browse', record));
  expect([answers(root, 'a'), answers(root, 'B')]).toEqual([
    [true, true],
    [false, false],
  ]);
  expect(root.postgres({ parent: secured({ owningSegment: 'B' }), columns }).text).toBe('FALSE');

  const nameless = scopeOf({ unrestricted: true });
  for (const name of ['A', '']) expect(answers(nameless, name)).toEqual([false, false]);
  expect(() => nameless.postgres({ columns: { owningSegment: 'tenant' } })).toThrow(
    "The owningSegment in the scope's data",
  );
});

test('readers count only where they are asked for, and only as a list of names', () => {
  const [fin, shared] = [scopeIn(firm(), 'fin'), secured({ readers: ['Finance'] })];
  expect([true, false, undefined, 'no'].map((readers) => fin.may('browse', shared, { readers }))).toEqual([
    true,
    false,
    false,
    false,
  ]);
  expect(fin.may('browse', secured({ readers: ['Finance', 1] }), { readers: true })).toBe(false);
  const finds = (options) => fin.postgres({ parent: shared, columns, ...options }).text !== 'FALSE';
  const named = { columns: { ...columns, readers: 'guests' } };
  expect([{}, named, { readers: true }, { ...named, readers: false }].map(finds)).toEqual([false, true, true, false]);
});

const collections = {
  deals: {
    actions: { changeSecurity: { only: ['Sales'] }, draft: { needs: 'create' } },
    fields: { margin: { browse: ['Finance'] }, stage: { update: ['Finance'] } },
  },
};

test('a scope knows the fields and the choices that the policy keeps from its principal', () => {
  const seen = (name) => {
    const scope = scopeIn(firm({ collections }), name);
    return [
      scope.hiddenFields('deals'),
      scope.lockedFields('deals'),
      ...['deals', 'notes'].map((each) => scope.mayChooseSecurity(each)),
    ];
  };
  expect(['ana', 'fin', 'gone'].map(seen)).toEqual([
    [['margin'], ['margin', 'stage'], true, true],
    [[], [], false, true],
    [['margin'], ['margin', 'stage'], false, false],
  ]);
});

test.each([
  [(scope) => scope.may('browse', segment), "is needed: the name of the record's collection."],
  [(scope) => scope.may('browse', { ...segment, collection: 'deals' }), 'the option "collection" is needed'],
  [(scope) => scope.may('browse', segment, { collection: ['a', 'deals'] }), 'the option "collection" is needed'],
  [
    (scope) => scope.may('browse', { ...segment, parent: segment }, { collection: 'deals' }),
    'a list of 2 names, from the top',
  ],
  [(scope) => scope.may('browse', segment, { collection: 5 }), 'collection must be given as a list'],
  [(scope) => scope.may('browse', segment, { collection: '' }), 'collection must be given as text'],
  [(scope) => scope.may('browse', segment, { collections: 'deals' }), 'The options cannot hold "collections"'],
  [
    (scope) => scope.may('browse', { ...segment, parent: segment }, { collection: ['a', 'dEals'] }),
    'collection is dEals, which',
  ],
  [(scope) => scope.may('approve', segment), 'Known are: browse, update, delete, create, changeSecurity, draft.'],
  [(scope) => scope.may(undefined, segment), 'The action must be given'],
  [(scope) => scope.hiddenFields(), 'the option "collection" is needed'],
  [
    (scope) => scope.postgres({ action: 'draft', collection: 'deals', columns }),
    'cannot be filtered by the action "draft"',
  ],
  [(scope) => scope.condition('browse'), 'The tables must be given as a list'],
])('under a policy, %s is an error, each time', (call, message) => {
  const scope = scopeIn(firm({ collections }), 'root');
  for (const _ of [1, 2]) expect(() => call(scope)).toThrow(message);
});
