import { PGlite } from '@electric-sql/pglite';
import { afterAll, expect, test } from 'vitest';
import { Scope } from '../../clients/sdk/index.ts';
import { naiveModel } from '../support/naive.ts';
import { matches } from '../support/open-search.ts';
import { ACTIONS, anySecurity, anyWorld, sample } from '../support/worlds.ts';

const database = new PGlite();
afterAll(() => database.close());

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
