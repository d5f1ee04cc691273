import { isDeepStrictEqual } from 'node:util';
import type { objectRoutes } from '../../shared/api/routes/objects.ts';
import { Reply } from '../../shared/http/answers.ts';
import { conclude } from '../../shared/http/conclude.ts';
import { requireVersion } from '../../shared/http/input.ts';
import type { Handlers } from '../../shared/http/request.ts';
import { rehearse } from '../../shared/jobs/kinds.ts';
import { trackerGroups } from '../../shared/model/defaults.ts';
import { patchSecurity } from '../../shared/model/security.ts';
import { previewOf } from '../../shared/operations/impact.ts';
import { jobView, startJob } from '../../shared/operations/jobs.ts';
import { changeObject, guardAgainstLockOut } from '../../shared/operations/objects.ts';
import { objectAt, requirePlace } from '../../shared/operations/places.ts';
import { resolveOwners } from '../../shared/operations/resolve-owners.ts';
import { planIn } from '../../shared/operations/session.ts';
import type { Task } from '../../shared/store/jobs.ts';
import { getAncestry } from '../../shared/store/objects.ts';
import { readsOfObject } from './objects.ts';
import { resolveTrackers, trackerSecurity } from './references.ts';

export const securityHandlers: Handlers<Pick<typeof objectRoutes, 'getSecurity' | 'updateSecurity'>> = {
  getSecurity: {
    reads: ({ reader, params }) => getAncestry(reader, params.segment, params.path),
    async handle({ params, session }) {
      const { node, heads } = await requirePlace(
        session,
        session.administrator ? 'changeSecurity' : 'browse',
        params.path,
      );
      return { ...node.security, version: heads.at(-1)?.version ?? 0 };
    },
  },

  updateSecurity: {
    reads: readsOfObject,
    async handle(request) {
      const {
        params: { path },
        query,
        body,
        session,
      } = request;
      const place = await requirePlace(session, 'changeSecurity', path);
      const before = await objectAt(session, place);
      request.requireVersion(before.version);
      requireVersion(body.version?.toString(), before.version);

      const patch = await resolveOwners(session, body, before.security);
      const trackers =
        body.trackers === undefined
          ? before.trackers
          : await resolveTrackers(session, body.trackers ?? [], before.trackers);
      const reassigned = isDeepStrictEqual(trackers, before.trackers) ? [] : await trackerSecurity(session, trackers);
      if (reassigned.length) patch.owningGroups ??= trackerGroups(reassigned);
      const security = patchSecurity(before.security, patch);
      if (!query.force) guardAgainstLockOut(session.actor, path, [...place.lineage.slice(0, -1), security]);

      const plan = planIn(session);
      const { uid, version, changedAt } = await changeObject(plan, before, { security, trackers });
      if (!query.recursive) return conclude(request, plan, { ...security, version }, path);

      // The object itself changes now, so that whatever is created under it meanwhile starts from the new security.
      const earlier = [{ path, uid, changedAt, security: before.security }];
      const task: Task = {
        kind: 'security',
        top: { path, uid },
        patch,
        force: !!query.force,
        role: session.role?.name,
        earlier,
      };
      if (query.dryRun) return previewOf(session, await rehearse(plan, task), path);
      const job = startJob(plan, task, { examined: 1, changed: plan.changes.length });
      await plan.commit();
      return new Reply(202, jobView(job));
    },
  },
};
