// Writes the fixture of the current format: a table with something of everything, and what the API says about it.

import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { FORMAT } from '../../shared/store/meta.ts';
import { moment, signIn } from './client.ts';
import { exportOf, load } from './exports.ts';
import setUp from './global-setup.ts';
import { PASSWORD, rehearse } from './rehearsal.ts';
import { FAR_OFF } from './worlds.ts';

const provided = {};
const tearDown = await setUp({ provide: (name, value) => Object.assign(provided, { [name]: value }) });
const stack = await rehearse(provided.platform, { jobs: false });
try {
  const root = (await signIn(stack.url, 'admin-Root')).in('Fixture');
  await root.post('/segments', { name: 'Fixture', administrator: { password: PASSWORD }, adminsCreateLogins: true });
  for (const [name, memberOf] of Object.entries({ Sales: [], 'Vertrieb Süd': ['Sales'], Gone: [] }))
    await root.post('groups', { name, memberOf });
  const { contact } = await root.post('users', {
    name: 'seller',
    password: PASSWORD,
    primaryGroup: 'Vertrieb Süd',
    groups: ['Gone'],
  });
  await root.post('users', { name: 'leaver', login: 'seller', delegate: true });
  await root.patch('groups/seller.Group', { memberOf: ['Sales'] });
  const seller = root.runAs('seller');
  await root.runAs('leaver').make('homes/leaver/notes/kept');
  await seller.make('accounts/😀', undefined, { attributes: { name: 'Made up', list: [1, null] } });
  for (const path of ['accounts/😀/notes/1', 'accounts/old', 'accounts/old/notes/1']) await seller.make(path);
  await seller.make('deals/1', undefined, {
    refs: { account: 'accounts/😀', old: 'accounts/old' },
    assignedTo: contact,
    trackers: ['accounts/😀'],
  });
  await root.make('deals/hidden');
  await root.post('users', { name: 'idp|1aB', external: true, label: 'Made up', email: 'made.up@example.com' });
  await root.post('/applications', { name: 'back-end', access: 'act', segments: ['Fixture'] });
  await root.post('/applications/back-end/keys');
  await root.post('users', {
    name: 'stand-in',
    external: true,
    groups: ['Sales'],
    groupsUntil: { Sales: FAR_OFF },
    activeUntil: FAR_OFF,
  });
  await root.patch('security/deals/hidden', { readers: ['stand-in.Group'] });
  await root.ok('PUT', 'policy', {
    collections: {
      deals: { actions: { approve: { needs: 'update', only: ['Sales'] } }, fields: { margin: { browse: [] } } },
    },
  });
  await load(root, 'Copy', await exportOf(root));
  const before = await moment();
  for (const path of ['objects/accounts/old', 'groups/Gone', 'users/leaver']) await root.delete(path);
  const job = await root.patch('security/accounts/😀?recursive=true', {
    addGroups: ['Users'],
    removeGroups: ['Vertrieb Süd'],
  });

  const asRoot = [
    '',
    '/subjects',
    '/applications',
    '/segments/Copy/users',
    '/realms/Fixture/principals',
    'users',
    'groups',
    'changes',
    'security/deals',
    'who/deals/1',
    'findings',
    'policy',
    'who/deals/hidden',
    '/changes?target=logins/seller',
  ];
  const asSeller = [
    'scope?version=2',
    'me/assigned',
    'collections',
    'objects/deals',
    'objects/accounts',
    'objects/accounts/😀/notes',
  ];
  const reads = [...asRoot.map((path) => ({ path })), ...asSeller.map((path) => ({ path, runAs: 'seller' }))];
  for (const read of reads) read.answer = await (read.runAs ? seller : root).get(read.path);
  const { Items: items, LastEvaluatedKey } = await stack.dynamodb.scan({ TableName: stack.table });
  if (LastEvaluatedKey) throw new Error('The fixture has outgrown one page.');
  writeFileSync(
    new URL(`../fixtures/format-${FORMAT}.json.gz`, import.meta.url),
    gzipSync(JSON.stringify({ before, job: job.id, reads, items })),
    { flag: 'wx' },
  );
} finally {
  await stack.stop();
  await tearDown();
}
