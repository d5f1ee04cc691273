// Mixed operations on several tenants through several instances, under injected faults. See docs/internals.md.
import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { RealmgateDirect } from '../../dist/direct.js';
import { connectionTo } from '../../infra/local/resources.ts';
import { range } from '../support/client.ts';
import setUp from '../support/global-setup.ts';
import { ACCESS_KEY, rehearse } from '../support/rehearsal.ts';
import { seeded } from '../support/seeded.ts';
import { anyRuledWorld, sample } from '../support/worlds.ts';
import { audit } from './audit.ts';
import { Tenant } from './tenant.ts';
import { PLANTS, startWeather } from './weather.ts';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values } = parseArgs({ options: { operations: text('100000'), seed: text('1'), plant: text('') } });
const [operations, seed] = [Number(values.operations), Number(values.seed)];
if (!Number.isInteger(operations) || operations < 100 || !Number.isInteger(seed))
  throw new Error('--operations takes a whole number from 100, and --seed a whole number.');
if (values.plant && !PLANTS[values.plant]) throw new Error(`--plant takes one of: ${Object.keys(PLANTS).join(', ')}.`);

const TENANTS = 5;
/** Of a thousand operations. */
const MIX = {
  check: 400,
  directCheck: 400,
  list: 80,
  who: 30,
  secure: 30,
  createOrDelete: 10,
  changeUser: 18,
  regroup: 12,
  changePolicy: 5,
  secureRecursively: 4,
  changeSeveralAtOnce: 3,
  expire: 2,
  markOrRestore: 6,
};
const DRAW = Object.entries(MIX).flatMap(([name, share]) => Array(share).fill(name));

async function soak(platform, stack) {
  const { endpoint, region, credentials } = connectionTo(platform.endpoints.dynamodb, ACCESS_KEY);
  const run = {
    urls: [stack.url, (await stack.addInstance()).url, (await stack.addInstance()).url],
    direct: new RealmgateDirect({ table: stack.table, endpoint, region, credentials }),
    weather: startWeather(stack, seeded(seed), values.plant),
    worlds: await sample(anyRuledWorld, seed, 200),
    done: { operations: 0, restores: 0 },
  };
  let erased;
  await Promise.all(
    range(TENANTS).map(async (lane) => {
      const [pick, share] = [seeded(1000 * seed + 77 * lane), Math.ceil(operations / TENANTS)];
      let tenant = await Tenant.create(run, pick);
      for (const index of range(share)) {
        if (lane === 0 && index === Math.floor(share / 2)) {
          await tenant.readBack();
          await tenant.erase();
          console.error('A tenant has been erased');
          [erased, tenant] = [tenant.name, await Tenant.create(run, pick)];
        }
        await tenant[tenant.one(DRAW)]();
        if (++run.done.operations % 10_000 === 0) console.error(`${run.done.operations} operations`);
      }
      await tenant.readBack();
    }),
  );
  const items = await audit(stack, erased);
  assert.deepEqual(stack.violations, []);
  return { ...run.done, ...run.weather.struck, items };
}

const provided = {};
const tearDown = await setUp({ provide: (name, value) => Object.assign(provided, { [name]: value }) });
try {
  console.log(
    'The soak has passed.',
    await soak(provided.platform, await rehearse(provided.platform, { jobs: false })),
  );
} catch (error) {
  console.error('The soak has failed.', error);
  process.exitCode = 1;
}
await tearDown();
process.exit();
