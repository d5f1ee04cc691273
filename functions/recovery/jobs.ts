import { invalidField, Problem } from '../../shared/api/problem.ts';
import type { JobRequest, recoveryRoutes } from '../../shared/api/routes/recovery.ts';
import type { JobNote } from '../../shared/api/schemas/recovery.ts';
import { Reply } from '../../shared/http/answers.ts';
import { PAGE_BYTES, paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { rehearse } from '../../shared/jobs/kinds.ts';
import { isEnabled } from '../../shared/model/owner-sets.ts';
import { SEGMENT_PATH } from '../../shared/model/paths.ts';
import { byteLength } from '../../shared/model/text.ts';
import { previewOf } from '../../shared/operations/impact.ts';
import { jobView, startJob } from '../../shared/operations/jobs.ts';
import { findPlace } from '../../shared/operations/places.ts';
import { planIn, type Session } from '../../shared/operations/session.ts';
import { getJob, type Job, putNextStep, readJobs, readNotes, type Task } from '../../shared/store/jobs.ts';
import { historyCovers, readMeta } from '../../shared/store/meta.ts';
import type { Stored } from '../../shared/store/table.ts';
import { findUser } from '../../shared/store/users.ts';

/** Entries must not expire under a restore that is still running. */
const RESTORE_MARGIN_MS = 60 * 60_000;
/** The caller's clock may be a little ahead of ours. */
const CLOCK_MARGIN_MS = 5000;

async function restoreTask({ reader, realm }: Session, time: string): Promise<Task> {
  const [to, now] = [Date.parse(time), Date.now()];
  const { createdAt } = realm.segment;
  if (to > now + CLOCK_MARGIN_MS) throw invalidField('to', 'must not be in the future');
  if (!historyCovers(await readMeta(reader), to, now + RESTORE_MARGIN_MS)) {
    throw invalidField(
      'to',
      'is a moment that the history no longer covers; choose a later one, or go back to a backup',
    );
  }
  if (to < createdAt)
    throw invalidField('to', `must not be before the segment was created, at ${new Date(createdAt).toISOString()}`);
  return { kind: 'restore', to, phase: 0 };
}

async function taskFor(session: Session, request: JobRequest): Promise<Task> {
  if (request.kind === 'restore') return restoreTask(session, request.to);
  if (request.kind === 'reset') {
    const place = await findPlace(session, request.path ?? SEGMENT_PATH);
    if (!place) throw new Problem('unknown_reference', `path names ${request.path}, which does not exist.`);
    return { kind: 'reset', top: { path: place.node.path, uid: place.node.uid } };
  }
  const [from, to] = await Promise.all(
    [request.from, request.to].map((name) => findUser(session.reader, session.realm.segment.name, name)),
  );
  if (!from)
    throw new Problem('unknown_reference', `from names ${request.from}, who never was a principal of this segment.`);
  if (!isEnabled(to))
    throw new Problem('unknown_reference', `to names ${request.to}, who is not an enabled principal of this segment.`);
  if (from.name === to.name) throw invalidField('to', 'must be someone else than from');
  return { kind: 'transfer', from: from.name, to: to.name };
}

function maySee({ administrator, author, role }: Session, { task, author: starter }: Job): boolean {
  if (administrator) return true;
  if (task.kind !== 'security' || starter.root) return false;
  // Root or an application may have started it without a role, running as someone.
  const sameCaller = starter.login === author.login && starter.application === author.application;
  const own = task.role === undefined ? sameCaller : task.role === role?.name;
  return own && (author.runAs === undefined || author.runAs === starter.runAs);
}

async function notesOf(segment: string, job: Job): Promise<JobNote[]> {
  const notes: JobNote[] = [];
  let bytes = 0;
  for await (const { value: note } of readNotes(segment, job.id)) {
    notes.push(note);
    bytes += byteLength(JSON.stringify(note));
    if (bytes > 2 * PAGE_BYTES) break;
  }
  return notes;
}

async function find(session: Session, id: string): Promise<Stored<Job>> {
  const job = await getJob(session.reader, session.realm.segment.name, id);
  if (!job || !maySee(session, job)) throw new Problem('not_found', `There is no job ${id} that you may see.`);
  return job;
}

export const jobHandlers: HandlersOf<typeof recoveryRoutes, 'Job'> = {
  async startJob({ body, query, session }) {
    const task = await taskFor(session, body);
    const plan = planIn(session);
    if (query.dryRun) return new Reply(200, await previewOf(session, await rehearse(plan, task)));
    const job = startJob(plan, task);
    await plan.commit();
    return jobView(job);
  },

  listJobs(request) {
    const { session } = request;
    return paginate(
      request,
      (range) => readJobs(session.realm.segment.name, { ...range, descending: true }),
      (job) => (maySee(session, job) ? jobView(job) : undefined),
    );
  },

  async getJob({ params, session }) {
    const job = await find(session, params.id);
    return job.noted && job.status !== 'running'
      ? { ...jobView(job), notes: await notesOf(params.segment, job) }
      : jobView(job);
  },

  async resumeJob({ params, session }) {
    const job = await find(session, params.id);
    if (job.status === 'done') throw new Problem('conflict', 'The job is done already.');
    if (job.author.root && !session.author.root && job.task.kind !== 'cleanup') {
      throw new Problem('forbidden', "The job runs with root's rights, so only root may resume it.");
    }
    if (job.task.kind === 'restore') await restoreTask(session, new Date(job.task.to).toISOString());
    const plan = planIn(session);
    const resumed = putNextStep(plan, plan.segment, job, job);
    await plan.commit();
    return jobView(resumed);
  },
};
