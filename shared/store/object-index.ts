import { isDeepStrictEqual } from 'node:util';
import { isBuiltIn } from '../model/groups.ts';
import { type Folded, fold, isPersonalGroup, isUserName } from '../model/names.ts';
import { collectionOf, idOf } from '../model/paths.ts';
import { audienceOf, LEVELS, ownersOf, type Security, withReaders } from '../model/security.ts';
import { type Key, partitions } from './keys.ts';
import { queryRows, type Range, type Row, readRows } from './rows.ts';
import { inDays, type Transaction } from './transaction.ts';

/** An index row. It is small because a page may pass over thousands of them, and is never the last word on access. */
export interface Entry {
  /** The security: three digits for the levels, then the owners, joined by "/". */
  s: string;
  /** The readers, if there are any. */
  r?: string[];
  /** In the row under the parent only: the object's uid and its assignee's. */
  u?: string;
  a?: string;
}

/** What the index needs to know of an object. */
export interface Indexed {
  path: string;
  uid: string;
  parentUid: string;
  security: Security;
  /** The uid of the contact that it is assigned to. */
  assignee?: string;
}

function pack(security: Security): Entry {
  const levels = [security.browse, security.update, security.delete].map((level) => LEVELS.indexOf(level));
  return { s: [levels.join(''), ...ownersOf(security)].join('/'), r: security.readers };
}

export function securityOf({ s, r }: Entry): Security {
  const [, owningUser = '', ...owningGroups] = s.split('/');
  const level = (index: number): Security['browse'] => LEVELS[Number(s[index])] ?? 'none';
  return { owningUser, owningGroups, ...withReaders(r), browse: level(0), update: level(1), delete: level(2) };
}

function childKey(segment: string, { path, parentUid }: Indexed): Key {
  return { pk: partitions.children(segment, parentUid), sk: `${collectionOf(path)}/${idOf(path)}` };
}

function ownedKey(segment: string, { path, parentUid }: Indexed, owner: string): Key {
  return { pk: partitions.owned(segment, parentUid, collectionOf(path), owner), sk: idOf(path) };
}

/** With the uid, cleaning up after a deleted object cannot hit the row of its successor. */
function assignedKey(segment: string, { path, uid }: Indexed, assignee: string): Key {
  return { pk: partitions.assigned(segment, assignee), sk: `${collectionOf(path)}/${path}\u001f${uid}` };
}

/**
 * A mark says that a group owns, or once owned, something in a collection, which spares a caller with thousands of
 * groups a query for each. A caller has few owners of the other kinds, so those go without.
 */
export function isMarked(owner: string): boolean {
  return !isUserName(owner) && !isPersonalGroup(owner) && !isBuiltIn(owner);
}

export async function indexObject(
  tx: Transaction,
  segment: string,
  head: Indexed,
  before: Indexed | undefined,
): Promise<void> {
  const entry = pack(head.security);
  const sameSecurity = before !== undefined && isDeepStrictEqual(pack(before.security), entry);
  if (before?.assignee !== head.assignee) {
    if (before?.assignee) tx.deleteRow(assignedKey(segment, before, before.assignee));
    if (head.assignee) tx.putRow(assignedKey(segment, head, head.assignee), { path: head.path, uid: head.uid });
  } else if (sameSecurity) return;
  tx.putRow(childKey(segment, head), { ...entry, u: head.uid, a: head.assignee } satisfies Entry);
  if (sameSecurity) return;

  // A reader gets a row like an owner's: whoever is in a group also has it in their basic and deep sets.
  // A former owner's row lingers. A listing reads its owners one after another, and would otherwise miss an object
  // that moves from an owner it has yet to read to one that it has read.
  const formerOwners = before ? audienceOf(before.security) : [];
  for (const owner of formerOwners) tx.putRow(ownedKey(segment, head, owner), entry, inDays(1));
  for (const owner of audienceOf(head.security)) tx.putRow(ownedKey(segment, head, owner), entry);

  const newGroups = audienceOf(head.security).filter((group) => isMarked(group) && !formerOwners.includes(group));
  await Promise.all(
    newGroups.map(async (group) => {
      const mark = { pk: partitions.marks(segment, head.parentUid), sk: `${collectionOf(head.path)}/${fold(group)}` };
      if (!(await tx.reader.get(mark))) tx.putHint(mark);
    }),
  );
}

export function ownedKeys(segment: string, head: Indexed): Key[] {
  return audienceOf(head.security).map((owner) => ownedKey(segment, head, owner));
}

/** The row under the parent comes last, for it is the one through which the others are found. */
export function indexKeys(segment: string, head: Indexed): Key[] {
  const assigned = head.assignee ? [assignedKey(segment, head, head.assignee)] : [];
  return [...ownedKeys(segment, head), ...assigned, childKey(segment, head)];
}

export function unindexObject(tx: Transaction, segment: string, head: Indexed): void {
  for (const key of indexKeys(segment, head)) tx.deleteRow(key);
}

export async function markedGroups(segment: string, parentUid: string, collection: string): Promise<Set<Folded>> {
  const groups = new Set<Folded>();
  for await (const { position } of readRows(partitions.marks(segment, parentUid), {
    under: collection,
    first: 5000,
  })) {
    groups.add(position as Folded);
  }
  return groups;
}

/** Removes some of the marks under a deleted parent. */
export async function removeMarks(tx: Transaction, segment: string, parentUid: string): Promise<void> {
  const pk = partitions.marks(segment, parentUid);
  for (const { position } of (await queryRows(pk, { first: 50 })).rows) tx.deleteRow({ pk, sk: position });
}

/** Positions are `<collection>/<id>`, or the id alone for a range under one collection. */
export function readChildren(segment: string, parentUid: string, range: Range): AsyncGenerator<Row<Entry>> {
  return readRows<Entry>(partitions.children(segment, parentUid), range);
}

export async function firstChild(segment: string, parentUid: string, after?: string): Promise<Row<Entry> | undefined> {
  return (await queryRows<Entry>(partitions.children(segment, parentUid), { after, first: 1 })).rows[0];
}

/** The names of the collections under a parent that hold anything, at one small query each. */
export async function* readCollections(segment: string, parentUid: string, after?: string): AsyncGenerator<string> {
  // No id sorts after 129 of the last code point, for an id has at most 128.
  const past = (collection: string): string => `${collection}/${'\u{10ffff}'.repeat(129)}`;
  for (let row = await firstChild(segment, parentUid, after && past(after)); row; ) {
    const collection = collectionOf(row.position);
    yield collection;
    row = await firstChild(segment, parentUid, past(collection));
  }
}

export function readAssigned(
  segment: string,
  contactUid: string,
  collection: string | undefined,
  range: Range,
): AsyncGenerator<Row<{ path: string; uid: string }>> {
  return readRows(partitions.assigned(segment, contactUid), { ...range, under: collection });
}
