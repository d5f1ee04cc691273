import type { JobNote } from '../api/schemas/recovery.ts';
import type { RealmPlan } from '../operations/plan.ts';
import type { Job, Task } from '../store/jobs.ts';

/** The smallest piece of a job. Its writes and the job's new place are committed together, so it takes effect once. */
export interface Unit {
  /** Where the job stands after it. `apply` may replace it. */
  task: Task;
  /** What it is about. A unit without one is left out of the job's counts and reports. */
  target?: string;
  /** How many things it counts for, where that is not just its target. */
  count?: number;
  /** The job ends with this unit's writes. */
  last?: true;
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

type Phased = Extract<Task, { phase: number }>;

/** One part of a job. `at` gives the task that stands at a position within it. */
export type Phase<T extends Phased> = (segment: string, job: Job<T>, at: (after?: string) => T) => AsyncGenerator<Unit>;

/** Runs phases one after another, from the job's saved place. */
export function inPhases<T extends Phased>(
  ...phases: Phase<T>[]
): (segment: string, job: Job<T>) => AsyncGenerator<Unit> {
  return async function* (segment, job) {
    for (let { task } = job; task.phase < phases.length; task = { ...task, phase: task.phase + 1, after: undefined }) {
      const begun = task;
      for await (const unit of phases[task.phase]?.(segment, { ...job, task }, (after) => ({ ...begun, after })) ??
        []) {
        yield unit;
        task = unit.task as T;
      }
    }
  };
}

/** The job cannot go on, and trying again would not help. */
export class Abandoned extends Error {}
