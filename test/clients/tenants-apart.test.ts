import { PGlite } from '@electric-sql/pglite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packageFile } from '../../infra/layout.ts';
import { launch } from '../support/local.ts';
import { clientOf, segmentOf } from '../support/sdk.ts';
import { segment } from '../support/stacks.ts';
import { createSchema, Tickets } from '../support/tickets.ts';

const database = new PGlite();
afterAll(() => database.close());
const row = { owningUser: 'boss.User', owningGroups: ['Administrators'] };
let a, b;
beforeAll(async () => {
  const people = { boss: { groups: ['Administrators'] }, app: { delegate: true } };
  [a, b] = await Promise.all([segment({ people }), segment({ people })]);
});

test("with two tenants in one table, one's administrator neither lists nor renames the other's rows", async () => {
  await createSchema(database);
  const [ofA, ofB] = [a, b].map(({ app, name }) => new Tickets(database, segmentOf(app.in(name.toUpperCase()))));
  await ofA.open('boss', ['Of A']);
  await ofB.open('boss', ['Of B']);
  expect(await ofB.list('boss')).toMatchObject([{ title: 'Of B', owningSegment: b.name }]);
  expect([await ofB.rename('boss', 1, 'No'), await ofA.rename('boss', 1, 'Yes')]).toEqual([false, true]);

  const { text, values } = (await segmentOf(b.root).scope()).postgres({ columns: { owningSegment: 'owning_segment' } });
  expect((await database.query(`SELECT title FROM tickets WHERE ${text}`, values)).rows).toEqual([{ title: 'Of B' }]);
});

test.each(['boss', 'root'])('a record of another segment, or under one, is denied to %s everywhere', async (who) => {
  const [api, client] = [b[who], segmentOf(b[who])];
  const scope = await client.scope();
  for (const [owningSegment, allowed] of [
    [a.name, false],
    [b.name.toLowerCase(), true],
  ]) {
    for (const record of [
      { ...row, owningSegment },
      { ...row, parent: { ...row, parent: { ...row, owningSegment } } },
    ]) {
      for (const action of ['browse', 'create', 'changeSecurity']) {
        const question = {
          subject: { type: 'user', id: 'boss' },
          action: { name: action },
          resource: { type: 'r', id: '1', properties: record },
        };
        expect([
          scope.may(action, record),
          await client.may(action, record),
          ...(await client.mayEach([{ action, object: record }])),
          (await client.explain(action, record)).allowed,
          (await api.post('access/v1/evaluation', question)).decision,
          (await api.post('access/v1/search/subject', question)).results.length > 0,
        ]).toEqual(Array(6).fill(allowed));
      }
    }
  }
  const parent = { ...row, owningSegment: a.name };
  expect((await client.explain('browse', parent)).reason.code).toBe('other_segment');
  expect(scope.postgres({ parent, columns: { owningSegment: false } }).text).toBe('FALSE');
  await expect(client.defaults({ parent })).rejects.toMatchObject({ code: 'unknown_reference' });
  expect(scope.openSearch({ fields: { owningSegment: 'tenant' } }).bool.filter[0]).toEqual({
    term: { tenant: b.name },
  });
});

test('AuthZEN denies a stored object that the question places in another segment', async () => {
  await b.boss.make('docs/1');
  const ask = (endpoint, owningSegment) =>
    b.boss.post(`access/v1/${endpoint}`, {
      subject: { type: 'user', id: 'boss' },
      action: { name: 'read' },
      resource: { type: 'docs', id: '1', properties: { owningSegment } },
    });
  const answers = async (name) => [
    (await ask('evaluation', name)).decision,
    (await ask('search/resource', name)).results.length,
  ];
  expect([await answers(a.name), await answers(b.name)]).toEqual([
    [false, 0],
    [true, 1],
  ]);
});

test('a filter that names no segment keeps its result, and warns once', async () => {
  const { data } = await clientOf(b.boss).segment(b.name, { role: 'boss' }).scope();
  const run = (calls) =>
    launch(process.execPath, [
      '-e',
      `const s = new (require(${JSON.stringify(packageFile('dist/client.cjs'))}).Scope)(${JSON.stringify(data)}); ${calls}`,
    ]).ended;
  const old = await run('s.openSearch(); console.log(s.postgres().text)');
  const single = await run('console.log(s.postgres({ columns: { owningSegment: false } }).text)');
  expect([old.stdout, single.stdout]).toEqual(
    Array(2).fill('(("owning_user" = $1 OR "owning_groups" && $2::text[]))\n'),
  );
  expect([old.stderr.match(/DeprecationWarning: /g).length, single.stderr]).toEqual([1, '']);
});
