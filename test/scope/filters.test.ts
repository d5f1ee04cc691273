// What a filter says, word for word. test/clients runs such filters on PostgreSQL.
import { expect, test, vi } from 'vitest';
import { conditionFor, simplified } from '../../clients/sdk/conditions.ts';
import { toOpenSearch, toPostgres } from '../../clients/sdk/filters.ts';
import { Scope } from '../../clients/sdk/scope.ts';
import { actorIn, firm, lineageIn, scopeIn, secured } from '../support/in-memory.ts';

const groups = ['G'];
const owned = { user: 'u.User', groups };
const everyKind = {
  all: [
    { segment: 'A' },
    { any: [owned, { readers: groups }, false] },
    { rule: 'update', level: 'deep' },
    { rule: 'delete', level: 'basic' },
    true,
  ],
};
const named = { owningSegment: 'tenant', readers: 'guests' };
const columns = { owningSegment: false };

test('in SQL, names are quoted, values are parameters, and each value is sent once', () => {
  expect(toPostgres(everyKind, { columns: named })).toEqual({
    text: `("tenant" = $1 AND (("owning_user" = $2 OR "owning_groups" && $3::text[]) OR "guests" && $3::text[] OR FALSE) AND COALESCE("update_level", 'basic') = 'deep' AND COALESCE("delete_level", 'basic') = 'basic' AND TRUE)`,
    values: ['A', 'u.User', groups],
  });
  expect(toPostgres(owned, { columns: { owningUser: 't.a"b', owningGroups: 'g' }, firstParameter: 4 }).text).toBe(
    '("t"."a""b" = $4 OR "g" && $5::text[])',
  );
});

test('in OpenSearch, one of the alternatives has to match', () => {
  const anyOf = (...should) => ({ bool: { should, minimum_should_match: 1 } });
  expect(toOpenSearch(everyKind, { fields: { ...named, delete: 'd' } })).toEqual({
    bool: {
      filter: [
        { term: { tenant: 'A' } },
        anyOf(
          anyOf({ term: { owningUser: 'u.User' } }, { terms: { owningGroups: groups } }),
          { terms: { guests: groups } },
          { match_none: {} },
        ),
        { term: { update: 'deep' } },
        { term: { d: 'basic' } },
        { match_all: {} },
      ],
    },
  });
});

test("a filter constrains the segment wherever it is told the column, root's too", () => {
  const root = scopeIn(firm(), 'root');
  expect([root.postgres({ columns: named, firstParameter: 2 }), root.openSearch({ fields: named })]).toEqual([
    { text: '("tenant" = $2 AND TRUE)', values: ['A'] },
    { bool: { filter: [{ term: { tenant: 'A' } }, { match_all: {} }] } },
  ]);
});

test('a filter that is not told of the segment warns, once, and looks at no readers', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const ana = scopeIn(firm(), 'ana');
  const told = [
    ana.postgres({ columns: { ...columns, browse: 'b', update: undefined } }),
    ana.openSearch({ fields: columns }),
  ];
  expect(warn).not.toHaveBeenCalled();
  expect([ana.postgres(), ana.openSearch()]).toEqual(told);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('without columns.owningSegment')]]);
  expect(told[0].text).toBe('(("owning_user" = $1 OR "owning_groups" && $2::text[]))');
  warn.mockRestore();
});

test.each([
  ['postgres', { acton: 'update', columns }, 'The options cannot hold "acton"'],
  ['postgres', { action: undefined, columns }, 'action is undefined'],
  ['postgres', { parent: undefined, columns }, 'A record is needed as the parent'],
  ['postgres', { columns: { owningSegmnt: 'tenant' } }, 'columns cannot hold "owningSegmnt"'],
  ['postgres', { columns: { owningSegment: undefined } }, 'columns.owningSegment must be given as text'],
  ['postgres', { columns: { ...columns, update: false } }, 'columns.update must be given as text'],
  ['postgres', { columns, firstParameter: 0 }, 'firstParameter must be a whole number from 1'],
  ['postgres', { columns, firstParameter: '2' }, 'firstParameter must be a whole number from 1'],
  ['openSearch', { columns }, 'The options cannot hold "columns"'],
  ['openSearch', { fields: { owningSegment: '' } }, 'fields.owningSegment must be given as text'],
])('%s(%o) is an error', (language, options, message) => {
  expect(() => scopeIn(firm(), 'root')[language](options)).toThrow(message);
});

const here = { segment: 'A' };

test.each([
  [{ all: [true, here] }, here],
  [{ all: [here, false] }, false],
  [{ any: [here, true] }, true],
  [{ any: [false, { readers: [] }] }, false],
  [{ all: [] }, true],
  [
    { all: [here, { any: [owned, false, { readers: groups }] }] },
    { all: [here, { any: [owned, { readers: groups }] }] },
  ],
  [{ parent: { any: [] }, own: true }, false],
  [{ parent: true, own: { any: [] } }, false],
  [
    { parent: { all: [] }, own: { all: [here] } },
    { parent: true, own: here },
  ],
])('%j comes down to %j', (condition, expected) => {
  expect(simplified(condition)).toEqual(expected);
});

test('an action that a collection does not declare finds no row of it, also for root', () => {
  const root = scopeIn(firm({ collections: { deals: { actions: { approve: { needs: 'update' } } } } }), 'root');
  const found = (collection) => [
    root.postgres({ action: 'approve', collection, columns }).text,
    root.condition('approve', [{ collection }]),
    !!root.condition('approve', [{ collection }, { collection: 'deals' }]),
  ];
  expect(['deals', 'notes'].map(found)).toEqual([
    ['TRUE', true, true],
    ['FALSE', false, false],
  ]);
});

test('no table, no parent, an action that creates, and a scope without owners find no row', () => {
  const world = firm({ security: secured({ browse: 'global' }) });
  const [ana, top] = [actorIn(world, 'ana'), lineageIn(world, '')];
  expect([
    scopeIn(world, 'root').condition('browse', []),
    conditionFor(ana, 'browse', [], 'deals', false),
    simplified(conditionFor(ana, 'create', top, 'deals', false)),
  ]).toEqual([false, false, false]);

  const { data } = scopeIn(world, 'ana');
  const bare = new Scope({ ...data, private: [], basic: [], deep: [] });
  expect(bare.condition('update', [{ collection: 'deals' }])).toEqual({ rule: 'update', level: 'global' });
});

test('a scope that lists no groups as `memberOf` is a reader of nothing', () => {
  const scope = new Scope({ ...scopeIn(firm(), 'ana').data, memberOf: undefined });
  expect(scope.postgres({ columns: named }).values.at(-1)).toEqual([]);
});

test("whom the policy always lets browse, it lets browse whatever the parent's level holds", () => {
  const fin = scopeIn(firm({ collections: { '*': { actions: { browse: { always: ['Finance'] } } } } }), 'fin');
  expect(fin.condition('browse', [{ collection: 'notes' }, { collection: 'deals' }])).toEqual({
    parent: true,
    own: true,
  });
});
