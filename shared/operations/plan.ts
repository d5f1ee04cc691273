import { isDeepStrictEqual } from 'node:util';
import { Problem } from '../api/problem.ts';
import { type Author, type Change, putChange, type Tracked, timedId } from '../store/history.ts';
import type { Reader } from '../store/reader.ts';
import type { Realm } from '../store/realm.ts';
import { requireSegmentUnchanged, type Segment } from '../store/segments.ts';
import type { Stored } from '../store/table.ts';
import { Transaction } from '../store/transaction.ts';
import type { User } from '../store/users.ts';

/** What the history shows of a target. Null where it does not exist. */
export type State = Record<string, unknown> | null;

interface Entry {
  scope: string;
  target: string;
  before: State;
  after: State;
  /** For an event that no state shows, such as a new password. */
  kind?: Change['kind'];
  uid?: string;
}

/** One request's writes, with their history entries, before they are sent. */
export class Plan extends Transaction {
  readonly author: Author;
  readonly changes: Change[] = [];

  constructor(reader: Reader, author: Author) {
    super(reader);
    this.author = author;
  }

  /** Adds a history entry if anything happened, and returns the version and time for the record that is written. */
  track(record: Tracked | undefined, { scope, before, after, kind, ...rest }: Entry, now = Date.now()): Tracked {
    const version = (record?.version ?? 0) + 1;
    if (!kind && isDeepStrictEqual(before, after)) return { version, changedAt: record?.changedAt ?? now };
    const changedAt = Math.max(now, (record?.changedAt ?? 0) + 1);
    const change: Change = {
      id: timedId(changedAt),
      at: new Date(changedAt).toISOString(),
      ...this.author,
      kind: kind ?? (before === null ? 'created' : after === null ? 'deleted' : 'changed'),
      ...rest,
      before,
      after,
    };
    this.changes.push(change);
    putChange(this, scope, change);
    return { version, changedAt };
  }
}

export function requireIdle({ name, busy }: Segment): void {
  if (busy)
    throw new Problem(
      'conflict',
      `The segment ${name} is being ${busy.with === 'load' ? 'loaded' : 'erased'}, and takes no other request.`,
    );
}

/** An erasure waits longer than this after the segment was disabled, so no write that began before can land behind it. */
export const UNCHECKED_MS = 2000;

/** A plan within one segment. */
export class RealmPlan extends Plan {
  /** As it will be once the plan is committed. */
  realm: Realm;
  /** The users that it writes, for a preview. */
  readonly users: User[] = [];
  /** Set by the load or erasure that the segment is busy with. */
  exclusive = false;
  readonly #read: Stored<Segment>;

  constructor(reader: Reader, author: Author, realm: Realm) {
    super(reader, author);
    this.realm = realm;
    this.#read = realm.segment;
  }

  /** Checking the header in every write would make them all take turns, so only those do that could meet an erasure. */
  override commit(): Promise<void> {
    if (!this.exclusive) requireIdle(this.#read);
    if (this.#read.disabled || Date.now() - this.reader.startedAt > UNCHECKED_MS)
      requireSegmentUnchanged(this, this.#read);
    return super.commit();
  }

  get segment(): string {
    return this.realm.segment.name;
  }
}
