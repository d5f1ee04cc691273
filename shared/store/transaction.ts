import { randomBytes } from 'node:crypto';
import { TransactionCanceledException } from '@aws-sdk/client-dynamodb';
import { TransactWriteCommand, type TransactWriteCommandInput } from '@aws-sdk/lib-dynamodb';
import { setting } from '../environment.ts';
import { backOff, Contention } from './contention.ts';
import { COPIES, type Key } from './keys.ts';
import { keyText, type Reader } from './reader.ts';
import {
  documents,
  type Item,
  isThrottling,
  type Stored,
  tableFailure,
  tableThrottled,
  tableUnavailable,
} from './table.ts';

/** The record as it was read, or undefined if there was none. The write goes through only if that still holds. */
export type Basis = { rev: string } | undefined;

interface Action {
  key: Key;
  write?: Item | 'delete';
  expect?: { rev: string | undefined };
}

export const newUid = (): string => randomBytes(12).toString('base64url');
export const inDays = (days: number): number => Math.ceil(Date.now() / 1000) + days * 86_400;

const serialize = (record: object): string => JSON.stringify({ ...record, rev: undefined, expires: undefined });

function conditionOf({ expect }: Action): {
  ConditionExpression?: string;
  ExpressionAttributeValues?: { ':rev': string };
} {
  if (!expect) return {};
  if (expect.rev === undefined) return { ConditionExpression: 'attribute_not_exists(pk)' };
  return { ConditionExpression: 'rev = :rev', ExpressionAttributeValues: { ':rev': expect.rev } };
}

function requestOf(action: Action): NonNullable<TransactWriteCommandInput['TransactItems']>[number] {
  const common = { TableName: setting('TABLE_NAME'), ...conditionOf(action) };
  if (action.write === 'delete') return { Delete: { ...common, Key: action.key } };
  if (action.write) return { Put: { ...common, Item: action.write } };
  return { ConditionCheck: { ConditionExpression: undefined, ...common, Key: action.key } };
}

export const MOST_ACTIONS = 100;
const THROTTLED_RETRIES = 4;

/** The SDK gives the call a token and keeps it across its retries, so a lost reply never writes twice. */
async function send(actions: Action[], attempt = 0): Promise<void> {
  const command = new TransactWriteCommand({ TransactItems: actions.map(requestOf) });
  let inDoubt = false;
  command.middlewareStack.add(
    (next) => (input) =>
      next(input).catch((error: Error) => {
        inDoubt ||= !isThrottling(error) && !(error instanceof TransactionCanceledException);
        throw error;
      }),
    { step: 'finalizeRequest', priority: 'low' },
  );
  try {
    await documents().send(command);
  } catch (cause) {
    // An earlier try may have gone through. So this must neither run again nor be a 429, which clients repeat.
    if (inDoubt) throw tableUnavailable(cause);
    const codes =
      cause instanceof TransactionCanceledException ? cause.CancellationReasons?.map(({ Code }) => Code) : [];
    if (codes?.includes('ConditionalCheckFailed') || codes?.includes('TransactionConflict')) {
      throw new Contention('An item changed after it was read.', { cause });
    }
    if (!codes?.includes('ThrottlingError') && !codes?.includes('ProvisionedThroughputExceeded')) tableFailure(cause);
    // The SDK does not repeat a transaction that was cancelled for the throttling of one item.
    if (attempt === THROTTLED_RETRIES) throw tableThrottled(cause);
    await backOff(attempt + 2);
    return send(actions, attempt + 1);
  }
}

/** Writes that happen all together or not at all. Nothing is sent before `commit`, but `reader` sees them at once. */
export class Transaction {
  readonly #rev = newUid();
  readonly #actions = new Map<string, Action>();
  readonly #ahead = new Map<string, Action>();
  readonly reader: Reader;

  constructor(reader: Reader) {
    this.reader = reader;
  }

  get empty(): boolean {
    return !this.#ahead.size && ![...this.#actions.values()].some((action) => action.write);
  }

  /** How many actions have to go through together. */
  get size(): number {
    return this.#actions.size;
  }

  /** Whether the record is one that this transaction has planned, and not one from the table. */
  writes(record: NonNullable<Basis>): boolean {
    return record.rev === this.#rev;
  }

  put<T extends object>(key: Key, record: T, basis: Basis, expires?: number): Stored<T> {
    const write = { ...key, data: serialize(record), rev: this.#rev, ...(expires && { expires }) };
    this.#add({ key, write, expect: { rev: basis?.rev } });
    return { ...record, rev: this.#rev };
  }

  /** Writes a hot record once for each reader's copy. All have the same `rev`, so any of them can be the basis. */
  putCopies<T extends object>(keyOf: (copy: number) => Key, record: T, basis: Basis): Stored<T> {
    const data = serialize(record);
    for (let copy = 1; copy < COPIES; copy++)
      this.#add({ key: keyOf(copy), write: { ...keyOf(copy), data, rev: this.#rev } });
    return this.put(keyOf(0), record, basis);
  }

  /** Writes a row that follows from a record which this transaction writes under a condition. */
  putRow(key: Key, row: object, expires?: number): void {
    this.#add({ key, write: { ...key, data: serialize(row), ...(expires && { expires }) } });
  }

  delete(key: Key, basis: NonNullable<Basis>): void {
    this.#add({ key, write: 'delete', expect: { rev: basis.rev } });
  }

  deleteCopies(keyOf: (copy: number) => Key, basis: NonNullable<Basis>): void {
    for (let copy = 1; copy < COPIES; copy++) this.deleteRow(keyOf(copy));
    this.delete(keyOf(0), basis);
  }

  deleteRow(key: Key): void {
    this.#add({ key, write: 'delete' });
  }

  requireUnchanged(key: Key, basis: Basis): void {
    this.#add({ key, expect: { rev: basis?.rev } });
  }

  /** Writes a row that does no harm by itself, so that it may go ahead of a transaction that has no room for it. */
  putHint(key: Key): void {
    this.#ahead.set(keyText(key), { key, write: { ...key, data: '{}' } });
  }

  /** The same for a row that nobody will miss. Any number of these go ahead, in the order given. */
  deleteAhead(key: Key): void {
    this.#ahead.set(keyText(key), { key, write: 'delete' });
  }

  async commit(): Promise<void> {
    if (this.empty) return;
    const [actions, ahead] = [[...this.#actions.values()], [...this.#ahead.values()]];
    if (actions.length + ahead.length <= MOST_ACTIONS) return send([...actions, ...ahead]);
    while (ahead.length) await send(ahead.splice(0, MOST_ACTIONS));
    if (actions.length) await send(actions);
  }

  /** A transaction may name an item once: the last write counts, under the first condition. */
  #add(action: Action): void {
    if (action.write) this.reader.assume(action.key, action.write === 'delete' ? undefined : action.write);
    const earlier = this.#actions.get(keyText(action.key));
    this.#actions.set(keyText(action.key), {
      key: action.key,
      write: action.write ?? earlier?.write,
      expect: earlier?.expect ?? action.expect,
    });
  }
}
