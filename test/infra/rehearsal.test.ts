// The API tests all run on the rehearsal. These show that it can fail, and what a deployment does.

import { expect, onTestFinished, test } from 'vitest';
import { FORMAT } from '../../shared/store/meta.ts';
import { Api, moment, newSegment, signIn } from '../support/client.ts';
import { awsError } from '../support/proxy.ts';
import { PASSWORD, rehearse } from '../support/rehearsal.ts';
import { ownStack, platform } from '../support/stacks.ts';

const stack = ownStack();
const META = { pk: { S: 'meta/' }, sk: { S: '-' } };

async function editItem(table, Key, edit) {
  const { Item } = await stack.dynamodb.getItem({ TableName: table, Key });
  await stack.dynamodb.putItem({
    TableName: table,
    Item: { ...Item, data: { S: JSON.stringify(edit(JSON.parse(Item.data.S))) } },
  });
}

test.each([
  ['an action', (text) => text.replace('dynamodb:PutItem', 'dynamodb:GetItem')],
  ['a family of keys', (text) => text.replaceAll('trail/*', 'other/*')],
])('the rehearsal fails when a policy lacks %s', async (_, weaken) => {
  const weak = await rehearse(platform, {
    policy: (name, statements) => (name === 'objects' ? JSON.parse(weaken(JSON.stringify(statements))) : statements),
  });
  const { admin } = await newSegment(weak.url);
  expect(await admin.outcome('POST', 'objects/things', {})).toBe('503 unavailable');
  await expect(weak.stop()).rejects.toThrow('IAM would refuse');
});

test('a later deployment, and deleting the stack, leave admin-Root alone', async () => {
  const root = await signIn(stack.url, 'admin-Root');
  await root.post('/auth/password', { oldPassword: PASSWORD, newPassword: 'chosen after the deployment' });
  const calls = await stack.callsDuring(async () => {
    for (const type of ['Update', 'Create', 'Delete']) await stack.deploy(type);
  });
  expect(new Set(calls.map((call) => call.operation))).toEqual(new Set(['BatchGetItem']));
  await (await signIn(stack.url, 'admin-Root', 'chosen after the deployment')).patch('/logins/admin-Root', {
    password: PASSWORD,
  });
});

test('a deployment waits for IAM to apply its policy, and reports any other cause of failure', async () => {
  let calls = 0;
  stack.interceptWith((_, pass) => (++calls === 1 ? awsError('AccessDeniedException') : pass()));
  await stack.deploy('Update');
  stack.interceptWith(() => awsError('ResourceNotFoundException'));
  await expect(stack.deploy('Update')).rejects.toThrow('Injected ResourceNotFoundException');
});

test('with a retention, entries expire and a restore refuses what they no longer cover, also after it is lifted', async () => {
  const brief = await rehearse(platform, { environment: { HISTORY_RETENTION_DAYS: '2' } });
  onTestFinished(brief.stop);
  const { admin } = await newSegment(brief.url);
  const { Items } = await brief.dynamodb.scan({ TableName: brief.table });
  const days = Items.filter(({ pk }) => /^(log|trail)\//.test(pk.S)).map(({ expires }) =>
    Math.round((expires.N - Date.now() / 1000) / 86_400),
  );
  expect(new Set(days)).toEqual(new Set([2]));

  await editItem(brief.table, META, (meta) => ({ ...meta, retentions: [{ ...meta.retentions[0], from: 0 }] }));
  const refusal = async () =>
    (await admin.send('POST', 'jobs', { kind: 'restore', to: new Date(Date.now() - 3 * 86_400_000).toISOString() }))
      .body.detail;
  expect(await refusal()).toContain('no longer covers');
  await brief.deploy('Update', { HISTORY_RETENTION_DAYS: '0' });
  expect(await refusal()).toContain('no longer covers');
  expect(await admin.outcome('POST', 'jobs?dryRun=true', { kind: 'restore', to: await moment() })).toBe('200');
});

test('a table of a newer format is refused by a deployment, a cold instance and a warm one', async () => {
  const { admin, name } = await newSegment(stack.url);
  await admin.get('me');
  const newer = (record) => ({ ...record, format: FORMAT + 1 });
  await editItem(stack.table, META, newer);
  for (const { pk, sk } of await stack.items())
    if (pk.S.startsWith(`segment/${name.toLowerCase()}/`)) await editItem(stack.table, { pk, sk }, newer);
  await expect(stack.deploy('Update')).rejects.toThrow(`format ${FORMAT + 1}`);
  const cold = new Api((await stack.addInstance()).url);
  for (const answer of [await cold.send('GET', '/health'), await admin.send('GET', 'me')]) {
    expect(answer.body).toMatchObject({ code: 'unavailable', detail: expect.stringContaining(`format ${FORMAT + 1}`) });
  }
});

test("AuthZEN's metadata keeps the port where, as under SAM, only the Host header has it", async () => {
  const stack = await rehearse(platform, { jobs: false });
  onTestFinished(stack.stop);
  const { body } = await stack.functions.access.invoke({
    routeKey: 'GET /.well-known/authzen-configuration/v1/segments/{segment}',
    pathParameters: { segment: 'A' },
    headers: { Host: 'localhost:3000', 'X-Forwarded-Proto': 'http' },
    requestContext: { domainName: 'localhost' },
  });
  expect(JSON.parse(body).policy_decision_point).toBe('http://localhost:3000/v1/segments/A');
});
