import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { forgetAwsProfile } from '../../infra/local/emulators.ts';
import { withCleanUp } from '../../infra/local/lifetime.ts';
import { range } from '../support/client.ts';
import { plantGroups, treeOf } from '../support/large-graph.ts';
import { inNewProcess, loadTimes } from './cold.ts';
import { measureDecisions, measureRequests } from './decisions.ts';
import { measureDirect } from './direct.ts';
import { measureLargeRequests } from './large-requests.ts';
import { measurePages, pageUnits } from './pages.ts';
import { startRealmgate } from './realmgate.ts';
import { dollarsPerMillion, PRICES, print, rounded } from './report.ts';
import { measureTenants } from './tenants.ts';
import { median, race } from './timing.ts';
import { batches, checks, moreObjects, objects, readers } from './workload.ts';

const { values: options } = parseArgs({ options: { json: { type: 'string' }, only: { type: 'string' } } });
/** The parts that need no peers, and can run alone. */
const PARTS = { largeRequests: measureLargeRequests, tenants: measureTenants };
const step = (what) => console.error(`${new Date().toISOString().slice(11, 19)} ${what}`);
const asked = ({ object }) => ({ action: 'browse', object: `docs/${object.id}` });

async function measureChecks(realmgate, spicedb) {
  const checkRequest = (question) => ({ ...realmgate.as(question.user), body: asked(question) });
  const ours = async (question) => (await realmgate.call('check', checkRequest(question))).allowed;
  const same = (allowed, question, name) => assert.equal(allowed, question.allowed, `${name} gave another answer`);

  const { runs, ...checkUnits } = await realmgate.unitsOf('check', [checks[0], ...checks].map(checkRequest));
  const withKeys = checks.map((question, index) => ({
    ...question,
    keys: { RequestItems: runs[index].inputs[0].RequestItems },
  }));
  const floor = await race(
    withKeys,
    { realmgate: ours, floor: ({ keys }) => realmgate.dynamodb.batchGetItem(keys) },
    (answer, question, name) =>
      name === 'floor' ? assert.equal(Object.values(answer.Responses)[0].length, 4) : same(answer, question, name),
  );
  // Apart from each other: SpiceDB's garbage collector would take its time out of the turn after its own.
  const check = { ...floor, ...(await race(checks.slice(0, 600), { spicedb: spicedb.check }, same, 100)) };

  const batchRequest = (questions) => ({ ...realmgate.as(questions[0].user), body: { checks: questions.map(asked) } });
  const ourBatch = async (questions) =>
    (await realmgate.call('checks', batchRequest(questions))).results.map(({ allowed }) => allowed);
  const allSame = (answers, questions) =>
    assert.deepEqual(
      answers,
      questions.map(({ allowed }) => allowed),
    );
  const { runs: batchRuns, ...batchUnits } = await realmgate.unitsOf(
    'checks',
    [batches[0], ...batches].map(batchRequest),
  );
  const bareBatch = (questions) => realmgate.replay(batchRuns[batches.indexOf(questions)]);
  const batch = {
    ...(await race(
      Array(5).fill(batches).flat(),
      { realmgate: ourBatch, floor: bareBatch },
      (answers, questions, name) => name === 'floor' || allSame(answers, questions),
    )),
    ...(await race(batches, { spicedb: spicedb.batch }, allSame, 5)),
  };
  return { check, batch, checkUnits, batchUnits };
}

