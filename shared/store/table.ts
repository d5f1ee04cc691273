import { type AttributeValue, DynamoDBClient, type DynamoDBClientConfig } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import { Problem } from '../api/problem.ts';
import { AWS_CLIENT_OPTIONS, setting } from '../environment.ts';
import type { Key } from './keys.ts';

/** Every item has this shape. The record is JSON text, because DynamoDB's maps cannot hold all of JSON. */
export interface Item extends Key {
  data: string;
  /** New with each write. A write that depends on a read is conditional on it. Index rows have none. */
  rev?: string;
  /** Seconds since 1970, for the table's time to live. */
  expires?: number;
}

export type Stored<T> = T & { rev: string; expires?: number };

export function recordOf<T>(item: Item): Stored<T> {
  const record = JSON.parse(item.data);
  if (item.rev) record.rev = item.rev;
  if (item.expires) record.expires = item.expires;
  return record;
}

/** A key or an item as DynamoDB sends and takes it. */
export type Attributes = Record<string, AttributeValue>;

export const attributesOf = ({ pk, sk }: Key): Attributes => ({ pk: { S: pk }, sk: { S: sk } });
export const itemOf = ({ pk, sk, data, rev, expires }: Attributes): Item =>
  ({ pk: pk?.S, sk: sk?.S, data: data?.S, rev: rev?.S, expires: expires && Number(expires.N) }) as Item;

/** A table to read from. */
export interface Table {
  name: string;
  client: DynamoDBClient;
}

/** For reads, of which a page makes many. It skips the document client's second pass over each item. */
export const readingClient = (options: DynamoDBClientConfig = {}): DynamoDBClient =>
  new DynamoDBClient({ ...AWS_CLIENT_OPTIONS, cacheMiddleware: true, ...options });

let reading: DynamoDBClient | undefined;

/** The table of the deployment that this function is part of. */
export function ownTable(): Table {
  reading ??= readingClient();
  return { name: setting('TABLE_NAME'), client: reading };
}

let writing: DynamoDBDocumentClient | undefined;

/** For writes, over the same connections. Each write brings middleware of its own, so this client must not cache any. */
export function documents(): DynamoDBDocumentClient {
  writing ??= DynamoDBDocumentClient.from(
    new DynamoDBClient({ ...AWS_CLIENT_OPTIONS, requestHandler: ownTable().client.config.requestHandler }),
  );
  return writing;
}

const THROTTLING = ['ThrottlingException', 'ProvisionedThroughputExceededException', 'RequestLimitExceeded'];

export function tableThrottled(cause?: unknown): Problem {
  return new Problem('throttled', 'The table is taking more requests than it can serve. Try again shortly.', { cause });
}

export function tableUnavailable(cause: unknown): Problem {
  return new Problem(
    'unavailable',
    'The table could not be used. Try again shortly; a write may have gone through all the same.',
    { cause },
  );
}

export const isThrottling = (error: unknown): boolean => error instanceof Error && THROTTLING.includes(error.name);

export function tableFailure(cause: unknown): never {
  throw isThrottling(cause) ? tableThrottled(cause) : tableUnavailable(cause);
}
