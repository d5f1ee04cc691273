import { ancestry, SEGMENT_PATH } from '../model/paths.ts';
import type { Security } from '../model/security.ts';
import type { Tracked } from './history.ts';
import { keys } from './keys.ts';
import { type Indexed, indexObject, unindexObject } from './object-index.ts';
import type { Reader } from './reader.ts';
import type { Segment } from './segments.ts';
import type { Stored } from './table.ts';
import type { Basis, Transaction } from './transaction.ts';

/** A reference. The uid keeps it from pointing at a later object of the same path. */
export interface Link {
  path: string;
  uid: string;
}

/** An object, or the segment as the parent of top-level objects. */
export interface Node extends Link {
  security: Security;
}

/** What a decision reads of an object. */
export interface Head extends Indexed, Tracked {
  /** `attributes.name`, for references to show. */
  label: string | null;
  /** Set with the first child and never cleared. Deleting an object without it leaves nothing to clean up. */
  hasChildren: boolean;
  /** The home of a deleted user: gone for every reader, and kept so that the deletion can be undone. */
  parked?: true;
}

export interface ObjectRecord extends Omit<Head, 'label' | 'assignee'> {
  attributes: unknown;
  refs: Record<string, Link>;
  assignedTo: Link | null;
  trackers: Link[];
  /** What its default security follows from. */
  origin: { kind: 'object' | 'home' | 'contact'; principal: string };
  createdAt: string;
  createdBy: string;
  updatedAt: string;
  updatedBy: string;
}

export const SEGMENT_UID = 'top';
const LABEL_LENGTH = 256;

export function segmentNode(segment: Segment): Node {
  return { path: SEGMENT_PATH, uid: SEGMENT_UID, security: segment.security };
}

export function headOf(object: ObjectRecord): Head {
  const { path, uid, parentUid, security, version, changedAt, hasChildren, parked } = object;
  const name = (object.attributes as { name?: unknown } | null)?.name;
  const label = typeof name === 'string' ? [...name].slice(0, LABEL_LENGTH).join('') : null;
  return {
    path,
    uid,
    parentUid,
    security,
    version,
    changedAt,
    hasChildren,
    parked,
    label,
    assignee: object.assignedTo?.uid,
  };
}

/** May be left over from a deleted parent: see `isChildOf`. */
export function getHead(reader: Reader, segment: string, path: string): Promise<Stored<Head> | undefined> {
  return reader.get(keys.head(segment, path));
}

/** May be left over from a deleted parent: see `isChildOf`. */
export function getObject(reader: Reader, segment: string, path: string): Promise<Stored<ObjectRecord> | undefined> {
  return reader.get(keys.object(segment, path));
}

export function isChildOf<T extends Pick<Head, 'parentUid' | 'parked'>>(
  parentUid: string,
  item: T | undefined,
): item is T {
  return item !== undefined && item.parentUid === parentUid && !item.parked;
}

/** The heads from the top-level ancestor down towards the object, as far as they exist. With `kept`, a kept home does. */
export async function getAncestry(
  reader: Reader,
  segment: string,
  path: string,
  kept = false,
): Promise<Stored<Head>[]> {
  const heads: Stored<Head>[] = [];
  for (const head of await Promise.all(ancestry(path).map((each) => getHead(reader, segment, each)))) {
    if (head?.parentUid !== (heads.at(-1)?.uid ?? SEGMENT_UID) || (head.parked && !kept)) break;
    heads.push(head);
  }
  return heads;
}

/** `replaced` is whatever the path holds: the object's earlier state, something left over, or nothing. */
export async function putObject(
  tx: Transaction,
  segment: string,
  object: ObjectRecord,
  replaced: Stored<ObjectRecord> | undefined,
): Promise<Stored<ObjectRecord>> {
  const head = headOf(object);
  tx.put(keys.head(segment, object.path), head, replaced);
  const indexed = replaced?.uid === object.uid && !replaced.parked ? headOf(replaced) : undefined;
  if (!object.parked) await indexObject(tx, segment, head, indexed);
  else if (indexed) unindexObject(tx, segment, indexed);
  return tx.put(keys.object(segment, object.path), object, replaced);
}

export function removeObject(tx: Transaction, segment: string, head: Stored<Head> | Stored<ObjectRecord>): void {
  tx.delete(keys.head(segment, head.path), head);
  tx.deleteRow(keys.object(segment, head.path));
}

export function requireObjectUnchanged(tx: Transaction, segment: string, path: string, basis: Basis): void {
  tx.requireUnchanged(keys.head(segment, path), basis);
}
