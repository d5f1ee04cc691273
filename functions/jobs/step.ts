import { Problem } from '../../shared/api/problem.ts';
import { attempt, unitsOf } from '../../shared/jobs/kinds.ts';
import { Abandoned, type Unit } from '../../shared/jobs/unit.ts';
import { RealmPlan } from '../../shared/operations/plan.ts';
import { Contention, untilSettled } from '../../shared/store/contention.ts';
import { getJob, isStarting, type Job, putJob, putNextStep, putNote } from '../../shared/store/jobs.ts';
import { STEP_ATTEMPTS } from '../../shared/store/keys.ts';
import { Reader } from '../../shared/store/reader.ts';
import { loadRealm } from '../../shared/store/realm.ts';
import { getSegment } from '../../shared/store/segments.ts';
import type { Stored } from '../../shared/store/table.ts';
import { Transaction } from '../../shared/store/transaction.ts';

export interface Step {
  segment: string;
  job: string;
  step: number;
}

const MOST_SKIPS = 100;

async function save(segment: string, job: Stored<Job>, put: typeof putJob = putJob): Promise<void> {
  const tx = new Transaction(new Reader());
  put(tx, segment, job, job);
  await tx.commit();
}

const ended = (job: Stored<Job>, error?: string): Stored<Job> => ({
  ...job,
  status: error ? 'failed' : 'done',
  error,
  finishedAt: new Date().toISOString(),
});

/** The job, unless this step is a late duplicate. */
async function current({ segment, job: id, step }: Step): Promise<Stored<Job> | undefined> {
  const reader = new Reader();
  const job = await getJob(reader, segment, id);
  // The items of one transaction appear one by one, so a step can come ahead of its job. It must not be dropped.
  if (job ? job.step < step : step === 1 && (await isStarting(reader, segment, id)))
    throw new Contention('The job of this step cannot be read yet.');
  return job?.step === step ? job : undefined;
}

/** Counts the attempt before any work, because a crash or a time-out could not count it afterwards. */
async function begin(step: Step): Promise<void> {
  const job = await current(step);
  if (!job || job.status === 'done') return;
  if (job.attempts < STEP_ATTEMPTS) {
    return job.status === 'running' ? save(step.segment, { ...job, attempts: job.attempts + 1 }) : undefined;
  }
  const error = `A step failed ${STEP_ATTEMPTS} times. The log of the jobs function has the cause; then resume the job.`;
  if (job.status === 'running') await save(step.segment, ended(job, error));
  throw new Error(error);
}

function advanced(job: Stored<Job>, { task, target, skip, count }: Unit, changed: boolean): Stored<Job> {
  const skipped = target !== undefined && skip !== undefined;
  return {
    ...job,
    task,
    examined: job.examined + (count ?? Number(target !== undefined)),
    changed: job.changed + Number(changed),
    skipped: job.skipped + Number(skipped),
    skips:
      skipped && job.skips.length < MOST_SKIPS ? [...job.skips, { target, reason: skip.slice(0, 500) }] : job.skips,
  };
}

function withNotes(plan: RealmPlan, job: Job, { target = '', notes = [] }: Unit): Job {
  let { noted = 0 } = job;
  for (const note of notes) putNote(plan, plan.segment, job.id, noted++, { target, ...note });
  return { ...job, noted };
}

async function planFor(segment: string, job: Job): Promise<RealmPlan> {
  const reader = new Reader();
  const header = await getSegment(reader, segment);
  if (!header) throw new Abandoned('The segment does not exist.');
  const exclusive = header.busy?.with === 'erasure' && header.busy.job === job.id;
  if (header.busy && !exclusive) throw new Abandoned('The segment is being erased.');
  return Object.assign(new RealmPlan(reader, job.author, await loadRealm(header)), { exclusive });
}

/** Progress without writes is saved with the next write. If it is lost, those units are only looked at again. */
async function work(step: Step, deadline: number): Promise<void> {
  let job = await current(step);
  if (job?.status !== 'running') return;
  // A step's key has the name in lower case.
  const segment = (await getSegment(new Reader(), step.segment))?.name ?? step.segment;
  let committed: Stored<Job> | undefined;
  try {
    for await (const unit of unitsOf(segment, job)) {
      const plan: RealmPlan | undefined = unit.apply && (await planFor(segment, job));
      const writes: boolean = !!plan && (await attempt(unit, plan)) && !plan.empty;
      job = advanced(job, unit, writes && !!plan?.changes.length);
      if (plan && writes) {
        // On condition of the job's last state, so of two workers with the same step only one gets each unit through.
        job = putJob(plan, segment, withNotes(plan, unit.last ? ended(job) : job, unit), job);
        await plan.commit();
        if (unit.last) return;
        committed = job;
      }
      if (Date.now() >= deadline) return await save(segment, job, putNextStep);
    }
  } catch (error) {
    if (error instanceof Abandoned) return save(segment, ended(job, error.message));
    // A step that got something done has not failed: the next one starts with a full set of retries.
    if (committed && error instanceof Problem) return save(segment, committed, putNextStep);
    throw error;
  }
  await save(segment, ended(job));
}

/** Works until the deadline, but on one unit at least, and then hands on to the next step. */
export async function runStep(step: Step, deadline: number): Promise<void> {
  await untilSettled(() => begin(step));
  await untilSettled(() => work(step, deadline), deadline);
}
