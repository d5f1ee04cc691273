import type { RealmEntry } from '../api/schemas/identity.ts';
import type { Security } from '../model/security.ts';
import type { Tracked } from './history.ts';
import { byName, keys, partitions } from './keys.ts';
import { requireKnownFormat } from './meta.ts';
import type { Reader } from './reader.ts';
import { type Range, type Row, readRows } from './rows.ts';
import type { Stored } from './table.ts';
import type { Basis, Transaction } from './transaction.ts';

export interface GraphStamp {
  version: number;
  /** The XOR of a hash of each group in the graph. */
  digest: string;
}

/** The header that every request in a segment reads. */
export interface Segment extends Tracked {
  name: string;
  /** The format that this segment needs. An instance that is already warm learns of a newer one here. */
  format: number;
  security: Security;
  basicIncludesSubgroups: boolean;
  adminsCreateLogins: boolean;
  disabled: boolean;
  createdAt: number;
  graph: GraphStamp;
  /** The digest of its policy, unless that is empty. */
  policy?: string;
  /** While this is set, the segment is disabled and takes no other write. */
  busy?: { with: 'load' } | { with: 'erasure'; job: string };
  /** The fingerprint of the export that it was, or is being, loaded from. */
  loadedFrom?: string;
}

/** All that is left of an erased segment. Customers' rows carry the name, so it stays taken. */
export interface Tombstone {
  name: string;
  format: number;
  erased: true;
}

export async function getSegment(reader: Reader, name: string): Promise<Stored<Segment> | undefined> {
  const segment = await reader.get<Segment | Tombstone>(keys.segment(name, reader.copy));
  if (segment) requireKnownFormat(segment);
  return segment && 'erased' in segment ? undefined : segment;
}

export async function getTombstone(reader: Reader, name: string): Promise<Stored<Tombstone> | undefined> {
  const found = await reader.get<Segment | Tombstone>(keys.segment(name, 0));
  return found && 'erased' in found ? found : undefined;
}

export function putTombstone(tx: Transaction, segment: Stored<Segment>): void {
  const { name, format } = segment;
  tx.deleteRow(byName(partitions.segments, name));
  tx.deleteRow(keys.loadProgress(name));
  tx.deleteCopies((copy) => keys.segment(name, copy), segment);
  tx.put(keys.segment(name, 0), { name, format, erased: true } satisfies Tombstone, segment);
}

export function requireSegmentUnchanged(tx: Transaction, segment: Stored<Segment>): void {
  tx.requireUnchanged(keys.segment(segment.name, 0), segment);
}

/** How many lines of an export have been written. Each transaction of a load moves it, so a line is written once. */
export interface LoadProgress {
  loaded: number;
}

export function getLoadProgress(reader: Reader, segment: string): Promise<Stored<LoadProgress> | undefined> {
  return reader.get(keys.loadProgress(segment));
}

export function putLoadProgress(tx: Transaction, segment: string, loaded: number | undefined, basis: Basis): void {
  if (loaded !== undefined) tx.put(keys.loadProgress(segment), { loaded } satisfies LoadProgress, basis);
  else if (basis) tx.delete(keys.loadProgress(segment), basis);
}

export const readSegments = (range: Range): AsyncGenerator<Row<Segment>> =>
  readRows<Segment>(partitions.segments, range);

export function putSegment(tx: Transaction, segment: Segment, basis: Basis): Stored<Segment> {
  tx.putRow(byName(partitions.segments, segment.name), segment);
  return tx.putCopies((copy) => keys.segment(segment.name, copy), segment, basis);
}

/** A name that has been given out in a realm. It stays when its bearer is deleted. */
export interface RealmName extends RealmEntry {
  deleted: boolean;
  external?: true;
}

export function getRealmName(reader: Reader, segment: string, name: string): Promise<RealmName | undefined> {
  return reader.get<RealmName>(byName(partitions.names(segment), name));
}

export function readRealmNames(segment: string, range: Range): AsyncGenerator<Row<RealmName>> {
  return readRows<RealmName>(partitions.names(segment), range);
}

/** A new name is written on condition that it is free, which is what keeps principals and groups apart. */
export function putRealmName(tx: Transaction, segment: string, entry: RealmName, isNew: boolean): void {
  const key = byName(partitions.names(segment), entry.name);
  if (isNew) tx.put(key, entry, undefined);
  else tx.putRow(key, entry);
}
