// A page of 100: beside SpiceDB's, with its objects and as paths alone.
import assert from 'node:assert/strict';
import { median, race } from './timing.ts';
import { readers, visibleTo } from './workload.ts';

const requestOf = (realmgate, user) => ({ ...realmgate.as(user), path: 'docs' });
const idsOf = ({ items }) => items.map(({ path }) => path.slice('docs/'.length));

const LISTS = { objects: 'listObjects', paths: 'listPaths' };
/** So long that calls which go out together are sure to overlap. */
const COUNTING_DELAY_MS = 100;

/** Of a warm page: each reader has asked for it once before. */
export async function pageUnits(realmgate, among, list = 'objects') {
  const requests = readers.map((user) => requestOf(realmgate, user));
  for (const request of requests) await realmgate.meter(LISTS[list], request);
  const { runs, roundTrips: calls, ...units } = await realmgate.unitsOf(LISTS[list], [requests[0], ...requests]);
  for (const [index, { answer }] of runs.entries())
    assert.deepEqual(idsOf(answer), visibleTo(readers[index], among).slice(0, 100));
  const waves = [];
  for (const request of requests) waves.push((await realmgate.meter(LISTS[list], request, COUNTING_DELAY_MS)).waves);
  return { ...units, calls, roundTrips: median(waves) };
}

export async function measurePages(realmgate, spicedb) {
  const pages = readers.map((user) => ({ user, visible: visibleTo(user) }));
  const firstHundred = (answer, { visible }) => assert.deepEqual(idsOf(answer), visible.slice(0, 100));
  const each = (ask) =>
    Object.fromEntries(
      Object.entries(LISTS).map(([list, operation]) => [
        list,
        ({ user }) => ask(operation, requestOf(realmgate, user)),
      ]),
    );
  for (const page of pages) page.run = await realmgate.meter('listPaths', requestOf(realmgate, page.user));
  const ours = await race(
    Array(5).fill(pages).flat(),
    { ...each(realmgate.call), pathsFloor: ({ run }) => realmgate.replay(run) },
    (answer, page, name) => name === 'pathsFloor' || firstHundred(answer, page),
  );
  const delayed = (ms) =>
    race(
      pages,
      each(async (operation, request) => (await realmgate.meter(operation, request, ms)).answer),
      firstHundred,
    );
  const theirs = await race(
    pages,
    { spicedb: ({ user }) => spicedb.list(user, 100) },
    (ids, { visible }) => assert.ok(ids.length === 100 && ids.every((id) => visible.includes(id))),
    5,
  );
  for (const { user, visible } of pages) assert.deepEqual([...new Set(await spicedb.list(user))].sort(), visible);
  return { ...ours, ...theirs, throughProxy: await delayed(0), with5MsAdded: await delayed(5) };
}
