import { BatchGetItemCommand } from '@aws-sdk/client-dynamodb';
import DataLoader from 'dataloader';
import { backOff } from './contention.ts';
import { type Key, randomCopy } from './keys.ts';
import {
  attributesOf,
  type Item,
  itemOf,
  ownTable,
  recordOf,
  type Stored,
  type Table,
  tableFailure,
  tableThrottled,
} from './table.ts';

const FRUITLESS_TRIES = 6;
/** Half of what DynamoDB takes: the calls go out together, and one answer is unpacked while the next is on its way. */
const KEYS_PER_CALL = 50;

export const keyText = ({ pk, sk }: Key): string => `${pk}\n${sk}`;

async function batchGet({ name, client }: Table, keys: readonly Key[]): Promise<unknown[]> {
  const found = new Map<string, unknown>();
  let pending = keys.map(attributesOf);
  for (let fruitless = 0; pending.length; ) {
    const command = new BatchGetItemCommand({ RequestItems: { [name]: { Keys: pending, ConsistentRead: true } } });
    const answer = await client.send(command).catch(tableFailure);
    for (const item of answer.Responses?.[name]?.map(itemOf) ?? []) found.set(keyText(item), recordOf(item));
    // An unprocessed key is not a missing item: taking it for one would turn a failure into a denial.
    const left = answer.UnprocessedKeys?.[name]?.Keys ?? [];
    if (left.length === pending.length && ++fruitless === FRUITLESS_TRIES) throw tableThrottled();
    if (left.length) await backOff(fruitless);
    pending = left;
  }
  return keys.map((key) => found.get(keyText(key)));
}

/**
 * Consistent reads for one attempt at one request. Reads that start together share one round trip,
 * and each item is read once.
 */
export class Reader {
  /** Which copy of the hot items this request reads. */
  readonly copy: number = randomCopy();
  readonly startedAt: number = Date.now();
  readonly table: Table;
  readonly #loader = new DataLoader<Key, unknown, string>((keys) => batchGet(this.table, keys), {
    maxBatchSize: KEYS_PER_CALL,
    cacheKeyFn: keyText,
  });

  constructor(table: Table = ownTable()) {
    this.table = table;
  }

  get<T>(key: Key): Promise<Stored<T> | undefined> {
    return this.#loader.load(key) as Promise<Stored<T> | undefined>;
  }

  /** Makes later reads see a write that is planned. */
  assume(key: Key, item: Item | undefined): void {
    this.#loader.clear(key).prime(key, item && recordOf(item));
  }
}
