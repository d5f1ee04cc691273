// A large tenant goes in and out, and one application serves many.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { writeFile } from '../../clients/sdk/export-file.ts';
import { range } from '../support/client.ts';

/** A new segment's own lines, and `count` objects with a history entry each. */
async function* linesOf(empty, count) {
  const [segment, ...rest] = empty;
  const [object, change] = ['object', 'change'].map((type) => rest.findLast((line) => line.type === type));
  yield segment;
  for (const index of range(count)) {
    const [path, uid] = [`docs/${index}`, `uid${index}`];
    yield {
      ...object,
      path,
      uid,
      attributes: { name: `Made-up document ${index}` },
      origin: { ...object.origin, kind: 'object' },
    };
    yield {
      ...change,
      id: change.id.slice(0, 12) + `${index}`.padStart(12, '0'),
      target: `objects/${path}`,
      uid,
      after: object.security,
    };
  }
  yield* rest;
}

async function measureTransfer(realmgate, empty, count) {
  const folder = mkdtempSync(join(tmpdir(), 'realmgate-bench-'));
  try {
    const [made, exported] = ['made', 'exported'].map((name) => join(folder, name));
    await pipeline(
      writeFile('Empty', linesOf(empty, count), () => ({})),
      createWriteStream(made),
    );
    const run = async (...args) =>
      JSON.parse(
        (
          await promisify(execFile)(process.execPath, [
            '--expose-gc',
            join(import.meta.dirname, 'transfer.ts'),
            realmgate.root.token,
            `Of${count}`,
            ...args,
          ])
        ).stdout,
      );
    const [load, exporting] = [await run('load', made), await run('export', exported)];
    assert.ok(statSync(exported).size >= statSync(made).size, 'the export lacks something');
    return { fileMegabytes: statSync(exported).size / 1e6, load, export: exporting };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function measureManySegments(realmgate, count) {
  const { call, root } = realmgate;
  const segments = range(count).map((index) => `Tenant-${index}`);
  for (const segment of segments) {
    await call('createSegment', { ...root, body: { name: segment } });
    await call('createUser', { ...root, segment, body: { name: 'idp|1', external: true } });
  }
  await call('createApplication', { ...root, body: { name: 'bench', access: 'decide', segments } });
  const { key } = await call('createKey', { ...root, name: 'bench' });
  const form = { grant_type: 'client_credentials', client_id: 'bench', client_secret: key };
  const event = {
    ...realmgate.eventFor('getToken', {}),
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: `${new URLSearchParams(form)}`,
  };
  const token = JSON.parse((await realmgate.invoke(event)).body).access_token;
  const requests = segments.map((segment) => ({
    token,
    segment,
    body: { action: 'browse', object: 'homes/idp|1', principal: 'idp|1' },
  }));
  await realmgate.unitsOf('check', requests);
  const { runs, read } = await realmgate.unitsOf('check', [requests[0], ...requests]);
  assert.ok(runs.every(({ answer }) => answer.allowed));
  return { mostRoundTrips: Math.max(...runs.map(({ inputs }) => inputs.length)), readUnits: read };
}

export async function measureTenants(realmgate) {
  await realmgate.call('createSegment', { ...realmgate.root, body: { name: 'Empty' } });
  const { items } = await realmgate.call('exportSegment', { ...realmgate.root, segment: 'Empty' });
  return {
    checkAcross500Segments: await measureManySegments(realmgate, 500),
    objects5000: await measureTransfer(realmgate, items, 5000),
    objects50000: await measureTransfer(realmgate, items, 50_000),
  };
}
