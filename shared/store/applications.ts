import type { Access } from '../api/schemas/applications.ts';
import type { Tracked } from './history.ts';
import { byName, keys, partitions } from './keys.ts';
import type { Reader } from './reader.ts';
import { type Range, type Row, readRows } from './rows.ts';
import type { Stored } from './table.ts';
import type { Basis, Transaction } from './transaction.ts';

export interface ApplicationKey {
  id: string;
  /** A key is 256 random bits, so a fast hash is enough. */
  hash: string;
  createdAt: string;
}

/** A back end. Every one of its requests reads this, so a change holds at once. */
export interface Application extends Tracked {
  name: string;
  uid: string;
  description: string;
  access: Access;
  segments: string[] | 'all';
  disabled: boolean;
  keys: ApplicationKey[];
  /** The CloudFormation resource that declares it, if one does. */
  declaredBy?: string;
}

export function getApplication(reader: Reader, name: string): Promise<Stored<Application> | undefined> {
  return reader.get(keys.application(name, reader.copy));
}

export const readApplications = (range: Range): AsyncGenerator<Row<Application>> =>
  readRows<Application>(partitions.applications, range);

export function putApplication(tx: Transaction, application: Application, basis: Basis): Stored<Application> {
  tx.putRow(byName(partitions.applications, application.name), application);
  return tx.putCopies((copy) => keys.application(application.name, copy), application, basis);
}

export function removeApplication(tx: Transaction, application: Stored<Application>): void {
  tx.deleteRow(byName(partitions.applications, application.name));
  tx.deleteCopies((copy) => keys.application(application.name, copy), application);
}
