import { beforeAll, expect, test } from 'vitest';
import { segment } from '../support/stacks.ts';

let owner, snoop, admin;
beforeAll(async () => {
  ({ owner, snoop, admin } = await segment({ people: { owner: {}, snoop: {} } }));
  await owner.make('vault/hush', undefined, { attributes: { name: 'Hush name' }, assignedTo: snoop.user.contact });
  await owner.make('vault/hush/notes/hush', { owningGroups: ['Users'] }, { assignedTo: snoop.user.contact });
  const links = { refs: { link: 'vault/hush' }, assignedTo: 'vault/hush', trackers: ['vault/hush'] };
  for (const id of ['a', 'z']) await owner.make(`vault/${id}`, { owningGroups: ['Users'] }, links);
  await owner.make('vault/a/notes/hush', { owningGroups: [] });
});

const inline = (parent) => ({ owningUser: 'snoop.User', owningGroups: [], parent });

test.each(
  Object.entries({
    read: (path) => ['GET', `objects/${path}`],
    'read under': (path) => ['GET', `objects/${path}/notes/hush`],
    'list under': (path) => ['GET', `objects/${path}/notes`],
    'list the collections under': (path) => ['GET', `collections?parent=${path}`],
    update: (path) => ['PATCH', `objects/${path}`, {}],
    delete: (path) => ['DELETE', `objects/${path}`],
    'create under': (path) => ['POST', `objects/${path}/notes`, { id: 'hush' }],
    'read the security of': (path) => ['GET', `security/${path}`],
    'preview a change of': (path) => ['PATCH', `security/${path}?dryRun=true`, { version: 99 }],
    'ask who may open': (path) => ['GET', `who/${path}`],
    'refer to': (path) => ['POST', 'objects/mine', { refs: { link: path } }],
    'assign to': (path) => ['POST', 'objects/mine', { assignedTo: path }],
    'track by': (path) => ['POST', 'objects/mine', { trackers: [path] }],
    'get defaults under': (path) => ['POST', 'defaults', { parent: inline(path) }],
    explain: (object) => ['POST', 'check', { action: 'update', object, explain: true }],
    'explain creating under': (path) => ['POST', 'check', { action: 'create', object: `${path}/notes`, explain: true }],
    'explain a record under': (path) => ['POST', 'check', { action: 'browse', object: inline(path), explain: true }],
  }),
)('to %s a hidden object answers exactly as for a missing one', async (_, request) => {
  const [hidden, missing] = await Promise.all(
    ['vault/hush', 'vault/none'].map((path) => snoop.with({ 'if-match': '"9"' }).send(...request(path))),
  );
  expect([hidden.status, hidden.text.replaceAll('vault/hush', 'vault/none')]).toEqual([missing.status, missing.text]);
  expect(hidden.status >= 400 || hidden.body.allowed === false).toBe(true);
});

test('no list, cursor, preview or job gives a hidden object away', async () => {
  const pages = [...(await snoop.pages('objects/vault?limit=1')), ...(await snoop.pages('me/assigned?limit=1'))];
  const cursors = pages.flatMap((page) => page.cursor ?? []);
  expect(pages.flatMap((page) => page.items)).toMatchObject(
    Array(2).fill({ refs: { link: 'N/P' }, assignedTo: 'N/P', trackers: ['N/P'] }),
  );
  expect(new Set(cursors.map((cursor) => cursor.length)).size).toBe(1);
  const preview = await snoop.patch('security/vault/a?recursive=true&dryRun=true', {
    browse: 'private',
    update: 'deep',
  });
  const job = await snoop.finish(await snoop.patch('security/vault/a?recursive=true', { update: 'deep' }));
  expect(job).toMatchObject({ examined: 1, changed: 1, skipped: 0 });
  const everything = JSON.stringify([
    pages,
    preview,
    job,
    cursors.map((cursor) => Buffer.from(cursor, 'base64url').toString('latin1')),
  ]);
  expect(everything).not.toMatch(/hush/i);
});

test('what administrators may read of a hidden object holds none of its attributes', async () => {
  const answers = await Promise.all(['security/vault', 'changes', 'findings', 'who/vault/a/notes/hush'].map(admin.all));
  expect(JSON.stringify(answers)).toContain('vault/hush');
  expect(JSON.stringify(answers)).not.toContain('Hush name');
});

test('a creation that is refused anyway does not tell whether the id is taken', async () => {
  const outcomes = await Promise.all(
    ['hush', 'none'].map((id) => snoop.outcome('POST', 'objects/vault', { id, security: { update: 'none' } })),
  );
  expect(outcomes).toEqual(['409 would_lock_out', '409 would_lock_out']);
});

test('a list of paths under a hidden parent answers as under a missing one, and is not for asking about others', async () => {
  const { admin, outsider } = await segment({ people: { outsider: {} } });
  await admin.make('cases/hidden');
  await admin.make('cases/hidden/notes/1', { owningGroups: ['Users'] });
  for (const parent of ['hidden', 'missing'])
    expect(await outsider.outcome('GET', `paths/cases/${parent}/notes`)).toBe('404 not_found');
  expect(await outsider.outcome('GET', `paths/cases?principal=${admin.name}`)).toBe('403 forbidden');
  expect(await outsider.outcome('GET', 'paths/cases?action=create')).toBe('400 invalid_request');
});
