// Decisions that make no call: the SDK's, and those of the engines that run in the caller's process.
import assert from 'node:assert/strict';
import { Scope } from '../../dist/client.js';
import { range } from '../support/client.ts';
import { median, race } from './timing.ts';
import { batches, checks, securityOf } from './workload.ts';

const WARM_UP_TURNS = 3;
const TURNS = 15;
const TURN_MS = 100;
const expected = checks.map(({ allowed }) => allowed);

/** A turn has many rounds of all the checks: with one each, it would time the refilling of the processor's caches. */
function turnOf(decisions) {
  const times = [];
  for (const end = performance.now() + TURN_MS; performance.now() < end; ) {
    const start = performance.now();
    const answers = decisions.map((decide) => decide());
    times.push(performance.now() - start);
    assert.deepEqual(answers, expected);
  }
  return (median(times) * 1000) / decisions.length;
}

/** In microseconds. Every engine has each check prepared on its own. */
export async function measureDecisions(realmgate, peers) {
  const scopes = new Map();
  for (const { user } of checks)
    scopes.set(user, scopes.get(user) ?? (await realmgate.call('getScope', realmgate.as(user))));
  const sdk =
    (action) =>
    ({ user, object }) => {
      const [scope, record] = [new Scope(scopes.get(user)), securityOf(object)];
      return () => scope.may(action, record);
    };
  const bareSet = ({ user, object }) => {
    const [owners, { owningUser, owningGroups }] = [new Set(scopes.get(user).basic), securityOf(object)];
    return () => owners.has(owningUser) || owningGroups.some((group) => owners.has(group));
  };
  // All levels are basic, so an update has the same answers as browsing.
  const engines = Object.entries({ realmgate: sdk('browse'), realmgateUpdate: sdk('update'), bareSet, ...peers }).map(
    ([name, prepare]) => ({ name, decisions: checks.map(prepare), turns: [] }),
  );
  for (const _ of range(WARM_UP_TURNS + TURNS))
    for (const { decisions, turns } of engines) turns.push(turnOf(decisions));

  return Object.fromEntries(engines.map(({ name, turns }) => [name, median(turns.slice(-TURNS))]));
}

/** What a back end does in one request: it builds from the fetched data, and decides 100 rows. In milliseconds. */
export async function measureRequests(realmgate, caslAbilityOf) {
  const requests = [];
  for (const questions of batches) {
    const [{ user }] = questions;
    const rows = questions.map(({ object }, index) => ({
      object,
      record: securityOf(object),
      action: index < 50 ? 'browse' : 'update',
    }));
    const data = await realmgate.call('getScope', { ...realmgate.as(user), query: 'version=2' });
    requests.push({ user, rows, data, expected: questions.map(({ allowed }) => allowed) });
  }
  const contenders = {
    realmgate({ data, rows }) {
      const scope = new Scope(data);
      return rows.map(({ action, record }) => scope.may(action, record, { collection: 'docs' }));
    },
    casl({ user, rows }) {
      const ability = caslAbilityOf(user);
      return rows.map(({ action, object }) => ability.can(action, object));
    },
  };
  return race(Array(100).fill(requests).flat(), contenders, (answers, request) =>
    assert.deepEqual(answers, request.expected),
  );
}
