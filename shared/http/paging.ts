import { invalidField } from '../api/problem.ts';
import { LIMITS } from '../model/limits.ts';
import { byteLength } from '../model/text.ts';
import type { Row } from '../store/rows.ts';
import { seal, unseal } from './seal.ts';

export interface Paged {
  query: { limit?: number; cursor?: string };
  /** Names this list for this caller. A cursor from any other is refused. */
  listing(): string;
}

export interface Page<T> {
  items: T[];
  cursor?: string;
}

/** Some rows of a list, and the position to go on from if it has more. */
export interface Slice<T> {
  rows: Row<T>[];
  next?: string;
}

/** Lambda allows 6 MB, and escaping the body inside the response can double it. */
export const PAGE_BYTES = 2_000_000;
const MOST_ROWS = 20_000;
const TIME_MS = 8000;

type Source<T> = (range: { after: string | undefined; first: number }) => AsyncIterable<Row<T>>;
type Pick<T, Item> = (value: T, position: string) => Item | undefined | Promise<Item | undefined>;

/** Reads on until the page is full or the request has done its share of work. `pick` passes a row over with undefined. */
export async function slice<T, Item>(
  { query, listing }: Paged,
  source: Source<T>,
  pick: Pick<T, Item>,
): Promise<Slice<Item>> {
  const { limit = LIMITS.defaultPageItems, cursor } = query;
  let last = cursor === undefined ? undefined : await unseal<string>(listing(), cursor);
  if (cursor !== undefined && last === undefined) {
    throw invalidField('cursor', 'does not belong to this list and caller; start again without it');
  }
  const rows: Row<Item>[] = [];
  const deadline = Date.now() + TIME_MS;
  let [seen, bytes] = [0, 0];
  for await (const { position, value } of source({ after: last || undefined, first: limit + 1 })) {
    if (seen > 0 && (seen >= MOST_ROWS || bytes > PAGE_BYTES || Date.now() > deadline)) return { rows, next: last };
    seen++;
    const item = await pick(value, position);
    if (item !== undefined) {
      if (rows.length === limit) return { rows, next: last ?? '' };
      rows.push({ position, value: item });
      bytes += byteLength(JSON.stringify(item));
    }
    last = position;
  }
  return { rows };
}

export async function pageOf<T>({ listing }: Paged, { rows, next }: Slice<T>): Promise<Page<T>> {
  const items = rows.map((row) => row.value);
  return next === undefined ? { items } : { items, cursor: await seal(listing(), next) };
}

export async function paginate<T, Item>(request: Paged, source: Source<T>, pick: Pick<T, Item>): Promise<Page<Item>> {
  return pageOf(request, await slice(request, source, pick));
}

/** Several ordered lists one after another, as one source. */
export function inTurn<T>(...sources: Source<T>[]): Source<T> {
  return async function* ({ after, first }) {
    const start = Number(after?.[0] ?? 0);
    for (const [index, source] of sources.entries()) {
      if (index < start) continue;
      for await (const { position, value } of source({ after: index === start ? after?.slice(1) : undefined, first })) {
        yield { position: `${index}${position}`, value };
      }
    }
  };
}

/** A short list that is at hand, as a source. */
export function fromArray<T>(values: readonly T[]): Source<T> {
  return async function* ({ after = '-1' }) {
    for (const [index, value] of values.entries()) if (index > Number(after)) yield { position: `${index}`, value };
  };
}
