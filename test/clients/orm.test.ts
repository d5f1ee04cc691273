import { PGlite } from '@electric-sql/pglite';
import { eq, not, relations } from 'drizzle-orm';
import { alias, integer, pgTable, text, varchar } from 'drizzle-orm/pg-core';
import { drizzle } from 'drizzle-orm/pglite';
import { CamelCasePlugin, Kysely, PGliteDialect } from 'kysely';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { defineTable as defineForDrizzle } from '../../clients/orm/drizzle.ts';
import { defineTable as defineForKysely } from '../../clients/orm/kysely.ts';
import { defineTable } from '../../clients/sdk/index.ts';
import { scopeFor } from '../../clients/testing/scope-for.ts';
import { agreesWithNaiveModel, declareAll, fill, NAMES, snake } from '../support/three-tables.ts';

const database = new PGlite();
beforeAll(() => fill(database));
afterAll(() => database.close());

const scope = scopeFor({ segment: 'A', groups: { G0: {} }, users: { u0: { groups: ['G0'] } } }, 'u0');
const idsOf = (rows) => rows.map(({ id }) => id).sort();

/** For libraries without relations: puts each row's parent into it. */
const withParents = (read, key) =>
  async function rows(depth) {
    const above = depth ? await rows(depth - 1) : [];
    return (await read(depth)).map((row) => ({ ...row, above: above.find(({ id }) => id === row[key]) ?? null }));
  };

describe('plain SQL', () => {
  const tables = declareAll((depth, declaration) => defineTable(`public.${NAMES[depth]}`, declaration), snake);
  const query = async (text, values) => (await database.query(text, values)).rows;
  const find = (depth, { text, values }, negated) =>
    query(`SELECT id FROM ${NAMES[depth]} WHERE ${negated ? 'NOT' : ''} ${text}`, values);

  test('filters, their negations and decisions agree with the naive model', () =>
    agreesWithNaiveModel({
      tables,
      find,
      rows: withParents((depth) => query(`SELECT * FROM ${NAMES[depth]}`), 'above_id'),
    }));

  test('a filter follows an alias, and leaves room for other parameters', async () => {
    const { text, values } = tables[1].where(scope, 'browse', { as: 'n "1"', firstParameter: 2 });
    const expected = idsOf(await find(1, tables[1].where(scope, 'browse')));
    const joined = `SELECT "n ""1""".id FROM notes "n ""1""" JOIN accounts ON accounts.id = $1 WHERE ${text}`;
    expect([idsOf(await query(joined, [0, ...values])), expected.length > 0]).toEqual([expected, true]);
  });
});

describe('Drizzle', () => {
  const sources = NAMES.map((name) =>
    pgTable(name, {
      id: integer().primaryKey(),
      aboveId: integer(),
      tenant: text(),
      ownerName: text(),
      teams: text().array(),
      guests: varchar().array(),
      browseLevel: text(),
      updateLevel: text(),
      deleteLevel: text(),
    }),
  );
  const [accounts, notes, replies] = sources;
  const under = (table, parent) =>
    relations(table, ({ one }) => ({ above: one(parent, { fields: [table.aboveId], references: [parent.id] }) }));
  const schema = { accounts, notes, replies, ofNotes: under(notes, accounts), ofReplies: under(replies, notes) };
  const db = drizzle({ client: database, schema, casing: 'snake_case' });
  const tables = declareAll((depth, declaration) => defineForDrizzle(sources[depth], declaration));
  const find = (depth, filter, negated) =>
    db
      .select({ id: sources[depth].id })
      .from(sources[depth])
      .where(negated ? not(filter) : filter);

  test('filters, their negations and decisions agree with the naive model', () =>
    agreesWithNaiveModel({
      tables,
      find,
      rows: (depth) =>
        db.query[NAMES[depth]].findMany({ with: [{}, { above: true }, { above: { with: { above: true } } }][depth] }),
    }));

  test('a filter means the same in a relational query, a join, a select list, an update and under an alias', async () => {
    const where = tables[2].where(scope, 'browse');
    const expected = idsOf(await find(2, where));
    const other = alias(replies, 'other');
    const flags = await db.select({ id: replies.id, allowed: where }).from(replies);
    const answers = [
      await db.query.replies.findMany({ where, with: { above: true } }),
      await db.select({ id: replies.id }).from(replies).innerJoin(notes, eq(notes.id, 0)).where(where),
      flags.filter(({ allowed }) => allowed !== false),
      await db.update(replies).set({ tenant: 'A' }).where(where).returning(),
      await db
        .select()
        .from(other)
        .where(tables[2].where(scope, 'browse', { as: other })),
    ];
    expect([answers.map(idsOf), expected.length > 0]).toEqual([Array(5).fill(expected), true]);
  });

  test('a column that the schema lacks, and a table from another defineTable, are refused', () => {
    const { declaration } = tables[1];
    const define = (change) => () => defineForDrizzle(notes, { ...declaration, ...change });
    expect(define({ columns: { ...declaration.columns, update: 'update_level' } })).toThrow('no column "update_level"');
    expect(define({ parent: { ...declaration.parent, references: 'uid' } })).toThrow('accounts has no column "uid"');
    const table = defineTable('accounts', tables[0].declaration);
    expect(define({ parent: { ...declaration.parent, table } })).toThrow('the same defineTable');
    expect(() => defineForDrizzle('notes', declaration)).toThrow("Drizzle's pgTable");
  });
});

describe('Kysely', () => {
  const db = new Kysely({ dialect: new PGliteDialect({ pglite: database }), plugins: [new CamelCasePlugin()] });
  const tables = declareAll((depth, declaration) => defineForKysely()(NAMES[depth], declaration));
  const find = (depth, filter, negated) =>
    db
      .selectFrom(NAMES[depth])
      .select('id')
      .where((builder) => (negated ? builder.not(filter) : filter))
      .execute();

  test('filters, their negations and decisions agree with the naive model', () =>
    agreesWithNaiveModel({
      tables,
      find,
      rows: withParents((depth) => db.selectFrom(NAMES[depth]).selectAll().execute(), 'aboveId'),
    }));

  test('a filter follows an alias, and looks for parents in the schema of the query', async () => {
    const expected = idsOf(await find(1, tables[1].where(scope, 'browse')));
    const aliased = db
      .selectFrom('notes as n')
      .select('id')
      .where(tables[1].where(scope, 'browse', { as: 'n' }));
    expect([idsOf(await aliased.execute()), expected.length > 0]).toEqual([expected, true]);

    await database.exec(`CREATE SCHEMA copy; CREATE TABLE copy.notes AS TABLE notes;
      CREATE TABLE copy.accounts AS TABLE accounts WITH NO DATA`);
    const copied = db.withSchema('copy').selectFrom('notes').select('id').where(tables[1].where(scope, 'browse'));
    expect(await copied.execute()).toEqual([]);
  });
});
