import { Problem } from '../../shared/api/problem.ts';
import type { rootRoutes } from '../../shared/api/routes/root.ts';
import type { SegmentView } from '../../shared/api/schemas/identity.ts';
import { conclude } from '../../shared/http/conclude.ts';
import { paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { segmentDefaults } from '../../shared/model/defaults.ts';
import { ADMINISTRATORS, BUILT_IN_GROUPS, GroupGraph } from '../../shared/model/groups.ts';
import { administratorOf } from '../../shared/model/names.ts';
import { patchSecurity, type SecurityPatch } from '../../shared/model/security.ts';
import { applyCredentials, claimantOf } from '../../shared/operations/credentials.ts';
import { createGroup } from '../../shared/operations/groups.ts';
import { createLogin } from '../../shared/operations/logins.ts';
import { resolveOwners } from '../../shared/operations/owners.ts';
import { RealmPlan } from '../../shared/operations/plan.ts';
import {
  changeSegment,
  recordSegment,
  type SegmentState,
  type SegmentTerms,
  segmentState,
  segmentTerms,
} from '../../shared/operations/segments.ts';
import { authorOf, planIn } from '../../shared/operations/session.ts';
import { given } from '../../shared/operations/states.ts';
import { createOwnSubject } from '../../shared/operations/subjects.ts';
import { admitUser } from '../../shared/operations/users.ts';
import { EMPTY_GRAPH } from '../../shared/store/graph.ts';
import { FORMAT } from '../../shared/store/meta.ts';
import { getSegment, putSegment, readSegments, type Segment } from '../../shared/store/segments.ts';
import { draftUser } from './save-user.ts';

function view(segment: Segment): SegmentView {
  return {
    ...segmentTerms(segment),
    ...segmentState(segment),
    createdAt: new Date(segment.createdAt).toISOString(),
    version: segment.version,
  };
}

type Settings = Partial<Pick<Segment, 'basicIncludesSubgroups' | 'adminsCreateLogins' | 'disabled'>> & {
  security?: SecurityPatch;
};

async function resolveSettings(plan: RealmPlan, settings: Settings): Promise<Partial<SegmentState & SegmentTerms>> {
  const { basicIncludesSubgroups, adminsCreateLogins, disabled, security: patch } = settings;
  const current = plan.realm.segment.security;
  const security = patch && patchSecurity(current, await resolveOwners(plan, patch, current));
  return given({ basicIncludesSubgroups, adminsCreateLogins, disabled, security });
}

function blankSegment(name: string): Segment {
  const settings = { basicIncludesSubgroups: false, adminsCreateLogins: false, disabled: false };
  return {
    name,
    format: FORMAT,
    security: segmentDefaults(name),
    ...settings,
    createdAt: 0,
    graph: EMPTY_GRAPH,
    version: 0,
    changedAt: 0,
  };
}

export const segmentHandlers: HandlersOf<typeof rootRoutes, 'Segment'> = {
  async createSegment(request) {
    const { body, reader, login: caller } = request;
    const taken = await getSegment(reader, body.name);
    if (taken) throw new Problem('already_exists', `A segment named ${taken.name} exists already.`);
    const blank = blankSegment(body.name);
    const plan = new RealmPlan(reader, authorOf(caller), { segment: { ...blank, rev: '' }, graph: new GroupGraph([]) });
    // The first write of an item sets its condition: here, that there is no such segment.
    putSegment(plan, blank, undefined);
    for (const group of BUILT_IN_GROUPS) createGroup(plan, group);

    const name = administratorOf(body.name);
    const subject = await createOwnSubject(plan, name);
    await createLogin(plan, { name, subject: subject.name, email: body.administrator.email });
    await admitUser(plan, await draftUser(plan, name, subject, { primaryGroup: ADMINISTRATORS }));
    const settings = await resolveSettings(plan, body);
    recordSegment(plan, undefined, { ...plan.realm.segment, ...settings, createdAt: Date.now() });

    await applyCredentials(plan, name, undefined, body.administrator, claimantOf(request));
    await plan.commit();
    return view(plan.realm.segment);
  },

  listSegments: (request) => paginate(request, readSegments, view),

  getSegment: async ({ session }) => view(session.realm.segment),

  async updateSegment(request) {
    const { body, session } = request;
    if (!session.author.root && (body.adminsCreateLogins !== undefined || body.disabled !== undefined)) {
      throw new Problem('forbidden', 'Only root may set adminsCreateLogins and disabled.');
    }
    request.requireVersion(session.realm.segment.version);
    const plan = planIn(session);
    changeSegment(plan, await resolveSettings(plan, body));
    return conclude(request, plan, view(plan.realm.segment));
  },
};
