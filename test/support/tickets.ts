// An application that keeps the tickets of all its tenants in one PostgreSQL table, with `scope.postgres` alone.
// Realmgate never sees them: each row carries its own security.
import type { Action, Level, SegmentClient } from 'realmgate/client';

/** `pg` and PGlite both fit. */
export interface Database {
  query<Row>(text: string, values?: unknown[]): Promise<{ rows: Row[] }>;
}

export interface Ticket {
  id: number;
  title: string;
  owningSegment: string;
  owningUser: string;
  owningGroups: string[];
  update: Level;
  delete: Level;
}

const SCHEMA = [
  `CREATE TABLE tickets (
     id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
     title text NOT NULL,
     owning_segment text NOT NULL,
     owning_user text NOT NULL,
     owning_groups text[] NOT NULL,
     update_level text NOT NULL,
     delete_level text NOT NULL)`,
  'CREATE INDEX ON tickets (owning_segment, owning_user)',
  'CREATE INDEX ON tickets USING gin (owning_groups)',
];

const COLUMNS =
  'id, title, owning_segment AS "owningSegment", owning_user AS "owningUser", owning_groups AS "owningGroups", update_level AS update, delete_level AS delete';

/** Owners have the same names in every segment, so a filter has to be told where a row names its own. */
const columns = { owningSegment: 'owning_segment' };

export async function createSchema(database: Database): Promise<void> {
  for (const statement of SCHEMA) await database.query(statement);
}

/** `realmgate` is one tenant's segment, reached with the application's key. `person` is whom it serves. */
export class Tickets {
  readonly #database: Database;
  readonly #realmgate: SegmentClient;

  constructor(database: Database, realmgate: SegmentClient) {
    this.#database = database;
    this.#realmgate = realmgate;
  }

  /** Stamps new tickets with the security that Realmgate would give an object of this person. */
  async open(person: string, titles: string[]): Promise<void> {
    const about = { principal: person };
    const [scope, security] = await Promise.all([this.#realmgate.scope(about), this.#realmgate.defaults(about)]);
    if (!scope.may('create', security)) throw new Error(`${person} may not open tickets.`);
    await this.#database.query(
      `INSERT INTO tickets (title, owning_segment, owning_user, owning_groups, update_level, delete_level)
       SELECT title, $2, $3, $4, $5, $6 FROM unnest($1::text[]) AS title`,
      [titles, scope.owningSegment, security.owningUser, security.owningGroups, security.update, security.delete],
    );
  }

  /** One call to Realmgate and one query, however many tickets there are. */
  async list(
    person: string,
    { action = 'browse', after = 0, limit = 100 }: { action?: Action; after?: number; limit?: number } = {},
  ): Promise<Ticket[]> {
    const scope = await this.#realmgate.scope({ principal: person });
    const filter = scope.postgres({ action, columns, firstParameter: 3 });
    const query = `SELECT ${COLUMNS} FROM tickets WHERE id > $1 AND ${filter.text} ORDER BY id LIMIT $2`;
    return (await this.#database.query<Ticket>(query, [after, limit, ...filter.values])).rows;
  }

  /** The filter guards a write too. Returns false if there is no such ticket that the person may change. */
  async rename(person: string, id: number, title: string): Promise<boolean> {
    const scope = await this.#realmgate.scope({ principal: person });
    const filter = scope.postgres({ action: 'update', columns, firstParameter: 3 });
    const query = `UPDATE tickets SET title = $2 WHERE id = $1 AND ${filter.text} RETURNING id`;
    return (await this.#database.query(query, [id, title, ...filter.values])).rows.length > 0;
  }
}
