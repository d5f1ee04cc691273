// Reads the whole table, and holds its copies and index rows against their records.
import assert from 'node:assert/strict';
import { paginateScan } from '@aws-sdk/client-dynamodb';
import { COPIES } from '../../shared/store/keys.ts';
import { securityOf } from '../../shared/store/object-index.ts';

const plain = (value) => JSON.parse(JSON.stringify(value));

function auditCopies(items) {
  const copies = items.filter(
    ({ pk, data }) => /^(user|segment|login|seats)\/.*\/\d$/.test(pk) && !(pk.startsWith('segment/') && data.erased),
  );
  for (const [name, set] of Map.groupBy(copies, ({ pk }) => pk.slice(0, -2)))
    assert.deepEqual(
      set.map(({ data }) => data),
      Array(COPIES).fill(set[0].data),
      `The copies of ${name} differ`,
    );
}

function auditIndex(items) {
  const at = (pk, sk) => `${pk} ${sk}`;
  const wholes = new Map(items.filter(({ sk }) => sk === 'whole').map(({ pk, data }) => [pk, data]));
  const expected = new Map();
  for (const { pk, data: head } of items.filter(({ sk }) => sk === 'head')) {
    assert.deepEqual(
      [wholes.get(pk)?.uid, wholes.get(pk)?.security],
      [head.uid, head.security],
      `${pk} differs from its head`,
    );
    const [segment, [collection, id], { security, parentUid }] = [
      pk.split('/')[1],
      head.path.split('/').slice(-2),
      head,
    ];
    expected.set(at(`children/${segment}/${parentUid}`, `${collection}/${id}`), security);
    for (const owner of [security.owningUser, ...security.owningGroups, ...(security.readers ?? [])])
      expected.set(at(`owned/${segment}/${parentUid}/${collection}/${owner.toLowerCase()}`, id), security);
  }
  const rows = items.filter(({ pk, expires }) => /^(children|owned)\//.test(pk) && !expires);
  const actual = new Map(rows.map(({ pk, sk, data }) => [at(pk, sk), plain(securityOf(data))]));
  for (const key of new Set([...expected.keys(), ...actual.keys()]))
    assert.deepEqual(actual.get(key), expected.get(key), `The index row ${key} differs from its object`);
}

/** Returns how many items it has read. */
export async function audit({ dynamodb, table }, erased) {
  const items = [];
  for await (const { Items } of paginateScan({ client: dynamodb }, { TableName: table, ConsistentRead: true }))
    for (const { pk, sk, data, expires } of Items)
      items.push({ pk: pk.S, sk: sk.S, data: data && JSON.parse(data.S), expires });
  auditCopies(items);
  auditIndex(items);
  const left = items
    .filter(({ pk, expires }) => pk.split('/')[1] === erased.toLowerCase() && !expires)
    .map(({ pk }) => pk);
  assert.deepEqual(left, [`segment/${erased.toLowerCase()}/0`], 'An erased segment leaves only its name');
  return items.length;
}
