// The stream is left unread here, so that each test decides when a job runs and where it dies.
import { expect, test } from 'vitest';
import { fresh, moment, newSegment, signIn } from '../support/client.ts';
import { exportOf, load } from '../support/exports.ts';
import { awsError } from '../support/proxy.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { ownStack } from '../support/stacks.ts';

const stack = ownStack({ jobs: false });

const pendingSteps = async (segment) =>
  (await stack.items()).filter(({ pk }) => pk.S.startsWith(`step/${segment.toLowerCase()}/`));
const deliver = ({ pk, sk }) =>
  stack.functions.jobs.invoke({ Records: [{ eventName: 'INSERT', dynamodb: { Keys: { pk, sk } } }] });

async function runJobs(segment, wanted = () => true) {
  const steps = (await pendingSteps(segment)).filter(wanted);
  for (const step of steps) await deliver(step);
  if (steps.length) await runJobs(segment, wanted);
}

const text = (item) => JSON.stringify(item);
const poolUsers = async () => (await stack.cognito.listUsers({ UserPoolId: stack.pool })).Users;

/** A tenant with something of everything. All that is its own says "hush". */
async function tenant() {
  const world = await newSegment(stack.url, { adminsCreateLogins: true, groups: { 'hush team': [], 'hush gone': [] } });
  const { admin, root } = world;
  const [own, earlier] = [fresh('hush-own'), fresh('hush-earlier')];
  const { contact } = await admin.post('users', {
    name: own,
    password: PASSWORD,
    email: 'hush@example.com',
    groups: ['Administrators'],
  });
  const boss = (await signIn(stack.url, own)).in(world.name);
  const freed = (await boss.post('users', { name: fresh('freed'), password: PASSWORD })).name;
  await root.patch(`/logins/${freed}`, { managedBy: 'Root', password: PASSWORD });
  await boss.post('users', { name: earlier, email: 'hush-earlier@example.com' });
  await root.delete(`/logins/${earlier}`);
  await boss.post('users', { name: 'hush|1', external: true, label: 'hush', primaryGroup: 'hush team' });
  await boss.ok('PUT', 'policy', { collections: { hush: { actions: { hush: { needs: 'browse' } } } } });
  const external = root.runAs('hush|1');
  for (const path of [
    'homes/hush|1/hush/1',
    'homes/hush|1/hush/1/hush/1',
    'hush/1',
    'hush/1/hush/1',
    'hush/2',
    'hush/2/hush/1',
    'hush/2/hush/1/hush/1',
  ])
    await external.make(path, undefined, { attributes: { name: 'hush' }, assignedTo: contact });
  for (const path of ['hush/1', 'hush/1/hush/1', 'hush/2/hush/1'])
    await admin.patch(`security/${path}`, { owningUser: `${own}.User`, owningGroups: ['hush gone', 'Administrators'] });
  const to = await moment();
  await admin.patch('users/hush|1', { disabled: true });
  await admin.post('jobs', { kind: 'restore', to });
  await runJobs(world.name);
  for (const path of ['objects/hush/2', 'users/hush|1', 'groups/hush gone']) await admin.delete(path);
  await admin.make('hush/2');
  return { ...world, freed };
}

async function beginErasure({ root, name }) {
  expect(await root.outcome('DELETE', '')).toBe('409 in_use');
  await root.patch('', { disabled: true });
  const earlier = (await pendingSteps(name)).map(text);
  expect(await root.send('DELETE', '')).toMatchObject({
    status: 202,
    body: { erasure: { status: 'running', removed: 0 } },
  });
  return (step) => !earlier.includes(text(step));
}

async function expectErased({ root, name, freed }) {
  const left = (await stack.items()).filter((item) => text(item).toLowerCase().includes(name.toLowerCase()));
  // Its name, and root's own history of the segment and of the login that root took over.
  const allowed = new RegExp(
    `^(segment/${name}/0|log/root/.|trail/root/(segments/${name}|(logins|subjects)/${freed}))$`,
    'i',
  );
  expect(left.map(({ pk }) => pk.S).filter((pk) => !allowed.test(pk))).toEqual([]);
  expect(
    [...(await stack.items()), ...(await poolUsers())].map(text).filter((item) => /hush|person-/.test(item)),
  ).toEqual([]);
  expect([
    await root.outcome('GET', ''),
    await root.outcome('POST', '/segments', { name: name.toUpperCase() }),
  ]).toEqual(['404 not_found', '409 already_exists']);
  expect((await (await signIn(stack.url, freed)).all('/me/roles')).filter(({ segment }) => segment === name)).toEqual(
    [],
  );
}

test('after an erasure a scan finds only the name of the tenant, and no item of another has changed', async () => {
  const other = await newSegment(stack.url, { groups: { Sales: [] }, people: { rep: {} } });
  await other.rep.make('a/1');
  const before = (await stack.items()).map(text);
  const world = await tenant();
  const isErasure = await beginErasure(world);
  const { root } = world;
  const { id } = (await root.all(`/changes?target=segments/${world.name}`))[1];
  expect([
    await root.outcome('PATCH', '', { disabled: false }),
    await root.outcome('POST', 'objects/a', {}),
    await root.outcome('POST', `/changes/${id}/undo`, {}),
    await root.outcome('POST', '/logins', { name: 'late', managedBy: world.name }),
    await root.outcome('POST', 'check', { action: 'create', object: 'a' }),
  ]).toEqual(Array(5).fill('409 conflict'));
  await runJobs(world.name, isErasure);
  await expectErased(world);
  const after = new Set((await stack.items()).map(text));
  expect(before.filter((item) => !after.has(item)).map((item) => JSON.parse(item).pk.S)).toEqual(['meta/']);
});

