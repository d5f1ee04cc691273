import { createHash } from 'node:crypto';
import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { build } from '../support/build-world.ts';
import { fresh, newApplication, newSegment, pathsOf, range } from '../support/client.ts';
import { anyDamage } from '../support/damage.ts';
import { erase, exportOf, load } from '../support/exports.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { clientOf } from '../support/sdk.ts';
import { ownStack } from '../support/stacks.ts';
import { anyWorld, checksOf, collectionsOf, sample, USERS } from '../support/worlds.ts';

const stack = ownStack();
const runs = await sample(fc.tuple(anyWorld, fc.array(anyDamage, { minLength: 15, maxLength: 15 })), 12, 4);

/** All that a segment answers, with its own name taken out. */
async function answersOf(root, world) {
  const answers = [];
  const note = async (api, path) => answers.push([path, await api.all(`${path}`).catch((error) => error.message)]);
  for (const principal of [...USERS, `admin-${root.segment}`]) {
    answers.push(
      await root.post('checks', { principal, checks: checksOf(world) }),
      await root.get(`scope?principal=${principal}`),
    );
    for (const collection of [...collectionsOf(world), 'linked'])
      await note(root.runAs(principal), `objects/${collection}`);
    await note(root.runAs(principal), 'me/assigned');
  }
  for (const path of ['groups', 'findings', 'changes?target=users/u0', 'changes?target=objects/a/1'])
    await note(root, path);
  answers.push((await root.all('users')).map(({ subject, ...user }) => user));
  return JSON.parse(JSON.stringify(answers).replaceAll(/Seg-\w{8}/g, '<segment>'));
}

test.each(runs.map((run, index) => [index, ...run]))(
  'random segment %i has the same decisions, lists and references once it is exported and loaded',
  async (_, world, damage) => {
    const { root, admin, name, u1 } = await build(stack.url, world);
    await root.make('gone/1');
    await root.patch(`objects/homes/admin-${name}`, { attributes: { name: 'Home' } });
    const refs = { label: `homes/admin-${name}`, seen: 'a/1', deep: 'a/1/n/1', gone: 'gone/1' };
    await root.make(
      'linked/😀',
      { owningGroups: ['Users'] },
      { attributes: [{ é: null }], refs, assignedTo: u1.user.contact, trackers: ['a/2'] },
    );
    await root.delete('objects/gone/1');
    await root.make('gone/1');
    for (const step of damage) {
      const { status, body } = await admin.send(...step);
      if (status === 202) await admin.finish(body);
    }
    const copy = fresh('Seg');
    await load(root, copy, await exportOf(root));
    expect(await answersOf(root.in(copy), world)).toEqual(await answersOf(root, world));
  },
);

let world, file;
beforeAll(async () => {
  world = await newSegment(stack.url, {
    groups: { Sales: [], Gone: [] },
    people: { rep: { primaryGroup: 'Sales' }, leaver: {} },
  });
  await world.admin.post('users', { name: 'idp|1a', external: true, label: 'Made up' });
  for (const path of ['homes/leaver/notes/1', 'homes/leaver/notes/1/parts/1']) await world.leaver.make(path);
  for (const index of range(25))
    await world.rep.make(`a/${index}`, undefined, { attributes: { name: `admin-${world.name}` } });
  for (const path of ['users/leaver', 'groups/Gone']) await world.admin.delete(path);
  file = await exportOf(world.root);
});

test('deleted names stay taken, kept homes return, attributes stay as they are, and nobody gets a login', async () => {
  const copy = world.root.in(fresh('Seg'));
  await load(copy, copy.segment, file);
  expect(await copy.outcome('POST', 'groups', { name: 'Gone' })).toBe('409 already_exists');
  await copy.post(`changes/${(await copy.lastChange('users/leaver')).id}/undo`);
  expect([
    await copy.may('update', 'homes/leaver/notes/1/parts/1', 'leaver'),
    await copy.may('create', 'a', 'idp|1A'),
    (await copy.get('objects/a/1')).attributes.name,
    await world.rep.in(copy.segment).outcome('GET', 'me'),
    (await copy.get(`/logins/admin-${copy.segment}`)).bound,
  ]).toEqual([true, false, `admin-${world.name}`, '403 no_role', false]);
  expect(file.join('')).not.toMatch(new RegExp(`${PASSWORD}|"sub"|secret`));
});

test("an export holds everyone's home once, a deleted or an external user's too", () => {
  const homes = pathsOf(file.map((text) => JSON.parse(text))).filter((path) => /^homes\/[^/]+$/.test(path));
  expect(homes).toEqual([`admin-${world.name}`, 'idp|1a', 'leaver', 'rep'].map((name) => `homes/${name}`));
});

