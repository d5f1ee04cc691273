// Prisma is large, so it has a package of its own, which this test installs. That needs the npm registry.
import { existsSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { scopeFor } from '../../clients/testing/scope-for.ts';
import { packageFile } from '../../infra/layout.ts';
import { launch } from '../support/local.ts';
import { agreesWithNaiveModel, declareAll, fill } from '../support/three-tables.ts';

const cwd = packageFile('test/prisma');
// Generating a client needs no schema engine, and Prisma would download one.
const env = { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };

async function run(command, ...args) {
  const { code, output } = await launch(command, args, { cwd, env }).ended;
  expect(code, output).toBe(0);
}

let database, prisma, models, tables, defineTable;
beforeAll(async () => {
  if (!existsSync(`${cwd}/node_modules/.package-lock.json`))
    await run('npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund');
  await run(process.execPath, 'node_modules/prisma/build/index.js', 'generate');
  await run(process.execPath, packageFile('scripts/build.ts'));
  // The bundle, as a user gets it. The scopes come from another copy of the SDK.
  ({ defineTable } = await import(packageFile('dist/prisma.js')));
  ({ database, prisma } = (await import(`${cwd}/connect.ts`)).connect());
  await fill(database);
  models = [prisma.account, prisma.note, prisma.reply];
  tables = declareAll((depth, declaration) => defineTable(models[depth], declaration));
});
afterAll(() => database?.close());

test('filters and decisions agree with the naive model, and a negation finds no allowed row', () =>
  agreesWithNaiveModel({
    tables,
    twoValued: false,
    find: (depth, where, negated) => models[depth].findMany({ where: negated ? { NOT: where } : where }),
    rows: (depth) =>
      models[depth].findMany({ include: [{}, { above: true }, { above: { include: { above: true } } }][depth] }),
  }));

test('a filter that admits nobody finds nothing wherever it is put', async () => {
  const nobody = scopeFor({ segment: 'A', users: { gone: { disabled: true } } }, 'gone');
  const [none, noNote] = tables.map((table) => table.where(nobody, 'browse'));
  const places = [{ AND: [none, { id: 1 }] }, { OR: [none] }, { NOT: { NOT: none } }, { notes: { some: noNote } }];
  for (const where of places) expect(await prisma.account.count({ where })).toBe(0);
  expect(await prisma.account.updateMany({ where: none, data: { tenant: 'B' } })).toEqual({ count: 0 });
});

test('a field that the model lacks is refused', () => {
  const { declaration } = tables[0];
  const columns = { ...declaration.columns, update: 'update_level' };
  expect(() => defineTable(prisma.account, { ...declaration, columns })).toThrow('no column "update_level"');
  expect(() => defineTable(prisma.acount, declaration)).toThrow('like prisma.ticket');
});

test('the types come from the generated client', () =>
  run(process.execPath, packageFile('node_modules/typescript/bin/tsc')));
