// The stream is left unread here. Each test delivers the steps itself, and badly.
import { describe, expect, test } from 'vitest';
import { STEP_RETRIES } from '../../shared/store/keys.ts';
import { moment, newSegment, range } from '../support/client.ts';
import { awsError } from '../support/proxy.ts';
import { ownStack } from '../support/stacks.ts';

const stack = ownStack({ jobs: false });
const delivered = new Set();
/** With so little time left, a step does one unit and hands on. */
const HURRIED = 1000;

async function newSteps() {
  const steps = (await stack.items()).filter(({ pk }) => pk.S.startsWith('step/') && !delivered.has(pk.S));
  for (const { pk } of steps) delivered.add(pk.S);
  return steps.map(({ pk, sk }) => ({ Records: [{ eventName: 'INSERT', dynamodb: { Keys: { pk, sk } } }] }));
}

async function drain(deliver = (step) => stack.functions.jobs.invoke(step)) {
  for (let steps = await newSteps(); steps.length; steps = await newSteps())
    for (const step of steps) await deliver(step);
}

/** Kills the function once its third write has gone through, before it hears so. */
async function killedMidStep(step) {
  let writes = 0;
  stack.interceptWith(async (call, pass) => {
    const answer = await pass();
    if (call.operation === 'TransactWriteItems' && ++writes === 4) await stack.functions.jobs.stop();
    return answer;
  });
  await stack.functions.jobs.invoke(step).catch(() => {});
  stack.interceptWith();
  await stack.functions.jobs.invoke(step);
}

const DELIVERIES = {
  'killed mid-step': killedMidStep,
  'handed the same step twice at once': (step) => Promise.all([1, 2].map(() => stack.functions.jobs.invoke(step))),
  'out of time after each unit, and handed each step again later': async (step) => {
    for (const _ of range(2)) await stack.functions.jobs.invoke(step, HURRIED);
  },
};

const PATHS = ['a/1', 'a/1/m/1', 'a/1/n/1', 'a/1/n/1/x/1', 'a/1/n/1/x/2', 'a/1/n/2'];

async function planted() {
  const world = await newSegment(stack.url, {
    groups: { Sales: [] },
    people: { rep: { primaryGroup: 'Sales' }, heir: {} },
  });
  for (const path of PATHS) await world.rep.make(path, undefined, { assignedTo: world.rep.user.contact });
  return world;
}

describe.each(Object.entries(DELIVERIES))('a job that is %s', (_, deliver) => {
  test('shares nothing that lies under an internal note', async () => {
    const { rep, admin } = await planted();
    for (const path of PATHS.slice(2, 5)) await admin.patch(`security/${path}`, { removeGroups: ['Administrators'] });
    await rep.post('share/a/1', { with: ['heir'], access: 'edit' });
    await drain(deliver);
    const shared = await Promise.all(
      PATHS.map(async (path) => (await admin.get(`security/${path}`)).owningGroups.includes('heir.Group')),
    );
    expect(shared).toEqual([true, true, false, false, false, true]);
  });

  test('changes each object once', async () => {
    const { rep, admin } = await planted();
    const { id } = await rep.patch('security/a/1?recursive=true&force=true', {
      owningUser: 'heir.User',
      owningGroups: [],
    });
    await drain(deliver);
    expect(await admin.get(`jobs/${id}`)).toMatchObject({ status: 'done', examined: 6, changed: 6, skipped: 0 });
    expect((await admin.all('changes')).filter((change) => change.job === id)).toHaveLength(5);
    for (const path of PATHS)
      expect(await admin.get(`security/${path}`)).toMatchObject({ owningUser: 'heir.User', version: 2 });
  });

  test('cleans up a deleted subtree without a trace, and spares a new one at the same path', async () => {
    const { rep, admin, name } = await planted();
    const rowsOfObjects = async () =>
      (await stack.items()).filter(
        ({ pk, sk }) =>
          new RegExp(`^(object|children|owned|marks|assigned)/${name.toLowerCase()}/`).test(pk.S) &&
          !/homes|contacts/.test(pk.S + sk.S),
      );
    await rep.delete('objects/a/1');
    expect([await rep.may('browse', 'a/1/n/1/x/1'), await rep.all('me/assigned')]).toEqual([false, []]);
    await rep.make('a/1');
    expect([
      await rep.may('browse', 'a/1/n/1'),
      await rep.all('objects/a/1/n'),
      await admin.all('security/a/1/n'),
    ]).toEqual([false, [], []]);
    await rep.make('a/1/n/1', undefined, { attributes: { name: 'New' } });
    await drain(deliver);
    expect((await rep.all('objects/a/1/n')).map((object) => object.attributes)).toEqual([{ name: 'New' }]);
    expect((await admin.all('changes?target=objects/a/1/n/1')).map((change) => change.kind)).toEqual([
      'created',
      'deleted',
      'created',
    ]);

    await rep.delete('objects/a/1');
    await drain();
    expect((await rowsOfObjects()).map(({ pk, sk }) => `${pk.S} ${sk.S}`)).toEqual([
      `marks/${name.toLowerCase()}/top a/sales`,
    ]);
    expect(await admin.all('jobs')).toEqual([]);
  });

  test('restores', async () => {
    const { rep, admin } = await planted();
    const to = await moment();
    for (const path of PATHS) await admin.patch(`security/${path}`, { update: 'none' });
    await admin.delete('users/rep');
    await admin.delete('groups/Sales');
    const { id } = await admin.post('jobs', { kind: 'restore', to });
    await drain(deliver);
    expect(await admin.get(`jobs/${id}`)).toMatchObject({ status: 'done', changed: 8, skipped: 0 });
    expect(await Promise.all(PATHS.map((path) => rep.may('update', path)))).toEqual(PATHS.map(() => true));
  });
});

