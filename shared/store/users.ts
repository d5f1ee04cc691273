import { answersTo, fold, userOf } from '../model/names.ts';
import type { Member } from '../model/owner-sets.ts';
import type { Tracked } from './history.ts';
import { byName, COPIES, keys, partitions } from './keys.ts';
import type { Link } from './objects.ts';
import type { Reader } from './reader.ts';
import { type Range, type Row, readRows } from './rows.ts';
import { putRealmName } from './segments.ts';
import type { Stored } from './table.ts';
import type { Basis, Transaction } from './transaction.ts';

/** A principal. Its record outlives it, to keep the name for the same subject and to allow an undo. */
export interface User extends Member, Tracked {
  subject: string;
  subjectUid: string;
  label?: string;
  activeUntil?: string;
  /** The person has been erased, and no undo brings them back. */
  erased?: true;
  contact: Link;
  delegate: boolean;
  disabled: boolean;
  deleted: boolean;
  createdAt: number;
  /** Whether root created it. Not known for the oldest records. */
  byRoot?: boolean;
}

export interface Role {
  segment: string;
  principal: string;
  contact: string;
  disabled: boolean;
  activeUntil?: string;
}

/** How many principals a subject has in one segment. */
export interface Seats {
  count: number;
}

export function getUser(reader: Reader, segment: string, name: string): Promise<Stored<User> | undefined> {
  return reader.get(keys.user(segment, name, reader.copy));
}

/** For a name that a caller gave. */
export async function findUser(reader: Reader, segment: string, name: string): Promise<Stored<User> | undefined> {
  const user = await getUser(reader, segment, name);
  return user && answersTo(user, name) ? user : undefined;
}

export function readUsers(segment: string, range: Range = {}): AsyncGenerator<Row<User>> {
  return readRows<User>(partitions.users(segment), range);
}

export function putUser(tx: Transaction, segment: string, user: User, before: Stored<User> | undefined): Stored<User> {
  const { name, subject, deleted, external } = user;
  const listed = byName(partitions.users(segment), name);
  const role = keys.role(subject, segment, name);
  if (deleted) {
    tx.deleteRow(listed);
    tx.deleteRow(role);
  } else {
    tx.putRow(listed, user);
    tx.putRow(role, {
      segment,
      principal: name,
      contact: user.contact.path,
      disabled: user.disabled,
      activeUntil: user.activeUntil,
    } satisfies Role);
  }
  if (before?.deleted !== deleted) {
    putRealmName(tx, segment, { name, kind: 'login', subject, deleted, external }, !before);
    putRealmName(tx, segment, { name: userOf(name), kind: 'user', subject, deleted, external }, !before);
  }
  return tx.putCopies((copy) => keys.user(segment, name, copy), user, before);
}

export function readRoles(subject: string, range: Range): AsyncGenerator<Row<Role>> {
  return readRows<Role>(partitions.roles(subject), range);
}

export function readRolesIn(subject: string, segment: string): AsyncGenerator<Row<Role>> {
  return readRoles(subject, { under: fold(segment) });
}

export function getSeats(reader: Reader, subject: string, segment: string): Promise<Stored<Seats> | undefined> {
  return reader.get(keys.seats(subject, segment, reader.copy));
}

export function putSeats(tx: Transaction, subject: string, segment: string, count: number, basis: Basis): void {
  tx.putCopies((copy) => keys.seats(subject, segment, copy), { count } satisfies Seats, basis);
}

/** Removes every trace of a principal. Its subject's counts are the caller's to mend. */
export function removeUser(tx: Transaction, segment: string, user: Stored<User>): void {
  tx.deleteCopies((copy) => keys.user(segment, user.name, copy), user);
  tx.deleteRow(keys.role(user.subject, segment, user.name));
  for (let copy = 0; copy < COPIES; copy++) tx.deleteRow(keys.seats(user.subject, segment, copy));
}
