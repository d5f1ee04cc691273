import { randomBytes } from 'node:crypto';
import type { ChangeView } from '../api/schemas/recovery.ts';
import { setting } from '../environment.ts';
import { type Key, LOG_SHARDS, partitions } from './keys.ts';
import type { Reader } from './reader.ts';
import { mergeRows, type Range, type Row, readRows } from './rows.ts';
import { inDays, type Transaction } from './transaction.ts';

export type Author = Pick<ChangeView, 'actor' | 'login' | 'application' | 'runAs' | 'root' | 'job' | 'undoes'>;

export interface Change extends ChangeView {
  /** Tells an object from a later one at the same path, and a subject or login from a later one of the same name. */
  uid?: string;
  expires?: number;
}

/** What all records have whose changes go into the history. */
export interface Tracked {
  version: number;
  /** When its last history entry was made. The next one is later, whatever the writer's clock says. */
  changedAt: number;
}

const TIME_DIGITS = 12;
export const TIMED_ID = /^[0-9a-f]{24}$/;

/** Sorts after every id made before `time`, and before every id made from then on. */
export const idFloor = (time: number): string => Math.max(0, time).toString(16).padStart(TIME_DIGITS, '0');
export const timedId = (time: number): string => idFloor(time) + randomBytes(6).toString('hex');

const shardOf = (id: string): number => Number.parseInt(id.slice(-2), 16) % LOG_SHARDS;

const keysOf = (scope: string, { id, target }: Change): Key[] =>
  [partitions.trail(scope, target), partitions.log(scope, shardOf(id))].map((pk) => ({ pk, sk: id }));

/** `scope` is a segment, or `Root`. The entry is kept twice: by time, and by target. */
export function putChange(tx: Transaction, scope: string, change: Change): void {
  const days = Number(setting('HISTORY_RETENTION_DAYS'));
  for (const key of keysOf(scope, change)) tx.putRow(key, change, days ? inDays(days) : undefined);
}

/** For an erasure, the one thing that alters the history. The entry expires when it would have. */
export function rewriteChange(tx: Transaction, scope: string, change: Change): void {
  for (const key of keysOf(scope, change)) tx.putRow(key, change, change.expires);
}

export function removeChange(tx: Transaction, scope: string, change: Change): void {
  for (const key of keysOf(scope, change)) tx.deleteAhead(key);
}

export async function getChange(reader: Reader, scope: string, id: string): Promise<Change | undefined> {
  return TIMED_ID.test(id) ? reader.get<Change>({ pk: partitions.log(scope, shardOf(id)), sk: id }) : undefined;
}

export function readLog(scope: string, range: Range): AsyncGenerator<Row<Change>> {
  const first = Math.ceil((range.first ?? 400) / 4);
  const shards = Array.from({ length: LOG_SHARDS }, (_, shard) =>
    readRows<Change>(partitions.log(scope, shard), { ...range, first }),
  );
  return mergeRows(shards, range.descending);
}

export function readTrail(scope: string, target: string, range: Range): AsyncGenerator<Row<Change>> {
  return readRows<Change>(partitions.trail(scope, target), range);
}
