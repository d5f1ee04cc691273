// Never run: the test compiles it, and fails if a mistake below compiles, or if a right call does not.
import type { Scope, SegmentClient } from 'realmgate/client';
import { defineTable } from '../../clients/orm/prisma.ts';
import type { PrismaClient } from './generated/client.ts';

const columns = {
  owningSegment: 'tenant',
  owningUser: 'ownerName',
  owningGroups: 'teams',
  browse: 'browseLevel',
  update: 'updateLevel',
  delete: 'deleteLevel',
} as const;

export async function use(prisma: PrismaClient, scope: Scope, segment: SegmentClient): Promise<void> {
  const accounts = defineTable(prisma.account, { collection: 'accounts', columns });
  const parent = { table: accounts, key: 'aboveId', references: 'id', relation: 'above' } as const;
  const notes = defineTable(prisma.note, { collection: 'notes', columns, parent });
  // @ts-expect-error: no such field
  defineTable(prisma.account, { collection: 'accounts', columns: { ...columns, update: 'update_level' } });

  const where = { AND: [notes.where(scope, 'browse'), { id: 1 }] };
  notes.may(scope, 'update', await prisma.note.findFirstOrThrow({ where, include: { above: true } }));
  // @ts-expect-error: the parent is not included
  notes.may(scope, 'update', await prisma.note.findFirstOrThrow({ where }));

  const account = await prisma.account.findUniqueOrThrow({ where: { id: 1, AND: accounts.where(scope, 'update') } });
  await prisma.note.create({ data: { id: 2, ...(await notes.stamp(scope, { segment, parent: account })) } });
}
