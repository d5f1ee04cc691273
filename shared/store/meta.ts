import { randomBytes } from 'node:crypto';
import { Problem } from '../api/problem.ts';
import { keys } from './keys.ts';
import { Reader } from './reader.ts';
import type { Stored } from './table.ts';
import { Transaction } from './transaction.ts';

/**
 * The versions of the table's layout, by what needs them. A table stays at the first until such a feature is used, so
 * that a failed deployment can roll back. From then on an older release, which would allow too much, refuses it.
 */
export const FORMATS = { first: 1, externalPrincipals: 2, loadAndErase: 2, policy: 3, expiry: 3 } as const;
/** The newest format that this code reads. */
export const FORMAT: number = Math.max(...Object.values(FORMATS));

/** A time during which history entries were written to expire after `days`. */
export interface Retention {
  days: number;
  from: number;
  until?: number;
}

export interface Meta {
  format: number;
  /** The key that seals cursors, challenge sessions and refresh tokens. */
  secret: string;
  retentions: Retention[];
}

export function requireKnownFormat({ format }: { format: number }): void {
  if (format <= FORMAT) return;
  const detail = `The table has format ${format}, and this release reads up to format ${FORMAT}. Deploy the newer release.`;
  throw new Problem('unavailable', detail);
}

export async function readMeta(reader: Reader): Promise<Stored<Meta>> {
  const meta = await reader.get<Meta>(keys.meta);
  if (!meta) throw new Problem('unavailable', 'The table has not been set up yet. Wait for the deployment to finish.');
  requireKnownFormat(meta);
  return meta;
}

export async function raiseTableFormat(tx: Transaction, format: number): Promise<void> {
  const meta = await readMeta(tx.reader);
  if (meta.format < format) tx.put(keys.meta, { ...meta, format }, meta);
}

let secret: Buffer | undefined;

/** Read once by each instance, since it never changes. */
export async function tableSecret(): Promise<Buffer> {
  secret ??= Buffer.from((await readMeta(new Reader())).secret, 'base64');
  return secret;
}

/** Sets up a new table, and notes a change of the history's retention in an old one. */
export async function installMeta(retentionDays: number): Promise<void> {
  const tx = new Transaction(new Reader());
  const before = await tx.reader.get<Meta>(keys.meta);
  if (before) requireKnownFormat(before);
  const meta = before ?? { format: FORMATS.first, secret: randomBytes(32).toString('base64'), retentions: [] };
  if (before && (before.retentions.find((period) => !period.until)?.days ?? 0) === retentionDays) return;
  const now = Date.now();
  // A deployment updates the functions one by one, so for a while either setting may be in force.
  const overlap = before ? 15 * 60_000 : 0;
  const retentions: Retention[] = meta.retentions.map((period) => ({ until: now + overlap, ...period }));
  if (retentionDays) retentions.push({ days: retentionDays, from: now - overlap });
  tx.put(keys.meta, { ...meta, retentions }, before);
  await tx.commit();
}

/** Whether every history entry written after `moment` is certain to be there still. */
export function historyCovers({ retentions }: Meta, moment: number, now: number): boolean {
  return retentions.every(
    ({ days, from, until = now }) => until < moment || Math.max(moment, from) + days * 86_400_000 > now,
  );
}