test('an export is the same however small its pages are', async () => {
  expect(await world.root.all('export?limit=1')).toEqual(await world.root.all('export?limit=1000'));
});

test("a principal gets a login on root's word only", async () => {
  const app = await newApplication(world.root, 'manage');
  const byApp = (options) =>
    clientOf(app, { tokens: undefined, key: app.key }).segments.load(fresh('Seg'), () => file, options);
  await expect(byApp({ samePeople: true })).rejects.toMatchObject({ code: 'forbidden' });
  await expect(byApp({ logins: { rep: 'admin-Root' } })).rejects.toMatchObject({ code: 'forbidden' });
  await byApp();
  await expect(load(world.root, fresh('Seg'), file, { logins: { rpe: 'admin-Root' } })).rejects.toThrow(
    'no principal of that spelling',
  );
  for (const options of [{ samePeople: true }, { logins: { rep: world.rep.user.subject } }]) {
    const copy = fresh('Seg');
    await load(world.root, copy, file, options);
    expect(await world.rep.in(copy).may('update', 'a/1')).toBe(true);
  }
});

/** The file with its checks made anew, as docs/tenants.md describes them. */
function resealed(change) {
  let check = '';
  return change(file.map((text) => JSON.parse(text))).map(({ check: _, ...line }) => {
    check = createHash('sha256')
      .update(check + JSON.stringify(line))
      .digest('hex')
      .slice(0, 16);
    return `${JSON.stringify({ ...line, check })}\n`;
  });
}

test.each([
  ['was cut short', () => file.slice(0, -1), () => `Line ${file.length} .*cut short`],
  ['was cut within a line', () => [...file.slice(0, 7), file[7].slice(0, 40)], () => 'Line 8 .*cut short'],
  ['lost a line', () => file.toSpliced(4, 1), () => 'Line 5 .*missing'],
  ['was altered', () => file.with(3, file[3].replace('basic', 'deep')), () => 'Line 4 .*altered'],
  ['goes on after its end', () => [...file, file[3]], () => `Line ${file.length + 1} .*after the end`],
  ['is something else', () => ['{"name":"x"}\n'], () => 'Line 1 .*not the header'],
  ['is empty', () => [], () => 'empty'],
  ['is UTF-16', () => [Buffer.from(file.join(''), 'utf16le')], () => 'Line 1 .*UTF-8'],
  [
    'is of a later version',
    () => resealed((lines) => lines.with(0, { ...lines[0], version: 99 })),
    () => 'Line 1 .*version 99',
  ],
  [
    'has an unknown field',
    () => resealed((lines) => lines.with(20, { ...lines[20], denies: ['rep'] })),
    () => 'Line 21 .*denies is not known',
  ],
  [
    'has an unknown level',
    () => resealed((lines) => lines.with(5, { ...lines[5], security: { ...lines[5].security, update: 'all' } })),
    () => 'Line 6 .*security.update',
  ],
])('a file that %s is refused with its line and cause, and nothing is written', async (_, damaged, message) => {
  const calls = await stack.callsDuring(() =>
    expect(load(world.root, fresh('Seg'), damaged())).rejects.toThrow(new RegExp(message())),
  );
  expect(calls.filter(({ operation }) => operation === 'TransactWriteItems')).toEqual([]);
});

test('a byte-order mark, Windows line ends and blank lines do no harm', async () => {
  const bytes = Buffer.from(`\ufeff${file.join('').replaceAll('\n', '\r\n\r\n')}`);
  const chunks = range(Math.ceil(bytes.length / 7)).map((index) => bytes.subarray(7 * index, 7 * index + 7));
  expect(await load(world.root, fresh('Seg'), chunks, { dryRun: true })).toEqual({ lines: file.length - 2 });
});