test('an erasure that is killed after each of its writes finishes', async () => {
  const world = await tenant();
  const isErasure = await beginErasure(world);
  let [kills, writes] = [0, 0];
  // The first write of a delivery only counts the attempt.
  stack.interceptWith(async (call, pass) => {
    const answer = await pass();
    if (call.function === 'jobs' && /Write|Delete/.test(call.operation) && ++writes === 2) {
      kills++;
      await stack.functions.jobs.stop();
    }
    return answer;
  });
  while ((await world.root.outcome('GET', '')) === '200') {
    writes = 0;
    await deliver((await pendingSteps(world.name)).find(isErasure)).catch(() => {});
    if ((await world.root.send('GET', '')).body.erasure?.status === 'failed') await world.root.delete('');
  }
  stack.interceptWith();
  await expectErased(world);
  expect(kills).toBeGreaterThan(20);
});

test('a write that was under way when its segment was disabled and erased does not land', async () => {
  const world = await newSegment(stack.url);
  stack.interceptWith(async (call, pass) => {
    if (call.function !== 'objects' || !JSON.stringify(call.input).includes('late')) return pass();
    const answer = await pass();
    stack.interceptWith();
    await runJobs(world.name, await beginErasure(world));
    return answer;
  });
  expect(await world.admin.outcome('POST', 'objects/late', { id: 'late' })).toMatch(/^40[13]/);
  expect((await stack.items()).filter(({ pk }) => pk.S.includes('/late'))).toEqual([]);
});

test('after a person is erased, a scan finds neither their address nor their full name', async () => {
  const { admin, root, name } = await newSegment(stack.url, { adminsCreateLogins: true });
  const [FULL, MAIL] = ['Made-up Fullname', 'made.up@example.com'];
  const mentions = async () =>
    [...(await stack.items()), ...(await poolUsers())].filter((item) => /Fullname|made\.up/.test(text(item))).length;
  const person = { label: FULL, email: MAIL, contact: { name: FULL } };
  const [own, rooted] = [fresh('own'), fresh('rooted')];
  await admin.post('users', { name: 'idp|1', external: true, ...person });
  await admin.post('users', { name: own, password: PASSWORD, ...person });
  await root.post('users', { name: rooted, password: PASSWORD, ...person });
  await root.patch(`/subjects/${rooted}`, { description: FULL });
  await root.delete(
    `/logins/${(await root.post('/logins', { name: fresh('earlier'), subject: rooted, email: MAIL })).name}`,
  );
  await admin.make('files/shared');
  const to = await moment();
  for (const principal of ['idp|1', own, rooted]) {
    const { contact, home } = await admin.get(`users/${principal}`);
    for (const parent of [contact, home])
      await root.runAs(principal).make(`${parent}/notes/1`, undefined, { attributes: { name: FULL } });
    await admin.patch(`groups/${principal}.Group`, { description: FULL, label: FULL });
    await admin.patch(`users/${principal}`, {
      label: `${FULL} II`,
      ...(principal === own && { contact: 'files/shared' }),
    });
  }
  await admin.delete('users/idp|1');

  const erasedBy = async (api, principal) => {
    const job = await api.post(`users/${principal}/erase`);
    await runJobs(name);
    return (await api.finish(job)).skips.map(({ target }) => target);
  };
  expect([await erasedBy(admin, 'idp|1'), await erasedBy(admin, own), await erasedBy(admin, rooted)]).toEqual([
    [],
    ['objects/files/shared'],
    [`logins/${rooted}`],
  ]);
  expect(await mentions()).toBeGreaterThan(0);
  expect([await erasedBy(root, rooted), await mentions()]).toEqual([[], 0]);

  const restore = await admin.post('jobs', { kind: 'restore', to });
  await runJobs(name);
  expect([(await admin.finish(restore)).noted, await admin.outcome('GET', 'users/idp|1'), await mentions()]).toEqual([
    0,
    '404 not_found',
    0,
  ]);
  expect([
    await admin.outcome('POST', 'groups', { name: own }),
    await admin.outcome('POST', `users/${admin.name}/erase`, {}),
  ]).toEqual(['409 already_exists', '409 protected']);
  const copy = fresh('Seg');
  await load(root, copy, await exportOf(root));
  expect(await root.in(copy).outcome('POST', 'groups', { name: own })).toBe('409 already_exists');
});

test('an erasure that has failed says so, and is resumed by asking for it again', async () => {
  const world = await newSegment(stack.url);
  const isErasure = await beginErasure(world);
  stack.interceptWith((call, pass) =>
    call.operation === 'AdminGetUser' ? awsError('InternalErrorException') : pass(),
  );
  while ((await world.root.get('')).erasure.status === 'running')
    await deliver((await pendingSteps(world.name)).find(isErasure)).catch(() => {});
  stack.interceptWith();
  await world.root.delete('');
  await runJobs(world.name);
  expect(await world.root.outcome('GET', '')).toBe('404 not_found');
});
