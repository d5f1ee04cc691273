import { Problem } from '../api/problem.ts';
import type { Rehearsal } from '../operations/impact.ts';
import { newJob } from '../operations/jobs.ts';
import { RealmPlan } from '../operations/plan.ts';
import type { Job, Task } from '../store/jobs.ts';
import { cleanupUnits } from './cleanup.ts';
import { erasePersonUnits } from './erase-person.ts';
import { eraseSegmentUnits } from './erase-segment.ts';
import { resetUnits } from './reset.ts';
import { restoreUnits } from './restore.ts';
import { securityUnits } from './security.ts';
import { transferUnits } from './transfer.ts';
import type { Unit, Units } from './unit.ts';

const UNITS: { [K in Task['kind']]: Units<K> } = {
  security: securityUnits,
  cleanup: cleanupUnits,
  restore: restoreUnits,
  reset: resetUnits,
  transfer: transferUnits,
  erasePerson: erasePersonUnits,
  eraseSegment: eraseSegmentUnits,
};

/** What is left of a job, from its saved place on. */
export function unitsOf(segment: string, job: Job): AsyncGenerator<Unit> {
  return (UNITS[job.task.kind] as Units<Task['kind']>)(segment, job);
}

/** Whether the unit's writes may be sent. If not, `unit.skip` says why. */
export async function attempt(unit: Unit, plan: RealmPlan): Promise<boolean> {
  try {
    await unit.apply?.(plan);
    return true;
  } catch (error) {
    if (!(error instanceof Problem) || error.transient) throw error;
    unit.skip = error.message;
    return false;
  }
}

const MOST_REHEARSED = 200;
const REHEARSAL_MS = 8000;

/** Plans the beginning of a job on top of `start`, as the job itself would, and sends nothing. */
export async function rehearse(start: RealmPlan, task: Task): Promise<Rehearsal> {
  const job = newJob(start.author, task);
  const rehearsal: Rehearsal = { reader: start.reader, realm: start.realm, changes: [...start.changes], users: [] };
  const deadline = Date.now() + REHEARSAL_MS;
  for await (const unit of unitsOf(start.segment, job)) {
    if (rehearsal.changes.length >= MOST_REHEARSED || Date.now() > deadline) return { ...rehearsal, truncated: true };
    const plan = new RealmPlan(rehearsal.reader, job.author, rehearsal.realm);
    if (!(await attempt(unit, plan))) continue;
    rehearsal.realm = plan.realm;
    rehearsal.changes.push(...plan.changes);
    rehearsal.users.push(...plan.users);
  }
  return rehearsal;
}
