import { Problem } from '../../shared/api/problem.ts';
import type { rootRoutes } from '../../shared/api/routes/root.ts';
import { conclude } from '../../shared/http/conclude.ts';
import { paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { ADMINISTRATORS, BUILT_IN_GROUPS } from '../../shared/model/groups.ts';
import { administratorOf } from '../../shared/model/names.ts';
import { patchSecurity, type SecurityPatch } from '../../shared/model/security.ts';
import { applyCredentials, claimantOf } from '../../shared/operations/credentials.ts';
import { createGroup } from '../../shared/operations/groups.ts';
import { createLogin } from '../../shared/operations/logins.ts';
import type { RealmPlan } from '../../shared/operations/plan.ts';
import { resolveOwners } from '../../shared/operations/resolve-owners.ts';
import {
  changeSegment,
  planNewSegment,
  recordSegment,
  requireFreeSegmentName,
  type SegmentState,
  type SegmentTerms,
  segmentView,
} from '../../shared/operations/segments.ts';
import { planIn } from '../../shared/operations/session.ts';
import { given } from '../../shared/operations/states.ts';
import { createOwnSubject } from '../../shared/operations/subjects.ts';
import { admitUser } from '../../shared/operations/users.ts';
import { readSegments, type Segment } from '../../shared/store/segments.ts';
import { draftUser } from './save-user.ts';

type Settings = Partial<Pick<Segment, 'basicIncludesSubgroups' | 'adminsCreateLogins' | 'disabled'>> & {
  security?: SecurityPatch;
};

async function resolveSettings(plan: RealmPlan, settings: Settings): Promise<Partial<SegmentState & SegmentTerms>> {
  const { basicIncludesSubgroups, adminsCreateLogins, disabled, security: patch } = settings;
  const current = plan.realm.segment.security;
  const security = patch && patchSecurity(current, await resolveOwners(plan, patch, current));
  return given({ basicIncludesSubgroups, adminsCreateLogins, disabled, security });
}

export const segmentHandlers: HandlersOf<typeof rootRoutes, 'Segment'> = {
  async createSegment(request) {
    const { body, reader, author } = request;
    await requireFreeSegmentName(reader, body.name);
    const plan = planNewSegment(reader, author, body.name);
    for (const group of BUILT_IN_GROUPS) createGroup(plan, group);

    const name = administratorOf(body.name);
    const subject = await createOwnSubject(plan, name);
    await createLogin(plan, { name, subject: subject.name, email: body.administrator?.email });
    await admitUser(plan, await draftUser(plan, name, subject, { primaryGroup: ADMINISTRATORS }));
    const settings = await resolveSettings(plan, body);
    recordSegment(plan, undefined, { ...plan.realm.segment, ...settings, createdAt: Date.now() });

    // Without one, the login stays unbound, and nobody can sign in with it until root says how.
    if (body.administrator) await applyCredentials(plan, name, undefined, body.administrator, claimantOf(request));
    await plan.commit();
    return segmentView(reader, plan.realm.segment);
  },

  listSegments: (request) => paginate(request, readSegments, (segment) => segmentView(request.reader, segment)),

  getSegment: ({ session }) => segmentView(session.reader, session.realm.segment),

  async updateSegment(request) {
    const { body, session } = request;
    if (!session.operator && (body.adminsCreateLogins !== undefined || body.disabled !== undefined)) {
      throw new Problem(
        'forbidden',
        'Only root, and applications that manage all segments, may set adminsCreateLogins and disabled.',
      );
    }
    request.requireVersion(session.realm.segment.version);
    const plan = planIn(session);
    changeSegment(plan, await resolveSettings(plan, body));
    return conclude(request, plan, await segmentView(session.reader, plan.realm.segment));
  },
};
