import type { JobNote, JobView } from '../api/schemas/recovery.ts';
import type { Security, SecurityPatch } from '../model/security.ts';
import { type Author, idFloor, TIMED_ID } from './history.ts';
import { keys, partitions } from './keys.ts';
import type { Link } from './objects.ts';
import type { Reader } from './reader.ts';
import { type Range, type Row, readRows } from './rows.ts';
import type { Stored } from './table.ts';
import { type Basis, inDays, type Transaction } from './transaction.ts';

/** An ancestor's security from before a recursive change reached it, and the time of that change. */
export interface Earlier extends Link {
  security: Security;
  changedAt: number;
}

/** What a job has to do, and how far it has come. */
export type Task =
  | {
      kind: 'security';
      top: Link;
      patch: SecurityPatch;
      force: boolean;
      /** Pass over a child that lacks one of its parent's owning groups. */
      keepInternal?: boolean;
      role?: string;
      earlier: Earlier[];
      after?: string;
    }
  | { kind: 'cleanup'; stack: Link[]; deletedAt: number }
  | {
      kind: 'restore';
      to: number;
      phase: number;
      after?: string;
      /** Set when the phase is repeated for groups that had to wait. */
      round?: 'again' | 'last';
      /** Whether in this round a group has had to wait, and whether anything has changed. */
      waiting?: true;
      moved?: true;
    }
  | { kind: 'reset'; top: Link; after?: string }
  | { kind: 'transfer'; from: string; to: string; after?: string }
  | { kind: 'erasePerson'; user: string; stack: Link[]; deletedAt: number; phase: number; after?: string }
  | { kind: 'eraseSegment'; notBefore: number; phase: number; after?: string };

export interface Job<T extends Task = Task> extends Omit<JobView, 'kind' | 'startedBy' | 'notes' | 'noted'> {
  task: T;
  noted?: number;
  author: Author;
  /** The number of the step that may run. A step of any other number is a late duplicate. */
  step: number;
  /** How often that step has been begun. */
  attempts: number;
  savedAt?: number;
}

const KEPT_DAYS = 90;
const STARTING_MS = 15 * 60_000;

export async function getJob(reader: Reader, segment: string, id: string): Promise<Stored<Job> | undefined> {
  return TIMED_ID.test(id) ? reader.get<Job>({ pk: partitions.jobs(segment), sk: id }) : undefined;
}

export function readJobs(segment: string, range: Range): AsyncGenerator<Row<Job>> {
  return readRows<Job>(partitions.jobs(segment), range);
}

export function putJob(tx: Transaction, segment: string, job: Job, basis: Basis): Stored<Job> {
  const key = { pk: partitions.jobs(segment), sk: job.id };
  const stored = tx.put(
    key,
    { ...job, savedAt: Date.now() },
    basis,
    job.status === 'done' ? inDays(KEPT_DAYS) : undefined,
  );
  if (job.status !== 'done') return stored;
  tx.deleteRow(keys.step(segment, job.id, job.step));
  // Nobody asked for a clean-up, so nobody looks for one that went well. An erased segment keeps nothing.
  if (job.task.kind === 'cleanup' || job.task.kind === 'eraseSegment') tx.deleteRow(key);
  return stored;
}

/** Whether a job that cannot be read is one whose first step has overtaken it, and not a clean-up that is done. */
export async function isStarting(reader: Reader, segment: string, id: string): Promise<boolean> {
  return id > idFloor(Date.now() - STARTING_MS) && !!(await reader.get(keys.step(segment, id, 1)));
}

/** Notes are rows of their own, so that there is room for any number of them. */
export function putNote(tx: Transaction, segment: string, job: string, number: number, note: JobNote): void {
  tx.putRow({ pk: partitions.notes(segment, job), sk: `${number}`.padStart(9, '0') }, note, inDays(KEPT_DAYS + 1));
}

export function readNotes(segment: string, job: string): AsyncGenerator<Row<JobNote>> {
  return readRows<JobNote>(partitions.notes(segment, job));
}

/** Saves the job together with a new item for its next step, which the table's stream hands to the `jobs` function. */
export function putNextStep(tx: Transaction, segment: string, job: Job, basis: Basis): Stored<Job> {
  const step = job.step + 1;
  if (job.step) tx.deleteRow(keys.step(segment, job.id, job.step));
  tx.putRow(keys.step(segment, job.id, step), {}, inDays(2));
  return putJob(
    tx,
    segment,
    { ...job, status: 'running', error: undefined, finishedAt: undefined, step, attempts: 0 },
    basis,
  );
}
