import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { isRealmgateError } from 'realmgate/client';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { RealmgateDirect } from '../../dist/direct.js';
import { startRealmgate } from '../../dist/testing.js';
import { COPIES, keys } from '../../shared/store/keys.ts';
import { FORMAT } from '../../shared/store/meta.ts';
import { newSegment, range } from '../support/client.ts';
import { directTo, grantedToDecide } from '../support/direct.ts';
import { denials } from '../support/iam.ts';
import { awsError } from '../support/proxy.ts';
import { segmentOf } from '../support/sdk.ts';
import { ownStack } from '../support/stacks.ts';

const stack = ownStack({ jobs: false });
const rep = { principal: 'rep' };
let world;

async function office() {
  const made = await newSegment(stack.url, {
    groups: { Sales: { label: 'Sales team' } },
    people: { rep: { primaryGroup: 'Sales' } },
  });
  await made.admin.make('deals/1', { owningGroups: ['Sales'] });
  await made.admin.ok('PUT', 'policy', {
    collections: { [`c${made.name}`]: {}, deals: { actions: { delete: { only: [] } } } },
  });
  return made;
}

beforeAll(async () => {
  world = await office();
});

test('it answers as the SDK does', async () => {
  const [direct, sdk] = [(await directTo(stack)).segment(world.name.toUpperCase()), segmentOf(world.admin)];
  const many = range(1002).map((index) => ({ action: index % 2 ? 'update' : 'delete', object: 'deals/1' }));
  for (const ask of [
    (segment) => segment.explain('update', 'deals/1', rep),
    (segment) => segment.explain('delete', 'deals/1', rep),
    (segment) => segment.explain('browse', 'deals/missing', rep),
    (segment) => segment.explain('browse', 'deals/1', { principal: 'unknown' }),
    (segment) => segment.defaults({ ...rep, parent: 'deals/1' }),
    (segment) => segment.defaults({ ...rep, trackers: ['deals/1'] }),
    (segment) => segment.mayEach(many, rep),
    (segment) => segment.may('aprove', 'deals/1', rep).catch(({ code, errors }) => [code, errors]),
    (segment) => segment.defaults({ principal: 'unknown' }).catch(({ code, message }) => [code, message]),
  ])
    expect(await ask(direct)).toEqual(await ask(sdk));
});

test('a warm check is one consistent read of three keys', async () => {
  const [link, calls] = [{}, []];
  const direct = (await directTo(stack, link)).segment(world.name);
  await direct.may('update', 'deals/1', rep);
  link.intercept = (call, pass) => calls.push(call.input.RequestItems[stack.table]) && pass();
  expect(await direct.may('update', 'deals/1', rep)).toBe(true);
  expect(calls).toMatchObject([{ ConsistentRead: true, Keys: { length: 3 } }]);
});

test('what is missing or misspelt is an error', async () => {
  const direct = await directTo(stack);
  const segment = direct.segment(world.name);
  for (const [call, code, cause] of [
    [() => segment.may('browse', 'deals/1'), 'invalid_request', 'principal'],
    [() => segment.may('browse', 'deals/1', { principal: undefined }), 'invalid_request', 'principal'],
    [() => segment.scope({ principle: 'rep' }), 'invalid_request', 'principle'],
    [() => segment.defaults(), 'invalid_request', 'principal'],
    [() => segment.may('browse', 'deals/1', { principal: 'rep/0' }), 'invalid_request', 'principal'],
    [() => segment.may('browse', undefined, rep), 'invalid_request', 'record'],
    [() => segment.may('update', { owningUser: 'rep.User', owningGroups: [] }, rep), 'invalid_request', 'collection'],
    [() => direct.segment(world.name, { runAs: 'rep' }), 'invalid_request', 'principal'],
    [() => direct.segment('Unknown').may('browse', 'deals/1', rep), 'no_role', 'Unknown'],
    [() => new RealmgateDirect({ tableName: 'a' }), 'invalid_request', 'tableName'],
    [() => new RealmgateDirect({ table: 'a', client: undefined }), 'invalid_request', 'client'],
  ]) {
    const error = await Promise.try(call).catch((thrown) => thrown);
    expect([isRealmgateError(error, code), error.message]).toEqual([true, expect.stringContaining(cause)]);
  }
});

test.each([
  ['AccessDeniedException', 'unavailable'],
  ['ThrottlingException', 'throttled'],
])('%s at any read of a cold check is an error that names it, and never an answer', async (fault, code) => {
  const link = {};
  const direct = await directTo(stack, link);
  const { name, admin } = await office();
  await admin.post('groups', { name: `Only in ${name}` });
  for (const kind of ['segment/', 'graph/', 'policy/']) {
    link.intercept = (call, pass) => (JSON.stringify(call.input).includes(`"${kind}`) ? awsError(fault) : pass());
    await expect(direct.segment(name).may('update', 'deals/1', rep)).rejects.toMatchObject({
      code,
      message: new RegExp(fault),
    });
    if (kind === 'graph/') await admin.ok('PUT', 'policy', { collections: { [`d${name}`]: {} } });
  }
  link.intercept = undefined;
  expect(await direct.segment(name).may('update', 'deals/1', rep)).toBe(true);
});

test('a format that is raised while it runs is refused', async () => {
  const { name } = await office();
  const direct = (await directTo(stack)).segment(name);
  expect(await direct.may('update', 'deals/1', rep)).toBe(true);
  for (const { pk, sk } of range(COPIES).map((copy) => keys.segment(name, copy))) {
    const { Item } = await stack.dynamodb.getItem({ TableName: stack.table, Key: { pk: { S: pk }, sk: { S: sk } } });
    Item.data.S = JSON.stringify({ ...JSON.parse(Item.data.S), format: FORMAT + 1 });
    await stack.dynamodb.putItem({ TableName: stack.table, Item });
  }
  await expect(direct.may('update', 'deals/1', rep)).rejects.toMatchObject({ code: 'unavailable', message: /format/ });
});

test('grantDecide allows no write, no scan, and no read of secrets, logins, keys or the history', async () => {
  const statements = grantedToDecide('t');
  const allows = (operation, input) =>
    !denials(statements, { service: 'dynamodb', operation, input: { TableName: 't', ...input } }).length;
  const kinds = new Set((await stack.items()).map(({ pk }) => pk.S.split('/')[0]));
  const readable = [...kinds, 'application'].filter((kind) =>
    allows('Query', { ExpressionAttributeValues: { ':pk': { S: `${kind}/x` } } }),
  );
  expect(readable.sort()).toEqual(['edits', 'graph', 'groups', 'object', 'policy', 'segment', 'user']);
  expect(statements.flatMap(({ Action }) => Action)).toEqual(['dynamodb:BatchGetItem', 'dynamodb:Query']);
});

test("it works against realmgate/testing, with its own client or the caller's", async () => {
  const { root, dynamodb, stop } = await startRealmgate();
  onTestFinished(stop);
  await root.segments.create({ name: 'Acme' });
  await root.segment('Acme').users.create({ name: 'rep', external: true });
  const { table, ...connection } = dynamodb;
  for (const direct of [
    new RealmgateDirect(dynamodb),
    new RealmgateDirect({ table, client: new DynamoDBClient(connection) }),
  ])
    expect(
      await direct.segment('Acme').mayEach(
        ['update', 'delete'].map((action) => ({ action, object: 'homes/rep' })),
        rep,
      ),
    ).toEqual([true, false]);
});