async function measureLargeGraph(realmgate) {
  const segment = 'Large';
  await realmgate.createSegment(segment);
  await plantGroups(realmgate.dynamodb, realmgate.environment.TABLE_NAME, segment, treeOf(10_000));
  const names = range(100).map((index) => `u${index}`);
  for (const [index, name] of names.entries())
    await realmgate.call('createUser', {
      ...realmgate.root,
      segment,
      body: { name, login: 'login0', groups: [`g${9999 - index}`] },
    });
  // Each of these is denied only after the principal's deep set, which spans all groups, has been worked out.
  const deep = (principal) =>
    realmgate.eventFor('check', {
      ...realmgate.root,
      segment,
      body: { principal, action: 'browse', object: { owningUser: 'x.User', owningGroups: [] } },
    });
  const runs = range(5).map(() =>
    inNewProcess([
      realmgate.eventFor('getScope', { ...realmgate.root, query: 'version=2' }),
      realmgate.eventFor('getScope', { ...realmgate.root, segment }),
      ...names.map(deep),
    ]),
  );
  return {
    coldLoadOf10000GroupsMs: median(runs.map(({ times }) => times[2])),
    firstDeepCheckMs: median(runs.flatMap(({ times }) => times.slice(3))),
    peakMegabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

await withCleanUp(async (defer) => {
  forgetAwsProfile();
  if (options.only && options.only !== 'targets') {
    if (!PARTS[options.only]) throw new Error(`--only takes one of: targets, ${Object.keys(PARTS).join(', ')}.`);
    return console.dir(rounded(await PARTS[options.only](await startRealmgate(defer))), { depth: null });
  }
  const peers = join(import.meta.dirname, 'peers');
  if (!existsSync(join(peers, 'node_modules/.package-lock.json')))
    execSync('npm ci --ignore-scripts --no-audit --no-fund --loglevel=error', { cwd: peers, stdio: ['ignore', 2, 2] });
  const { caslAbilityOf, localEngines, startSpicedb } = await import('./peers/engines.ts');
  const scratch = mkdtempSync(join(tmpdir(), 'realmgate-bench-'));
  defer(() => rmSync(scratch, { recursive: true }));

  step('Loading the workload');
  const spicedb = await startSpicedb(defer);
  const realmgate = await startRealmgate(defer);
  await realmgate.load();
  step('Local decisions');
  const decisionMicroseconds = await measureDecisions(realmgate, await localEngines());
  const request = await measureRequests(realmgate, caslAbilityOf);
  await realmgate.setPolicy();
  const requestUnderPolicy = await measureRequests(realmgate, caslAbilityOf);
  step('Direct checks');
  const direct = await measureDirect(realmgate, await (await import('./peers/cerbos.ts')).startCerbos(defer, scratch));
  step('Checks, batches and pages');
  const { check, batch, checkUnits, batchUnits } = await measureChecks(realmgate, spicedb);
  const [small, paths] = [await pageUnits(realmgate, objects), await pageUnits(realmgate, objects, 'paths')];
  const page = await measurePages(realmgate, spicedb);
  step('Loading the bundle');
  const loadMs = await loadTimes(scratch);
  const megabytes = inNewProcess(
    checks.map((question) => realmgate.eventFor('check', { ...realmgate.as(question.user), body: asked(question) })),
  ).megabytes;
  const { runs, ...writeUnits } = await realmgate.unitsOf(
    'createObject',
    objects
      .slice(0, 21)
      .map(() => ({ ...realmgate.as(readers[0]), path: 'written', body: { attributes: { name: 'Made up' } } })),
  );
  step('Ten times the objects');
  await realmgate.grow(moreObjects);
  const large = await pageUnits(realmgate, [...objects, ...moreObjects]);
  step('10,000 groups');
  const largeGraph = await measureLargeGraph(realmgate);
  const parts = {};
  for (const [name, measure] of options.only ? [] : Object.entries(PARTS)) {
    step(name);
    parts[name] = await measure(realmgate);
  }

  const results = {
    checkRoundTrips: checkUnits.roundTrips,
    checkReadUnits: checkUnits.read,
    checkOverFloor: check.realmgate.median / check.floor.median,
    checkVsSpicedb: check.spicedb.median / check.realmgate.median,
    batchVsSpicedb: batch.spicedb.median / batch.realmgate.median,
    directReadUnits: direct.units.read,
    directOverFloor: direct.beside.direct.median / direct.beside.floor.median,
    directVsCerbos: direct.against.cerbosAfterRead.median / direct.against.direct.median,
    pageRoundTrips: small.roundTrips,
    idPageReadUnits: paths.read,
    idPageVsSpicedb: page.spicedb.median / page.paths.median,
    requestVsCasl: request.casl.median / request.realmgate.median,
    pageGrowthAt10x: large.read / small.read,
    initOverBare: loadMs.access / loadMs.bare,
    details: {
      machine: `${cpus().length} × ${cpus()[0].model}, Node ${process.version}`,
      milliseconds: {
        check,
        direct: { beside: direct.beside, against: direct.against },
        batch,
        page,
        request,
        requestUnderPolicy,
        load: loadMs,
      },
      decisionMicroseconds,
      units: { check: checkUnits, batch: batchUnits, page: small, paths, pageAt10x: large, write: writeUnits },
      peakMegabytes: megabytes,
      largeGraph,
      ...parts,
      dollarsPerMillion: {
        checks: dollarsPerMillion({ ...checkUnits, ms: check.realmgate.median }),
        checksInBatchesOf100: dollarsPerMillion({ ...batchUnits, ms: batch.realmgate.median }) / 100,
        pages: dollarsPerMillion({ ...small, ms: page.objects.median }),
        pagesOfPaths: dollarsPerMillion({ ...paths, ms: page.paths.median }),
        directChecks: direct.units.read * PRICES.readUnit,
        writes: dollarsPerMillion(writeUnits),
      },
    },
  };
  print(results);
  if (options.json)
    writeFileSync(resolve(process.env.INIT_CWD ?? '', options.json), `${JSON.stringify(rounded(results), null, 2)}\n`);
});
process.exit();
