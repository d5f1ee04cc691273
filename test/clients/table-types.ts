// Never run: `npm run typecheck` fails if a mistake below compiles, or if a right call does not.
import { integer, pgTable, text } from 'drizzle-orm/pg-core';
import type { PgliteDatabase } from 'drizzle-orm/pglite';
import type { Generated, Kysely } from 'kysely';
import { defineTable as forSql, type Scope, type SegmentClient } from 'realmgate/client';
import { defineTable as forDrizzle } from 'realmgate/drizzle';
import { defineTable as forKysely } from 'realmgate/kysely';

const columns = {
  owningSegment: 't',
  owningUser: 'o',
  owningGroups: 'g',
  browse: 'b',
  update: 'u',
  delete: 'd',
} as const;
const link = { key: 'dealId', references: 'id', relation: 'deal' } as const;

export async function withDrizzle(db: PgliteDatabase, scope: Scope, segment: SegmentClient): Promise<void> {
  const name = () => text().notNull();
  const own = { id: integer().notNull(), t: name(), o: name(), g: name().array(), b: name(), u: name(), d: name() };
  const [dealRows, noteRows] = [pgTable('deals', own), pgTable('notes', { ...own, dealId: integer().notNull() })];
  const deals = forDrizzle(dealRows, { collection: 'deals', columns });
  const notes = forDrizzle(noteRows, { collection: 'notes', columns, parent: { table: deals, ...link } });
  // @ts-expect-error: no such column
  forDrizzle(dealRows, { collection: 'deals', columns: { ...columns, update: 'update' } });
  // @ts-expect-error: not a list
  forDrizzle(dealRows, { collection: 'deals', columns: { ...columns, owningGroups: 'o' } });

  for (const deal of await db.select().from(dealRows).where(deals.where(scope, 'browse'))) {
    const note = { id: 1, ...(await notes.stamp(scope, { segment, parent: deal })) };
    await db.insert(noteRows).values(note);
    notes.may(scope, 'update', { ...note, deal });
    // @ts-expect-error: the parent is missing
    notes.may(scope, 'update', note);
    // @ts-expect-error: the security is missing
    deals.may(scope, 'update', { id: deal.id });
  }
}

type Deal = Record<'t' | 'o' | 'b' | 'u' | 'd', string> & { id: Generated<number>; g: string[] };
type Database = { deals: Deal; notes: Deal & { dealId: number } };

export async function withKysely(db: Kysely<Database>, scope: Scope, segment: SegmentClient): Promise<void> {
  const define = forKysely<Database>();
  const deals = define('deals', { collection: 'deals', columns });
  const notes = define('notes', { collection: 'notes', columns, parent: { table: deals, ...link } });
  // @ts-expect-error: no such table
  define('leads', { collection: 'leads', columns });
  // @ts-expect-error: no such column
  define('deals', { collection: 'deals', columns, parent: { table: deals, ...link } });

  const parent = await db.selectFrom('deals').selectAll().where(deals.where(scope, 'update')).executeTakeFirstOrThrow();
  db.insertInto('notes').values(await notes.stamp(scope, { segment, parent }));
}

export function withSql(scope: Scope, row: Deal): void {
  const deals = forSql('deals', { collection: 'deals', columns });
  deals.may(scope, 'browse', row);
  // @ts-expect-error: the segment column is missing
  forSql('deals', { collection: 'deals', columns: { owningUser: 'o', owningGroups: 'g', update: 'u', delete: 'd' } });
}
