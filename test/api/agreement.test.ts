import { PGlite } from '@electric-sql/pglite';
import { afterAll, expect, test } from 'vitest';
import { build } from '../support/build-world.ts';
import { pathsOf } from '../support/client.ts';
import { directTo } from '../support/direct.ts';
import { naiveModel } from '../support/naive.ts';
import { hasRelease, releaseBuild } from '../support/release.ts';
import { segmentOf } from '../support/sdk.ts';
import { shared } from '../support/stacks.ts';
import {
  actionsIn,
  anyRuledWorld,
  anyWorld,
  checksOf,
  collectionsOf,
  inlineOf,
  inside,
  namesIn,
  parentOf,
  sample,
  USERS,
} from '../support/worlds.ts';

const database = new PGlite();
afterAll(() => database.close());

async function checksAgree(world, naive, { admin, ...built }, name) {
  const checks = checksOf(world);
  const expected = checks.map(({ action, object }) => ({ allowed: naive.may(name, action, object) }));
  const inline = checks.map(({ action, object }) => ({ action, object: inlineOf(world, object) }));
  expect((await admin.post('checks', { principal: name, checks })).results).toEqual(expected);
  expect((await admin.post('checks', { principal: name, checks: inline })).results).toEqual(expected);
  if (naive.owners(name, 'private').length)
    expect((await built[name].post('checks', { checks })).results).toEqual(expected);
  else expect(await built[name].outcome('POST', 'checks', { checks })).toBe('403 no_role');
}

async function directAgrees(world, naive, direct, admin, principal) {
  const [segment, checks] = [direct.segment(admin.segment), checksOf(world)];
  const expected = checks.map(({ action, object }) => naive.may(principal, action, object));
  expect(await segment.mayEach(checks, { principal })).toEqual(expected);
  const inline = checks.map(({ action, object }) => ({ action, object: inlineOf(world, object) }));
  expect(await segment.mayEach(inline, { principal })).toEqual(expected);
  expect((await segment.scope({ principal })).data).toEqual(await admin.get(`scope?version=2&principal=${principal}`));
}

async function pathsAgree(world, naive, admin, name) {
  for (const collection of collectionsOf(world))
    for (const action of actionsIn(world, collection))
      expect(pathsOf(await admin.all(`paths/${collection}?limit=2&action=${action}&principal=${name}`))).toEqual(
        inside(world, collection).filter((path) => naive.may(name, action, path)),
      );
}

async function listsAgree(world, naive, api) {
  for (const collection of collectionsOf(world)) {
    if (!naive.may(api.name, 'browse', parentOf(`${collection}/x`))) {
      expect(await api.outcome('GET', `objects/${collection}`)).toBe('404 not_found');
      continue;
    }
    for (const action of actionsIn(world, collection)) {
      const items = await api.all(`objects/${collection}?limit=2&action=${action}`);
      expect(pathsOf(items), `${api.name} ${action}`).toEqual(
        inside(world, collection).filter((path) => ['browse', action].every((each) => naive.may(api.name, each, path))),
      );
      for (const item of items) {
        expect(!item.hiddenFields).toBe(naive.mayField(api.name, namesIn(collection).at(-1), 'margin', 'browse'));
        for (const [other, allowed] of Object.entries(item.can))
          expect(allowed).toBe(naive.may(api.name, other, item.path));
      }
    }
  }
}

async function scopeAgrees(world, naive, admin, name) {
  const scope = await segmentOf(admin).scope({ principal: name });
  for (const level of ['private', 'basic', 'deep']) expect(scope.data[level]).toEqual(naive.owners(name, level));
  for (const { action, object } of checksOf(world)) {
    const local = scope.may(action, inlineOf(world, object), { collection: namesIn(object), readers: true });
    expect(local, `${name} ${action} ${object}`).toBe(naive.may(name, action, object));
  }
  for (const collection of collectionsOf(world)) {
    const above = parentOf(`${collection}/x`);
    const paths = inside(world, collection);
    for (const action of actionsIn(world, collection)) {
      const { text, values } = scope.postgres({
        action,
        collection: namesIn(collection),
        ...(above && { parent: inlineOf(world, above) }),
        columns: {
          owningSegment: false,
          owningUser: 'owningUser',
          owningGroups: 'owningGroups',
          readers: 'readers',
          update: 'update',
          delete: 'delete',
        },
        firstParameter: 2,
      });
      const { rows } = await database.query(
        `SELECT path FROM json_to_recordset($1) AS t(path text, "owningUser" text, "owningGroups" text[], readers text[], "update" text, "delete" text) WHERE ${text}`,
        [paths.map((path) => ({ path, ...world.objects[path] })), ...values],
      );
      expect(pathsOf(rows), `${name} ${action}`).toEqual(paths.filter((path) => naive.may(name, action, path)));
    }
  }
}

/** It knows no policy, so it gets no scope where there is one. It knows no readers either, and may deny too much. */
async function releasedSdkAllowsNoMore(world, naive, admin, name) {
  const { RealmgateClient } = await import(`${releaseBuild()}/client.js`);
  const segment = new RealmgateClient({ url: admin.url, tokens: admin.tokens }).segment(admin.segment);
  if (Object.keys(world.collections ?? {}).length)
    return expect(segment.scope({ principal: name })).rejects.toMatchObject({ code: 'conflict', message: /upgrade/i });
  const scope = await segment.scope({ principal: name });
  for (const { action, object } of checksOf(world))
    if (scope.may(action, inlineOf(world, object))) expect(naive.may(name, action, object)).toBe(true);
}

const ruled = await sample(anyRuledWorld, 15, 8);
const worlds = [...(await sample(anyWorld, 5, 4)), { ...ruled[0], collections: {} }, ...ruled.slice(1)];

test.each(worlds.map((world, index) => [index, world]))(
  'check, direct, lists, who, scope and the SQL filter agree with a naive reading of the model in random world %i',
  async (_, world) => {
    const built = await build(shared.url, world);
    const [naive, direct] = [naiveModel(world), await directTo(shared)];
    for (const name of USERS) {
      await checksAgree(world, naive, built, name);
      if (naive.owners(name, 'private').length) await listsAgree(world, naive, built[name]);
      await directAgrees(world, naive, direct, built.admin, name);
      await pathsAgree(world, naive, built.admin, name);
      await scopeAgrees(world, naive, built.admin, name);
      if (hasRelease) await releasedSdkAllowsNoMore(world, naive, built.admin, name);
    }
    for (const { action, object } of checksOf(world)) {
      const who = (await built.admin.all(`who/${object}?action=${action}&limit=4`)).map((row) => row.principal);
      expect(
        who.filter((name) => name !== built.admin.name),
        `${action} ${object}`,
      ).toEqual(USERS.filter((name) => naive.may(name, action, object)));
    }
  },
);
