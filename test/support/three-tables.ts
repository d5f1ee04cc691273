// Accounts, their notes and the notes' replies, for two tenants in the same tables. Every adapter is tried on these.
import * as fc from 'fast-check';
import { expect } from 'vitest';
import { Scope } from '../../clients/sdk/index.ts';
import { scopesIn } from '../../clients/testing/scope-for.ts';
import { naiveModel } from './naive.ts';
import { ACTIONS, anySecurity, anyWorld, GROUPS, sample, someGroups } from './worlds.ts';

export const NAMES = ['accounts', 'notes', 'replies'];
const SIZES = [30, 90, 150];
const COLUMNS = {
  owningSegment: 'tenant',
  owningUser: 'ownerName',
  owningGroups: 'teams',
  readers: 'guests',
  browse: 'browseLevel',
  update: 'updateLevel',
  delete: 'deleteLevel',
};
export const snake = (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Calls `define(depth, declaration)` for each table. `spell` gives a column's key in the library's rows. */
export function declareAll(define, spell = (key) => key) {
  const columns = Object.fromEntries(Object.entries(COLUMNS).map(([field, key]) => [field, spell(key)]));
  const tables = [];
  for (const [depth, collection] of NAMES.entries()) {
    const parent = { table: tables.at(-1), key: spell('aboveId'), references: 'id', relation: 'above' };
    tables.push(define(depth, { collection, columns, ...(depth && { parent }) }));
  }
  return tables;
}

const orNull = (arbitrary) => fc.oneof({ arbitrary, weight: 14 }, { arbitrary: fc.constant(null), weight: 1 });
const anyRow = fc
  .record({ security: anySecurity, readers: someGroups(), blank: fc.integer({ min: 0, max: 30 }) })
  .map(({ security, readers, blank }) => {
    const row = { ...security, readers };
    const field = ['owningUser', 'owningGroups', 'readers', 'browse', 'update', 'delete'][blank];
    return field ? { ...row, [field]: null } : row;
  });

/** Some rows lie in another tenant than their parent, some have no parent, and any column may be NULL. */
const ROWS = [];
for (const [depth, size] of SIZES.entries()) {
  const places = await sample(fc.tuple(orNull(fc.constantFrom(...'AAAAAB')), orNull(fc.nat(1000))), 20 + depth, size);
  ROWS.push(
    (await sample(anyRow, 30 + depth, size)).map((row, id) => {
      const [owningSegment, pick] = places[id];
      return { ...row, id, owningSegment, aboveId: depth && pick !== null ? pick % (SIZES[depth - 1] + 1) : null };
    }),
  );
}

export async function fill(database) {
  for (const [depth, name] of NAMES.entries()) {
    await database.exec(`CREATE TABLE ${name} (id int PRIMARY KEY, above_id int, tenant text, owner_name text,
      teams text[], guests varchar[], browse_level text, update_level text, delete_level text)`);
    for (const row of ROWS[depth]) {
      const values = [row.id, row.aboveId, ...Object.keys(COLUMNS).map((field) => row[field])];
      await database.query(`INSERT INTO ${name} VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`, values);
    }
  }
}

function pathOf(tenant, depth, id) {
  const row = ROWS[depth][id];
  if (row?.owningSegment !== tenant) return undefined;
  const above = depth ? pathOf(tenant, depth - 1, row.aboveId) : '';
  return above === undefined ? undefined : `${above && `${above}/`}${NAMES[depth]}/${id}`;
}

/** NULL admits nobody. */
const withoutNulls = (row) => ({
  ...row,
  owningGroups: row.owningGroups ?? [],
  ...Object.fromEntries(['browse', 'update', 'delete'].map((rule) => [rule, row[rule] ?? 'none'])),
});

const objectsOf = (tenant) =>
  Object.fromEntries(
    ROWS.flatMap((rows, depth) => rows.map((row) => [pathOf(tenant, depth, row.id), withoutNulls(row)])).filter(
      ([path]) => path,
    ),
  );

const sometimes = (arbitrary) => fc.oneof(fc.constant(undefined), fc.constant(undefined), arbitrary);
const rule = { only: sometimes(someGroups([...GROUPS, 'Users', 'Public'])), always: sometimes(someGroups(GROUPS)) };
const anyRules = fc.record({
  actions: fc.record({
    ...Object.fromEntries([...ACTIONS, 'create'].map((action) => [action, sometimes(fc.record(rule))])),
    approve: fc.record({ ...rule, needs: fc.constantFrom(...ACTIONS) }),
  }),
});
const anyPolicy = fc.record({ '*': anyRules, notes: sometimes(anyRules), replies: sometimes(anyRules) });

/**
 * `library` has the three `tables`, `rows(depth)`, which reads all rows with their parents, and
 * `find(depth, filter, negated)`, which reads those that a filter finds.
 */
export async function agreesWithNaiveModel(library) {
  const { tables, find, twoValued = true } = library;
  const stored = await Promise.all(NAMES.map((_, depth) => library.rows(depth)));
  const idsOf = (rows) => rows.map(({ id }) => id).sort((a, b) => a - b);
  const found = [0, 0, 0];

  async function compare(scope, actions, allows) {
    for (const [depth, table] of tables.entries()) {
      for (const action of actions) {
        const all = idsOf(ROWS[depth]);
        const expected = all.filter((id) => {
          const path = pathOf(scope.owningSegment, depth, id);
          return !!path && allows(action, path);
        });
        const about = `${action} on ${NAMES[depth]}`;
        const filter = table.where(scope, action);
        expect(idsOf(await find(depth, filter, false)), about).toEqual(expected);
        expect(idsOf(stored[depth].filter((row) => table.may(scope, action, row))), about).toEqual(expected);
        const refused = idsOf(await find(depth, filter, true));
        const rest = all.filter((id) => !expected.includes(id));
        expect(refused, `not ${about}`).toEqual(twoValued ? rest : rest.filter((id) => refused.includes(id)));
        found[depth] += expected.length;
      }
    }
  }

  const policies = await sample(anyPolicy, 41, 16);
  for (const [index, given] of (await sample(anyWorld, 40, 16)).entries()) {
    const segment = index % 4 === 3 ? 'B' : 'A';
    const collections = index % 3 ? JSON.parse(JSON.stringify(policies[index])) : {};
    const security = { ...given.security, owningUser: `admin-${segment}.User` };
    const world = { ...given, security, collections, objects: objectsOf(segment) };
    const { basicIncludesSubgroups, groups, users } = world;
    const { owningUser, ...levels } = security;
    const settings = { basicIncludesSubgroups, security: levels };
    const scope = scopesIn(structuredClone({ segment, groups, users, settings, policy: { collections } }))('u0');
    const naive = naiveModel(world);
    await compare(scope, index % 3 ? [...ACTIONS, 'approve'] : ACTIONS, (action, path) =>
      naive.may('u0', action, path),
    );
    for (const parent of stored[0]) {
      const path = pathOf(segment, 0, parent.id);
      expect(tables[1].mayCreate(scope, { parent })).toBe(!!path && naive.may('u0', 'create', `${path}/notes`));
    }
    if (index > 0) continue;
    await compare(new Scope({ ...scope.data, unrestricted: true }), ['delete'], () => true);
    await compare(new Scope({ ...scope.data, active: false }), ['browse'], () => false);
  }
  expect(Math.min(...found)).toBeGreaterThan(150);
}
