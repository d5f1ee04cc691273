// Here, so that its imports come from this folder's own packages.
import { PGlite } from '@electric-sql/pglite';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { PrismaClient } from './generated/client.ts';

export function connect() {
  const database = new PGlite();
  return { database, prisma: new PrismaClient({ adapter: new PrismaPGlite(database) }) };
}