test('a restore that uses up its retries is marked failed, goes to the dead letters, and finishes when resumed', async () => {
  const { rep, admin } = await planted();
  const to = await moment();
  for (const path of PATHS) await admin.patch(`security/${path}`, { update: 'none' });
  const { id } = await admin.post('jobs', { kind: 'restore', to });
  stack.interceptWith((call, pass) =>
    JSON.stringify(call.input.TransactItems ?? '').includes('a/1/n/2"') ? awsError('ValidationException') : pass(),
  );
  await stack.functions.jobs.invoke((await newSteps())[0]);
  const [step] = await newSteps();
  for (const _ of range(1 + STEP_RETRIES)) await expect(stack.functions.jobs.invoke(step)).rejects.toThrow();
  expect(await admin.get(`jobs/${id}`)).toMatchObject({
    status: 'failed',
    changed: 5,
    error: expect.stringContaining('resume'),
  });
  stack.interceptWith();
  expect((await admin.post(`jobs/${id}/resume`)).status).toBe('running');
  await drain();
  expect(await admin.get(`jobs/${id}`)).toMatchObject({ status: 'done', changed: 6 });
  expect(await rep.may('update', 'a/1/n/2')).toBe(true);
});

test('a recursive change stops when its starter loses the right', async () => {
  const { rep, admin } = await planted();
  const { id } = await rep.patch('security/a/1?recursive=true', { addGroups: ['Users'] });
  await admin.patch('users/rep', { disabled: true });
  await drain();
  expect(await admin.get(`jobs/${id}`)).toMatchObject({
    status: 'failed',
    changed: 1,
    error: expect.stringContaining('can no longer act'),
  });
});

test('a child cannot be created under a parent that is deleted meanwhile', async () => {
  const { rep, admin } = await planted();
  for (const parent of ['a/1/m/1', 'a/1/n/1']) {
    stack.interceptWith(async (call, pass) => {
      if (call.operation !== 'TransactWriteItems') return pass();
      stack.interceptWith();
      await admin.delete(`objects/${parent}`);
      return pass();
    });
    expect(await rep.outcome('POST', `objects/${parent}/late`, {})).toBe('404 not_found');
  }
  await drain();
});

test("an administrator cannot resume a job that runs with root's rights", async () => {
  const { admin, root } = await newSegment(stack.url);
  const { id } = await root.post('jobs', { kind: 'reset' });
  expect([await admin.outcome('POST', `jobs/${id}/resume`), await root.outcome('POST', `jobs/${id}/resume`)]).toEqual([
    '403 forbidden',
    '202',
  ]);
  await drain();
  expect((await root.get(`jobs/${id}`)).status).toBe('done');
});

test('a step that arrives before its job can be read is not dropped', async () => {
  const { admin } = await planted();
  await drain();
  const { id } = await admin.post('jobs', { kind: 'reset' });
  let hidden = 0;
  stack.interceptWith(async (call, pass) => {
    const answer = await pass();
    const items = answer.body.Responses?.[stack.table];
    if (call.function === 'jobs' && items?.[0]?.pk.S.startsWith('jobs/') && hidden++ < 2) items.pop();
    return answer;
  });
  await drain();
  expect((await admin.get(`jobs/${id}`)).status).toBe('done');
});
