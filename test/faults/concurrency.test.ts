import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { build } from '../support/build-world.ts';
import { naiveModel } from '../support/naive.ts';
import { awsError, HANG_UP } from '../support/proxy.ts';
import { ownStack } from '../support/stacks.ts';
import { anySecurity, anyWorld, checksOf, GROUPS, sample, someGroups, USERS } from '../support/worlds.ts';

const stack = ownStack();
const ROUNDS = 25;

/** One writer for each kind of change, so that the order within a kind is known. */
const WRITERS = {
  objects: [fc.tuple(fc.constantFrom('a/1', 'a/2', 'a/1/n/1'), anySecurity), 'security'],
  users: [
    fc.tuple(
      fc.constantFrom(...USERS),
      fc.record({ groups: someGroups(GROUPS), disabled: fc.constantFrom(false, false, true) }),
    ),
    'users',
  ],
  groups: [
    fc.tuple(
      fc.constantFrom(...GROUPS.slice(3)),
      fc.record({ memberOf: someGroups(GROUPS.slice(0, 3)), disabled: fc.boolean() }),
    ),
    'groups',
  ],
};

test('writes, revocations and checks on three instances, under faults, never give an answer that the model does not', async () => {
  const [world] = await sample(anyWorld, 8, 1);
  const { admin, name: segment } = await build(stack.url, world);
  const instances = [admin, admin.at((await stack.addInstance()).url), admin.at((await stack.addInstance()).url)];
  const checks = checksOf(world);
  let calls = 0;
  stack.interceptWith((call, pass) => {
    if (call.service !== 'dynamodb') return pass();
    const turn = ++calls % 23;
    if (turn === 0) return awsError('ThrottlingException');
    return turn === 11 && call.operation === 'TransactWriteItems' ? pass().then(() => HANG_UP) : pass();
  });

  const kinds = Object.keys(WRITERS);
  const states = Object.fromEntries(kinds.map((kind) => [kind, [world[kind]]]));
  const acknowledged = Object.fromEntries(kinds.map((kind) => [kind, 0]));
  const expectedEntries = [];
  async function write(kind, seed) {
    const [arbitrary, route] = WRITERS[kind];
    for (const [round, [key, patch]] of (await sample(arbitrary, seed, ROUNDS)).entries()) {
      const before = states[kind].at(-1);
      states[kind].push({ ...before, [key]: { ...before[key], ...patch } });
      const { version } = await instances[round % 3].patch(`${route}/${key}`, patch);
      acknowledged[kind]++;
      expectedEntries.push([`${kind}/${key}`, version]);
    }
  }

  let writing = true;
  const observed = [];
  async function read(api, turn) {
    for (; writing; turn++) {
      const [principal, from] = [USERS[turn % USERS.length], { ...acknowledged }];
      const { results } = await api.post('checks', { principal, checks });
      observed.push({ principal, results, possible: kinds.map((kind) => states[kind].slice(from[kind])) });
    }
  }
  const writers = Promise.all(kinds.map(write)).finally(() => {
    writing = false;
  });
  await Promise.all([writers, ...instances.map(read)]);
  stack.interceptWith();

  // A check may see any state from the last one acknowledged before it began to the last one sent before it ended.
  const fits = ({ principal, results, possible: [objectStates, userStates, groupStates] }) => {
    const models = objectStates.flatMap((objects) =>
      userStates.flatMap((users) => groupStates.map((groups) => naiveModel({ ...world, objects, users, groups }))),
    );
    return checks.every(({ action, object }, index) =>
      models.some((model) => model.may(principal, action, object) === results[index].allowed),
    );
  };
  expect(observed.length).toBeGreaterThan(10);
  expect(observed.filter((each) => !fits(each))).toEqual([]);

  const last = naiveModel({ ...world, ...Object.fromEntries(kinds.map((kind) => [kind, states[kind].at(-1)])) });
  for (const api of instances) {
    for (const principal of USERS) {
      expect((await api.post('checks', { principal, checks })).results).toEqual(
        checks.map(({ action, object }) => ({ allowed: last.may(principal, action, object) })),
      );
    }
  }
  for (const [target, version] of new Map(expectedEntries))
    expect(await admin.in(segment).all(`changes?target=${target}`)).toHaveLength(version);
});
