import type { Tracked } from './history.ts';
import { byName, partitions } from './keys.ts';
import type { Login } from './logins.ts';
import type { Reader } from './reader.ts';
import { type Range, type Row, readRows } from './rows.ts';
import type { Stored } from './table.ts';
import type { Basis, Transaction } from './transaction.ts';

export interface Subject extends Tracked {
  name: string;
  /** Tells this person from a later subject of the same name. */
  uid: string;
  description: string;
  /** Kept here so that one condition on this record guards the rules that span logins and principals. */
  logins: Pick<Login, 'name' | 'managedBy' | 'knownTo' | 'root'>[];
  principals: number;
  /** The segment that it was made for, where that is all there is to it. It goes when that segment is erased. */
  madeFor?: string;
  createdAt: number;
}

export const getSubject = (reader: Reader, name: string): Promise<Stored<Subject> | undefined> =>
  reader.get(byName(partitions.subjects, name));
export const readSubjects = (range: Range): AsyncGenerator<Row<Subject>> =>
  readRows<Subject>(partitions.subjects, range);

export function putSubject(tx: Transaction, subject: Subject, basis: Basis): Stored<Subject> {
  return tx.put(byName(partitions.subjects, subject.name), subject, basis);
}

export function removeSubject(tx: Transaction, subject: Stored<Subject>): void {
  tx.delete(byName(partitions.subjects, subject.name), subject);
}
