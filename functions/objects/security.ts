import { isDeepStrictEqual } from 'node:util';
import type { ResponseOf } from '../../shared/api/route.ts';
import type { objectRoutes } from '../../shared/api/routes/objects.ts';
import { Reply } from '../../shared/http/answers.ts';
import { conclude } from '../../shared/http/conclude.ts';
import { requireVersion } from '../../shared/http/input.ts';
import type { Handlers } from '../../shared/http/request.ts';
import { rehearse } from '../../shared/jobs/kinds.ts';
import { trackerGroups } from '../../shared/model/defaults.ts';
import { personalGroupOf } from '../../shared/model/names.ts';
import { patchSecurity, type SecurityPatch } from '../../shared/model/security.ts';
import { previewOf } from '../../shared/operations/impact.ts';
import { jobView, startJob } from '../../shared/operations/jobs.ts';
import { changeObject, guardAgainstLockOut } from '../../shared/operations/objects.ts';
import { objectAt, type Place, requirePlace, resecured } from '../../shared/operations/places.ts';
import { resolveOwners, unknownReference } from '../../shared/operations/resolve-owners.ts';
import { planIn, type Session } from '../../shared/operations/session.ts';
import type { Task } from '../../shared/store/jobs.ts';
import { getAncestry, type Link } from '../../shared/store/objects.ts';
import { getRealmName } from '../../shared/store/segments.ts';
import { readsOfObject } from './objects.ts';
import { resolveTrackers, trackerSecurity } from './references.ts';

interface Resecuring {
  params: { path: string };
  query: { force?: boolean; dryRun?: boolean };
  session: Session;
}

type Outcome = ResponseOf<typeof objectRoutes.updateSecurity>;

interface Wanted {
  patch: SecurityPatch;
  trackers?: Link[];
  recursive: boolean;
  keepInternal: boolean;
}

/** Changes the object now, and starts a job for what lies under it. Whatever is created there meanwhile starts from the new security. */
async function resecure(
  request: Resecuring,
  place: Place,
  { patch, trackers, recursive, keepInternal }: Wanted,
): Promise<Reply<Outcome>> {
  const {
    params: { path },
    query,
    session,
  } = request;
  const before = await objectAt(session, place);
  const security = patchSecurity(before.security, patch);
  if (!query.force) guardAgainstLockOut(session.actor, path, resecured(place, security));
  const plan = planIn(session);
  const { uid, version, changedAt } = await changeObject(plan, before, {
    security,
    trackers: trackers ?? before.trackers,
  });
  if (!recursive) return conclude(request, plan, new Reply(200, { ...security, version }), path);

  const earlier = [{ path, uid, changedAt, security: before.security }];
  const task: Task = {
    kind: 'security',
    top: { path, uid },
    patch,
    force: !!query.force,
    keepInternal,
    role: session.role?.name,
    earlier,
  };
  if (query.dryRun) return new Reply(200, await previewOf(session, await rehearse(plan, task), path));
  const job = startJob(plan, task, { examined: 1, changed: plan.changes.length });
  await plan.commit();
  return new Reply(202, jobView(job));
}

/** Principals and groups share one namespace, and a principal is shared with through its personal group. */
async function groupFor({ reader, realm }: Session, name: string): Promise<string> {
  const entry = await getRealmName(reader, realm.segment.name, name);
  if (!entry || entry.kind === 'user')
    throw unknownReference('with', `names ${name}, which is neither a principal nor a group of this segment`);
  return entry.kind === 'login' ? personalGroupOf(name) : name;
}

export const securityHandlers: Handlers<Pick<typeof objectRoutes, 'getSecurity' | 'updateSecurity' | 'share'>> = {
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
      const { params, query, body, session } = request;
      const place = await requirePlace(session, 'changeSecurity', params.path);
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
      const keepInternal = !!(patch.readers?.length || patch.addReaders?.length);
      return resecure(request, place, { patch, trackers, recursive: !!query.recursive, keepInternal });
    },
  },

  share: {
    reads: readsOfObject,
    async handle(request) {
      const { params, body, session } = request;
      const place = await requirePlace(session, 'changeSecurity', params.path);
      request.requireVersion(place.heads.at(-1)?.version);
      const groups = await Promise.all(body.with.map((name) => groupFor(session, name)));
      const wanted = {
        read: { addReaders: groups },
        edit: { addGroups: groups },
        none: { removeReaders: groups, removeGroups: groups },
      };
      const patch = await resolveOwners(session, wanted[body.access], place.node.security);
      return resecure(request, place, {
        patch,
        recursive: body.recursive ?? true,
        keepInternal: body.access !== 'none',
      });
    },
  },
};
