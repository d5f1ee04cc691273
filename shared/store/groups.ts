import type { Group } from '../model/groups.ts';
import { putNode } from './graph.ts';
import type { Tracked } from './history.ts';
import { byName, partitions } from './keys.ts';
import type { Reader } from './reader.ts';
import type { Realm } from './realm.ts';
import { type Range, type Row, readRows } from './rows.ts';
import { putRealmName, putSegment } from './segments.ts';
import type { Stored } from './table.ts';
import type { Transaction } from './transaction.ts';

export interface GroupRecord extends Group, Tracked {
  description: string;
  label?: string;
  createdAt: number;
}

export function getGroup(reader: Reader, segment: string, name: string): Promise<Stored<GroupRecord> | undefined> {
  return reader.get(byName(partitions.groups(segment), name));
}

export function readGroups(segment: string, range: Range): AsyncGenerator<Row<GroupRecord>> {
  return readRows<GroupRecord>(partitions.groups(segment), range);
}

/** A change to the graph also rewrites the header, so that two of them can never pass each other. */
export function putGroup(
  tx: Transaction,
  realm: Realm,
  group: GroupRecord,
  before: Stored<GroupRecord> | undefined,
): Realm {
  const { name } = realm.segment;
  tx.put(byName(partitions.groups(name), group.name), group, before);
  if (before?.deleted !== group.deleted) {
    putRealmName(tx, name, { name: group.name, kind: 'group', deleted: group.deleted }, !before);
  }
  const next = putNode(tx, realm.segment, realm.graph, before, group);
  return next
    ? { ...realm, segment: putSegment(tx, { ...realm.segment, graph: next.stamp }, realm.segment), graph: next.graph }
    : realm;
}
