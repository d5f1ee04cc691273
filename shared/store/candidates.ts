import { LRUCache } from 'lru-cache';
import { type Folded, fold, includesName } from '../model/names.ts';
import { ownersOf, type Security } from '../model/security.ts';
import { partitions } from './keys.ts';
import { type Entry, isMarked, markedGroups, securityOf } from './object-index.ts';
import { mergeRows, nextBatchSize, queryRows, type Row, readRows } from './rows.ts';
import type { Stored } from './table.ts';

/** What one index row says of an object. */
export interface Sighting {
  security: Security;
  /** Whether the row was true when it was read. Otherwise only the object itself can say. */
  certain: boolean;
}

/**
 * A former owner's row is no longer kept up to date. Nor may a reader's be: the first release knows no readers, and
 * after a rollback it leaves their rows behind when it changes or deletes an object.
 */
async function* sightingsBy(owner: Folded, rows: AsyncIterable<Row<Stored<Entry>>>): AsyncGenerator<Row<Sighting>> {
  for await (const { position, value } of rows) {
    const security = securityOf(value);
    const certain = value.expires === undefined && (!security.readers || includesName(ownersOf(security), owner));
    yield { position, value: { security, certain } };
  }
}

export interface Search {
  /** Who is looking. */
  caller: string;
  segment: string;
  parentUid: string;
  collection: string;
  /** The owners whose objects the caller may browse. */
  owners: ReadonlyMap<Folded, unknown> | 'all';
  browsable: (security: Security) => boolean;
  after: string | undefined;
  /** How many objects the page needs. */
  wanted: number;
}

/** Reading this many rows in one go costs about as much as one more query. */
const ROWS_PER_QUERY = 40;
/** With more owners than this, it pays to look up which of them own anything here. */
const FEW_OWNERS = 24;
const MOST_OWNERS = 2500;

/**
 * How many rows a caller lately had to pass over for each that it could browse, where that was too many. It spares the
 * next page the try, and only ever chooses between two ways to the same objects.
 */
const sparseness = new LRUCache<string, number>({ max: 20_000, ttl: 300_000 });

async function ownersWithRows({ segment, parentUid, collection }: Search, owners: Folded[]): Promise<Folded[]> {
  if (owners.length <= FEW_OWNERS) return owners;
  const marked = await markedGroups(segment, parentUid, collection);
  return owners.filter((owner) => marked.has(owner) || !isMarked(owner));
}

async function* byOwner(search: Search, owners: Folded[], after: string | undefined): AsyncGenerator<Row<Sighting[]>> {
  const { segment, parentUid, collection, wanted } = search;
  const first = Math.min(wanted, Math.max(20, Math.ceil((4 * wanted) / owners.length)));
  const sources = owners.map((owner) =>
    sightingsBy(owner, readRows<Entry>(partitions.owned(segment, parentUid, collection, owner), { after, first })),
  );
  let current: Row<Sighting[]> | undefined;
  for await (const { position, value } of mergeRows(sources)) {
    if (current && current.position !== position) yield current;
    if (current?.position !== position) current = { position, value: [] };
    current.value.push(value);
  }
  if (current) yield current;
}

/**
 * The ids in a collection that the caller might browse, in order, each with what the index rows say of its security.
 * It reads straight through for as long as that finds enough, and merges the rows of the caller's owners otherwise.
 */
export async function* findCandidates(search: Search): AsyncGenerator<Row<Sighting[]>> {
  const { segment, parentUid, collection, caller, owners, wanted } = search;
  if (owners !== 'all' && owners.size === 0) return;
  let present: Folded[] | undefined;
  let [seen, hits] = [0, 0];

  /** The owners to merge, if that is cheaper than reading on. */
  async function worthMerging(rowsPerHit: number): Promise<Folded[] | undefined> {
    const queriesAhead = ((wanted - hits) * rowsPerHit) / ROWS_PER_QUERY;
    if (owners === 'all' || queriesAhead < Math.min(owners.size, FEW_OWNERS)) return undefined;
    present ??= await ownersWithRows(search, [...owners.keys()]);
    return present.length <= Math.min(queriesAhead, MOST_OWNERS) ? present : undefined;
  }

  const key = [fold(segment), parentUid, collection, caller].join('/');
  let { after } = search;
  let merged = await worthMerging(sparseness.get(key) ?? 0);
  for (let first = wanted; !merged; first = nextBatchSize(first)) {
    const { rows, more } = await queryRows<Entry>(partitions.children(segment, parentUid), {
      under: collection,
      after,
      first,
    });
    for (const { position, value } of rows) {
      const sighting = { security: securityOf(value), certain: true };
      if (search.browsable(sighting.security)) hits++;
      yield { position, value: [sighting] };
    }
    if (!more) return;
    seen += rows.length;
    after = rows.at(-1)?.position ?? after;
    const rowsPerHit = seen / (hits + 0.5);
    merged = await worthMerging(rowsPerHit);
    if (merged) sparseness.set(key, rowsPerHit);
  }
  yield* byOwner(search, merged, after);
}
