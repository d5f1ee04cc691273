import { PGlite } from '@electric-sql/pglite';
import { drizzle } from 'drizzle-orm/pglite';

const SECURITY = `company text NOT NULL, owner text NOT NULL, owning_groups text[] NOT NULL, readers text[] NOT NULL,
  update_level text NOT NULL, delete_level text NOT NULL`;

const TABLES = `
  CREATE TABLE users (id text PRIMARY KEY, company text NOT NULL, name text NOT NULL, token_hash text NOT NULL UNIQUE);

  CREATE TABLE tickets (
    id integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY, title text NOT NULL, team text NOT NULL,
    status text NOT NULL DEFAULT 'open', refund integer, browse_level text NOT NULL, ${SECURITY});
  CREATE INDEX ON tickets (company, status, id);
  CREATE INDEX ON tickets (company, owner);
  CREATE INDEX ON tickets USING gin (owning_groups);
  CREATE INDEX ON tickets USING gin (readers);

  CREATE TABLE comments (
    id integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    ticket_id integer NOT NULL REFERENCES tickets ON DELETE CASCADE, body text NOT NULL, ${SECURITY});
  CREATE INDEX ON comments (company, id);
  CREATE INDEX ON comments (ticket_id);`;

/** PostgreSQL in this process, in memory. */
export async function openDatabase() {
  const client = new PGlite();
  await client.exec(TABLES);
  return drizzle({ client, casing: 'snake_case' });
}

export type Database = Awaited<ReturnType<typeof openDatabase>>;
