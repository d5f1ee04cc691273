import type { Tracked } from './history.ts';
import { byName, keys, partitions } from './keys.ts';
import type { Reader } from './reader.ts';
import { type Range, type Row, readRows } from './rows.ts';
import type { Stored } from './table.ts';
import { type Basis, inDays, type Transaction } from './transaction.ts';

export interface Login extends Tracked {
  name: string;
  uid: string;
  subject: string;
  /** The Cognito user that it is bound to. Null until it has been given a password or an invitation. */
  sub: string | null;
  /** Its Cognito user was there before, so it is not ours to delete. */
  adopted: boolean;
  email: string | null;
  disabled: boolean;
  root: boolean;
  managedBy: string;
  /** Segments that managed it earlier, for as long as it has the credentials that they may know. */
  knownTo?: string[];
  /** In seconds since 1970: tokens from a sign-in before this are refused. */
  tokensFrom: number;
}

/** A lock on a login's name while its Cognito user is being made or removed. */
export interface Claim {
  holder: string;
  manager: string;
  at: number;
  /** Whether a Cognito user of this name can only be left over from our own unfinished work. */
  ours: boolean;
}

type Found<T> = Promise<Stored<T> | undefined>;

export const getLogin = (reader: Reader, name: string): Found<Login> => reader.get(keys.login(name, reader.copy));
export const readLogins = (range: Range): AsyncGenerator<Row<Login>> => readRows<Login>(partitions.logins, range);

export function putLogin(tx: Transaction, login: Login, basis: Basis): Stored<Login> {
  tx.putRow(byName(partitions.logins, login.name), login);
  return tx.putCopies((copy) => keys.login(login.name, copy), login, basis);
}

export function removeLogin(tx: Transaction, login: Stored<Login>): void {
  tx.deleteRow(byName(partitions.logins, login.name));
  tx.deleteCopies((copy) => keys.login(login.name, copy), login);
}

export function requireLoginUnchanged(tx: Transaction, name: string, basis: Basis): void {
  tx.requireUnchanged(keys.login(name, 0), basis);
}

export const getClaim = (reader: Reader, login: string): Found<Claim> => reader.get(keys.claim(login));

/** A claim that marks a left-over Cognito user is kept until someone clears that user away. */
export function putClaim(tx: Transaction, login: string, claim: Claim, basis: Basis): Stored<Claim> {
  return tx.put(keys.claim(login), claim, basis, claim.ours ? undefined : inDays(1));
}

export function removeClaim(tx: Transaction, login: string, claim: Stored<Claim>): void {
  tx.delete(keys.claim(login), claim);
}
