import { PGlite } from '@electric-sql/pglite';
import { afterAll, expect, test } from 'vitest';
import { Scope } from '../../clients/sdk/index.ts';
import { naiveModel } from '../support/naive.ts';
import { ACTIONS, anySecurity, anyWorld, sample } from '../support/worlds.ts';

const database = new PGlite();
afterAll(() => database.close());

/** The part of OpenSearch's query language that the filter uses, read from its documentation. */
function matches(query, row) {
  const [[kind, clause]] = Object.entries(query);
  if (kind === 'match_all' || kind === 'match_none') return kind === 'match_all';
  if (kind === 'bool') {
    const { filter = [], should = [], minimum_should_match = 0 } = clause;
    const count = (clauses) => clauses.filter((each) => matches(each, row)).length;
    return count(filter) === filter.length && count(should) >= minimum_should_match;
  }
  const [[field, wanted]] = Object.entries(clause);
  return [row[field]].flat().some((value) => ({ term: [wanted], terms: wanted })[kind].includes(value));
}

test('local decisions and both filters agree with a naive reading of the model', async () => {
  // A level that is left out is the default.
  const rows = (await sample(anySecurity, 10, 80)).map((row, id) => ({
    ...row,
    id,
    ...(id % 9 === 0 && { update: undefined, delete: undefined }),
  }));
  await database.exec(
    'CREATE TABLE t (id int, "the ""owner" text, owning_groups text[], update_level text, delete_level text)',
  );
  for (const row of rows)
    await database.query('INSERT INTO t VALUES ($1, $2, $3, $4, $5)', [
      row.id,
      row.owningUser,
      row.owningGroups,
      row.update,
      row.delete,
    ]);
  let found = 0;
  for (const world of await sample(anyWorld, 11, 25)) {
    for (const [prefix, parent] of [
      ['r', undefined],
      ['a/1/r', world.objects['a/1']],
    ]) {
      const stored = rows.map((row) => [
        `${prefix}/${row.id}`,
        { ...row, update: row.update ?? 'basic', delete: row.delete ?? 'basic' },
      ]);
      const naive = naiveModel({ ...world, objects: { ...world.objects, ...Object.fromEntries(stored) } });
      const sets = Object.fromEntries(['private', 'basic', 'deep'].map((level) => [level, naive.owners('u0', level)]));
      const administrator = naiveModel({ ...world, objects: { 'x/1': { ...rows[1], delete: 'none' } } }).may(
        'u0',
        'changeSecurity',
        'x/1',
      );
      const scope = new Scope({
        principal: 'u0',
        ...sets,
        administrator,
        active: true,
        unrestricted: false,
        segment: world.security,
      });
      expect(scope.may('create', { ...rows[0], ...(parent && { parent }) })).toBe(naive.may('u0', 'create', prefix));
      for (const action of ACTIONS) {
        const expected = rows.filter(({ id }) => naive.may('u0', action, `${prefix}/${id}`));
        found += expected.length;
        expect(rows.filter((row) => scope.may(action, { ...row, ...(parent && { parent }) }))).toEqual(expected);
        const search = scope.openSearch({ action, fields: { owningSegment: false }, ...(parent && { parent }) });
        const levelled = expected.filter(
          (row) => row.update || action === 'browse' || (action === 'changeSecurity' && administrator),
        );
        expect(rows.filter((row) => matches(search, row))).toEqual(levelled);
        const { text, values } = scope.postgres({
          action,
          ...(parent && { parent }),
          columns: { owningUser: 't.the "owner', owningSegment: false },
        });
        expect((await database.query(`SELECT id FROM t WHERE ${text} ORDER BY id`, values)).rows).toEqual(
          expected.map(({ id }) => ({ id })),
        );
      }
    }
  }
  expect(found).toBeGreaterThan(1000);
});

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
