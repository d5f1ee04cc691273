import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { RealmgateClient } from '../../clients/sdk/index.ts';
import { createApp } from '../../infra/app.ts';
import { fresh, signIn, tokenFor } from '../support/client.ts';
import { ofType, readAssembly, rehearse } from '../support/rehearsal.ts';
import { platform } from '../support/stacks.ts';

const assembly = mkdtempSync(join(tmpdir(), 'realmgate-declared-'));
let realmgate, stack, root;
beforeAll(async () => {
  const app = createApp({ outdir: assembly });
  const host = app.node.findChild('Realmgate');
  realmgate = host.node.findChild('Realmgate');
  realmgate
    .addApplication('shop', { access: 'manage', segments: 'all' })
    .grant(new Role(host, 'BackEnd', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') }));
  app.synth();
  stack = await rehearse({ ...platform, assembly });
  root = await signIn(stack.url, 'admin-Root');
});
afterAll(async () => {
  await stack?.stop();
  rmSync(assembly, { recursive: true });
});

const key = () => [...stack.secrets.values()][0];
const declaring = (fields) => ({ Application: JSON.stringify({ name: 'shop', ...fields }) });

test('the key goes into its secret and works, and the template holds none of it', async () => {
  await new RealmgateClient({ url: stack.url, key }).segments.create({ name: 'First' });
  const template = readAssembly(assembly);
  expect(JSON.stringify(template)).not.toMatch(/rgk_|resolve:secretsmanager/);
  const [, { Properties: policy, DependsOn }] = ofType(template, 'AWS::IAM::Policy').find(([id]) =>
    id.startsWith('BackEnd'),
  );
  expect([policy.PolicyDocument.Statement, DependsOn]).toMatchObject([
    [
      {
        Action: ['secretsmanager:GetSecretValue', 'secretsmanager:DescribeSecret'],
        Resource: { Ref: expect.stringContaining('shopKey') },
      },
    ],
    [expect.stringContaining('shopRegistration')],
  ]);
});

test('a later deployment changes its rights and keeps its key, and never revives an ended one', async () => {
  const first = key();
  await stack.deployResource('Update', 0, declaring({ access: 'decide', segments: ['Later'] }));
  const { keys, ...application } = await root.get('/applications/shop');
  expect([application, key()]).toMatchObject([{ access: 'decide', segments: ['Later'] }, first]);
  await root.delete(`/applications/shop/keys/${keys[0].id}`);
  await stack.deployResource('Update', 0);
  expect([
    (await tokenFor(stack.url, 'shop', first)).status,
    (await tokenFor(stack.url, 'shop', key())).status,
  ]).toEqual([401, 200]);
});

test('it neither takes over nor deletes an application that is not its own', async () => {
  await root.post('/applications', { name: 'by-hand', access: 'decide', segments: [] });
  const byHand = declaring({ name: 'by-hand', access: 'manage', segments: 'all' });
  await expect(stack.deployResource('Create', 0, byHand)).rejects.toThrow('made by hand');
  await stack.deployResource('Delete', 0, byHand);
  await stack.deployResource('Create', 0, {}, 'Moved');
  await stack.deployResource('Delete', 0);
  expect((await root.all('/applications')).map(({ name, access }) => `${name} ${access}`)).toEqual([
    'by-hand decide',
    'shop manage',
  ]);
  await stack.deployResource('Delete', 0, {}, 'Moved');
  expect((await tokenFor(stack.url, 'shop', key())).status).toBe(401);
});

test.each([{ access: 'root', segments: 'all' }, { access: 'act' }, { access: 'act', segments: 'Shop' }])(
  '%j fails the synthesis',
  (props) => {
    expect(() => realmgate.addApplication(fresh('bad'), props)).toThrow(/access|segments/);
  },
);
