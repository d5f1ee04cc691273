import { Problem } from '../../shared/api/problem.ts';
import type { tenancyRoutes } from '../../shared/api/routes/tenancy.ts';
import { Reply } from '../../shared/http/answers.ts';
import { conclude } from '../../shared/http/conclude.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { beginErasingPerson } from '../../shared/jobs/erase-person.ts';
import { ROOT } from '../../shared/model/names.ts';
import { jobView, startJob } from '../../shared/operations/jobs.ts';
import { RealmPlan, UNCHECKED_MS } from '../../shared/operations/plan.ts';
import { requireFormat, segmentTerms, segmentView } from '../../shared/operations/segments.ts';
import { planIn } from '../../shared/operations/session.ts';
import { targetOf } from '../../shared/operations/targets.ts';
import { Contention } from '../../shared/store/contention.ts';
import { getJob, putNextStep } from '../../shared/store/jobs.ts';
import { FORMATS } from '../../shared/store/meta.ts';
import { loadRealm } from '../../shared/store/realm.ts';
import { getSegment, putSegment } from '../../shared/store/segments.ts';
import { findUser } from '../../shared/store/users.ts';

async function beginErasingSegment(plan: RealmPlan): Promise<void> {
  await requireFormat(plan, FORMATS.loadAndErase);
  const { segment } = plan.realm;
  const job = startJob(plan, { kind: 'eraseSegment', notBefore: segment.changedAt + UNCHECKED_MS + 1000, phase: 0 });
  const entry = { scope: ROOT, target: targetOf('segments', segment.name), before: segmentTerms(segment), after: null };
  const busy = { with: 'erasure', job: job.id } as const;
  plan.realm = {
    ...plan.realm,
    segment: putSegment(plan, { ...segment, ...plan.track(segment, entry), busy }, segment),
  };
}

async function resumeIfFailed(plan: RealmPlan, id: string): Promise<void> {
  const job = await getJob(plan.reader, plan.segment, id);
  if (!job) throw new Contention('The erasure ended while it was read.');
  if (jobView(job).status === 'failed') putNextStep(plan, plan.segment, job, job);
}

export const eraseHandlers: HandlersOf<typeof tenancyRoutes, 'erase'> = {
  async eraseSegment({ params, reader, author, requireVersion }) {
    const segment = await getSegment(reader, params.segment);
    if (!segment) throw new Problem('not_found', `There is no segment named ${params.segment}.`);
    requireVersion(segment.version);
    if (!segment.disabled)
      throw new Problem('in_use', `${segment.name} is enabled. Disable it first: an erasure cannot be undone.`);
    const plan = Object.assign(new RealmPlan(reader, author, await loadRealm(segment)), { exclusive: true });
    await (segment.busy?.with === 'erasure' ? resumeIfFailed(plan, segment.busy.job) : beginErasingSegment(plan));
    const view = await segmentView(reader, plan.realm.segment);
    await plan.commit();
    return view;
  },

  async erasePerson(request) {
    const { params, session } = request;
    const user = await findUser(session.reader, params.segment, params.name);
    if (!user) throw new Problem('not_found', `This segment has never had a user named ${params.name}.`);
    const plan = planIn(session);
    return conclude(request, plan, new Reply(202, jobView(await beginErasingPerson(plan, user))));
  },
};
