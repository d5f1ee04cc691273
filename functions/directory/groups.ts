import { Problem } from '../../shared/api/problem.ts';
import type { directoryRoutes, GroupPatch } from '../../shared/api/routes/directory.ts';
import type { GroupView, RealmEntry } from '../../shared/api/schemas/identity.ts';
import { conclude } from '../../shared/http/conclude.ts';
import { inTurn, paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { plainGroup } from '../../shared/model/groups.ts';
import { isPersonalGroup, sameName } from '../../shared/model/names.ts';
import { directGroups } from '../../shared/model/owner-sets.ts';
import { compareText } from '../../shared/model/text.ts';
import { changeGroup, createGroup, type GroupState } from '../../shared/operations/groups.ts';
import { resolveGroups } from '../../shared/operations/resolve-owners.ts';
import { planIn, type Session } from '../../shared/operations/session.ts';
import { given, removable } from '../../shared/operations/states.ts';
import { type GroupRecord, getGroup, readGroups } from '../../shared/store/groups.ts';
import type { Realm } from '../../shared/store/realm.ts';
import { getRealmName } from '../../shared/store/segments.ts';
import type { Stored } from '../../shared/store/table.ts';
import { readUsers } from '../../shared/store/users.ts';

function view({ graph }: Realm, group: GroupRecord): GroupView {
  const { name, label, description, memberOf, final, disabled, version } = group;
  return {
    name,
    label,
    description,
    memberOf: memberOf.filter((parent) => graph.exists(parent)),
    final,
    disabled,
    version,
  };
}

async function find({ reader, realm }: Session, name: string): Promise<Stored<GroupRecord>> {
  const group = await getGroup(reader, realm.segment.name, name);
  if (!group || group.deleted) throw new Problem('not_found', `This segment has no group named ${name}.`);
  return group;
}

async function resolveFields(
  session: Session,
  name: string,
  { label, description, memberOf, final, disabled }: GroupPatch,
): Promise<Partial<GroupState>> {
  const fields = given({
    description: description === null ? '' : description,
    memberOf: memberOf === undefined ? undefined : await resolveGroups(session, 'memberOf', memberOf ?? [], [name]),
    final,
    disabled,
  });
  return { ...fields, ...removable('label', label) };
}

export const groupHandlers: HandlersOf<typeof directoryRoutes, 'Group' | 'Members'> = {
  async createGroup(request) {
    const { body, session } = request;
    const taken = await getRealmName(session.reader, session.realm.segment.name, body.name);
    if (taken) {
      const bearer = `${taken.deleted ? 'a deleted' : 'a'} ${taken.kind === 'group' ? 'group' : 'principal'}`;
      const remedy = taken.deleted
        ? 'Records may still carry it: choose another name, or undo the deletion.'
        : 'Choose another name.';
      throw new Problem('already_exists', `${taken.name} is the name of ${bearer}. ${remedy}`);
    }
    const plan = planIn(session);
    const group = createGroup(plan, { ...plainGroup(body.name), ...(await resolveFields(session, body.name, body)) });
    return conclude(request, plan, view(plan.realm, group));
  },

  listGroups(request) {
    const { realm, administrator } = request.session;
    return paginate(
      request,
      (range) => readGroups(realm.segment.name, range),
      (group) => {
        if (group.deleted) return undefined;
        return administrator ? view(realm, group) : { name: group.name, label: group.label };
      },
    );
  },

  getGroup: async ({ params, session }) => view(session.realm, await find(session, params.name)),

  async updateGroup(request) {
    const { session } = request;
    const before = await find(session, request.params.name);
    request.requireVersion(before.version);
    const plan = planIn(session);
    const group = changeGroup(plan, before, await resolveFields(session, before.name, request.body));
    return conclude(request, plan, view(plan.realm, group));
  },

  async deleteGroup(request) {
    const group = await find(request.session, request.params.name);
    request.requireVersion(group.version);
    if (isPersonalGroup(group.name))
      throw new Problem('protected', `${group.name} is a personal group, and goes only with its user.`);
    const plan = planIn(request.session);
    changeGroup(plan, group, { deleted: true });
    return conclude(request, plan, undefined);
  },

  async listMembers(request) {
    const { realm } = request.session;
    const group = await find(request.session, request.params.name);
    const source = inTurn<RealmEntry | undefined>(
      async function* ({ after = '' }) {
        const names = realm.graph
          .subgroups(group)
          .flatMap(({ name, deleted }) => (deleted || compareText(name, after) <= 0 ? [] : name));
        for (const name of names.sort(compareText)) yield { position: name, value: { name, kind: 'group' } };
      },
      async function* (range) {
        for await (const { position, value: user } of readUsers(realm.segment.name, range)) {
          const member = directGroups(user).some((name) => sameName(name, group.name));
          yield { position, value: member ? { name: user.name, kind: 'login', subject: user.subject } : undefined };
        }
      },
    );
    return paginate(request, source, (member) => member);
  },
};