test('a load that is killed at any step leaves the segment shut, and finishes when it is run again', async () => {
  const { root } = world;
  const contentOf = async (name) =>
    (await root.in(name).all('export?limit=1000'))
      .filter(({ target }) => target !== 'segment')
      .map(({ subject, ...line }) => JSON.parse(JSON.stringify(line).replaceAll(name, '').replaceAll(world.name, '')));
  const expected = await contentOf(world.name);
  let kills = 0;
  for (let writes = 0; writes >= kills; ) {
    const copy = root.in(fresh('Seg'));
    [writes, kills] = [0, kills + 1];
    stack.interceptWith(async (call, pass) => {
      const answer = await pass();
      if (call.operation === 'TransactWriteItems' && ++writes === kills) await stack.functions.recovery.stop();
      return answer;
    });
    await load(root, copy.segment, file).catch(() => {});
    stack.interceptWith();
    const { load: progress, disabled } = await copy.get('');
    expect(disabled).toBe(!!progress);
    if (progress) {
      const { id } = await root.lastChange(`segments/${copy.segment}`, '/changes');
      expect([
        await copy.outcome('PATCH', '', { disabled: false }),
        await copy.outcome('POST', 'groups', { name: 'New' }),
        await copy.outcome('POST', `/changes/${id}/undo`, {}),
        await copy.outcome('GET', 'export'),
      ]).toEqual(Array(4).fill('409 conflict'));
      await expect(
        load(
          root,
          copy.segment,
          resealed((lines) => lines.with(0, { ...lines[0], exportedAt: '' })),
        ),
      ).rejects.toMatchObject({ code: 'conflict' });
    }
    await load(root, copy.segment, file);
    expect(await contentOf(copy.segment)).toEqual(expected);
  }
  expect(kills).toBeGreaterThan(6);
});

test('load refuses a segment that it did not begin, and an erased name is for root and its own export only', async () => {
  const [other, app] = [await newSegment(stack.url), await newApplication(world.root, 'manage')];
  const own = await exportOf(other.root);
  await expect(load(world.root, other.name, own)).rejects.toMatchObject({ code: 'already_exists' });
  await erase(other.root);
  await expect(load(world.root, other.name, file)).rejects.toMatchObject({ code: 'already_exists' });
  await expect(clientOf(app, { key: app.key }).segments.load(other.name, () => own)).rejects.toMatchObject({
    code: 'already_exists',
  });
  await load(world.root, other.name.toUpperCase(), own);
  expect(await other.root.get('')).toMatchObject({ name: other.name, disabled: false });
});

test('a name that the new administrator needs is refused, and a change during an export is reported', async () => {
  const [other, copy] = [await newSegment(stack.url), fresh('Seg')];
  let disturbed = false;
  const lines = [];
  for await (const line of clientOf(other.root).segments.export(other.name, {
    onDisturbed() {
      disturbed = true;
    },
  })) {
    if (lines.push(line) === 1) await other.admin.post('users', { name: `admin-${copy}`, external: true });
  }
  expect(disturbed).toBe(true);
  await expect(load(other.root, copy, lines)).rejects.toThrow('needs for its administrator');
});

/** An export in pages of one line, with `disturb` run after the line of the object at `path`. Returns its loaded copy. */
async function loadedAfter({ root, name }, path, disturb) {
  const lines = [];
  for (let page; !page || page.cursor; lines.push(...page.items)) {
    page = await root.get(`export?limit=1${page ? `&cursor=${page.cursor}` : ''}`);
    if (page.items[0]?.path === path) await disturb();
  }
  const copy = root.in(fresh('Seg'));
  await copy.post('load', { from: name, fingerprint: 'f'.repeat(16), start: 0, total: lines.length, lines });
  return copy;
}

test('a home comes once, whether its user is deleted or brought back during the export', async () => {
  const other = await newSegment(stack.url, { people: { ann: {} } });
  for (const path of ['homes/ann/notes/1', 'tickets/1']) await other.ann.make(path);
  const undoDeletion = async (api) => api.post(`changes/${(await api.lastChange('users/ann')).id}/undo`);
  const deleted = await loadedAfter(other, 'tickets/1', () => other.admin.delete('users/ann'));
  await undoDeletion(deleted);
  const back = await loadedAfter(other, 'tickets/1', () => undoDeletion(other.admin));
  for (const copy of [deleted, back]) expect(await copy.may('update', 'homes/ann/notes/1', 'ann')).toBe(true);
});

test('an object that gets its first child during the export is loaded with it', async () => {
  const other = await newSegment(stack.url);
  for (const path of ['docs/a', 'docs/b']) await other.admin.make(path);
  const copy = await loadedAfter(other, 'docs/a', () => other.admin.make('docs/a/notes/1'));
  expect(pathsOf(await copy.all('export?limit=1000'))).toContain('docs/a/notes/1');
});

test.each([
  [{ activeUntil: '9999-12-31T23:59:59-05:00' }, '400 invalid_request'],
  [{ groups: ['Sales'], groupsUntil: { Sales: '9999-12-31T23:59:59-05:00' } }, '400 invalid_request'],
  [{ email: 'made-up@example.com', contact: { text: 'a'.repeat(65_520) } }, '422 limit_exceeded'],
])('a user whom no load would take back is refused (%#)', async (fields, outcome) => {
  expect(await world.admin.outcome('POST', 'users', { name: fresh('idp'), external: true, ...fields })).toBe(outcome);
});
