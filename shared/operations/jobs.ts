import type { JobView } from '../api/schemas/recovery.ts';
import { type Author, timedId } from '../store/history.ts';
import { type Job, putNextStep, type Task } from '../store/jobs.ts';
import type { RealmPlan } from './plan.ts';

export function newJob(author: Author, task: Task): Job {
  const now = Date.now();
  const id = timedId(now);
  const progress = { examined: 0, changed: 0, skipped: 0, skips: [], step: 0, attempts: 0 };
  return {
    id,
    status: 'running',
    task,
    author: { ...author, job: id },
    startedAt: new Date(now).toISOString(),
    ...progress,
  };
}

/** The job exists if and only if the rest of the plan is written. */
export function startJob(plan: RealmPlan, task: Task, progress: Partial<Pick<Job, 'examined' | 'changed'>> = {}): Job {
  return putNextStep(plan, plan.segment, { ...newJob(plan.author, task), ...progress }, undefined);
}

/** A running job is saved every 20 seconds. One whose steps never reached the table could not be marked failed there. */
const STALLED_MS = 60 * 60_000;
const STALLED = { status: 'failed', error: 'The job has made no progress for an hour. Resume it.' } as const;

export function jobView(stored: Job): JobView {
  const stalled = stored.status === 'running' && Date.now() - (stored.savedAt ?? Date.now()) > STALLED_MS;
  const job = stalled ? { ...stored, ...STALLED } : stored;
  const { id, status, examined, changed, skipped, skips, error, startedAt, finishedAt } = job;
  return {
    id,
    kind: job.task.kind,
    user: job.task.kind === 'erasePerson' ? job.task.user : undefined,
    status,
    examined,
    changed,
    skipped,
    skips,
    noted: job.noted ?? 0,
    error,
    startedBy: job.author.actor,
    startedAt,
    finishedAt,
  };
}
