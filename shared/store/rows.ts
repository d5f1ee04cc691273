import { QueryCommand } from '@aws-sdk/client-dynamodb';
import { compareText } from '../model/text.ts';
import { attributesOf, itemOf, ownTable, recordOf, type Stored, type Table, tableFailure } from './table.ts';

export interface Row<T> {
  /** Where to go on from, to get the rows after this one. */
  position: string;
  value: T;
}

export interface Range {
  /** Where all sort keys have the form `<name>/<rest>`: only those with this name. Positions are then the rest. */
  under?: string;
  /** In the direction of reading. */
  after?: string;
  descending?: boolean;
  /** The size of the first query. Each further one is four times as large. */
  first?: number;
  /** Default: the function's own. */
  table?: Table;
}

export interface Batch<T> {
  rows: Row<T>[];
  more: boolean;
}

export async function queryRows<T>(pk: string, range: Range): Promise<Batch<Stored<T>>> {
  const { under, after, descending, first, table = ownTable() } = range;
  const prefix = under ? `${under}/` : '';
  // "0" is the character after "/". DynamoDB Local reads such a range twice as fast as one given by begins_with.
  const bounds = under ? { ':from': { S: prefix }, ':to': { S: `${under}0` } } : undefined;
  const command = new QueryCommand({
    TableName: table.name,
    ConsistentRead: true,
    KeyConditionExpression: bounds ? 'pk = :pk AND sk BETWEEN :from AND :to' : 'pk = :pk',
    ExpressionAttributeValues: { ':pk': { S: pk }, ...bounds },
    ExclusiveStartKey: after ? attributesOf({ pk, sk: prefix + after }) : undefined,
    ScanIndexForward: !descending,
    Limit: first,
  });
  const answer = await table.client.send(command).catch(tableFailure);
  const items = answer.Items?.map(itemOf) ?? [];
  return {
    rows: items.map((item) => ({ position: item.sk.slice(prefix.length), value: recordOf<T>(item) })),
    more: answer.LastEvaluatedKey !== undefined,
  };
}

export const nextBatchSize = (size: number): number => Math.min(4 * size, 5000);

/** The rows of a partition in order, fetched as they are asked for. */
export async function* readRows<T>(pk: string, range: Range = {}): AsyncGenerator<Row<Stored<T>>> {
  for (let { after, first = 1000 } = range; ; first = nextBatchSize(first)) {
    const { rows, more } = await queryRows<T>(pk, { ...range, after, first });
    yield* rows;
    if (!more) return;
    after = rows.at(-1)?.position ?? after;
  }
}

/** Ordered sources as one ordered source. Rows at the same position all come through. */
export async function* mergeRows<T>(sources: AsyncIterator<Row<T>>[], descending = false): AsyncGenerator<Row<T>> {
  // Sorted so that the next row is the last entry.
  const waiting: { row: Row<T>; source: AsyncIterator<Row<T>> }[] = [];
  const advance = async (source: AsyncIterator<Row<T>>): Promise<void> => {
    const next = await source.next();
    if (next.done) return;
    const sign = descending ? -1 : 1;
    const before = waiting.findLastIndex(({ row }) => sign * compareText(row.position, next.value.position) >= 0);
    waiting.splice(before + 1, 0, { row: next.value, source });
  };
  await Promise.all(sources.map(advance));
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    yield next.row;
    await advance(next.source);
  }
}
