import type { JobNote } from '../api/schemas/recovery.ts';
import type { RealmPlan } from '../operations/plan.ts';
import type { Job, Task } from '../store/jobs.ts';

/** The smallest piece of a job. Its writes and the job's new place are committed together, so it takes effect once. */
export interface Unit {
  /** Where the job stands after it. `apply` may replace it. */
  task: Task;
  /** What it is about. A unit without one is left out of the job's counts and reports. */
  target?: string;
  /** Plans the writes. Throwing a `Problem` skips the target, with the problem's detail as the reason. */
  apply?(plan: RealmPlan): Promise<void>;
  /** Set by `apply` to report something that was left out although the rest is written. */
  skip?: string;
  /** Set by `apply` to report a change that someone should look at. */
  notes?: Omit<JobNote, 'target'>[];
}

export type Units<K extends Task['kind']> = (
  segment: string,
  job: Job<Extract<Task, { kind: K }>>,
) => AsyncGenerator<Unit>;

/** The job cannot go on, and trying again would not help. */
export class Abandoned extends Error {}
