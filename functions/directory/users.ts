import { Problem } from '../../shared/api/problem.ts';
import type { directoryRoutes, UserPatch } from '../../shared/api/routes/directory.ts';
import type { UserView } from '../../shared/api/schemas/identity.ts';
import type { Preview } from '../../shared/api/schemas/recovery.ts';
import { Reply } from '../../shared/http/answers.ts';
import { conclude } from '../../shared/http/conclude.ts';
import { paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { asOfNow, fromMemberships, membershipsOf } from '../../shared/model/expiry.ts';
import { answersTo, userOf } from '../../shared/model/names.ts';
import { primaryGroupOf } from '../../shared/model/owner-sets.ts';
import { homeOf } from '../../shared/model/paths.ts';
import type { Attempt } from '../../shared/operations/credentials.ts';
import { shownPath } from '../../shared/operations/places.ts';
import { planIn, type Session } from '../../shared/operations/session.ts';
import { deleteUser } from '../../shared/operations/users.ts';
import type { Realm } from '../../shared/store/realm.ts';
import { getRealmName } from '../../shared/store/segments.ts';
import type { Stored } from '../../shared/store/table.ts';
import { findUser, getUser, readUsers, type User } from '../../shared/store/users.ts';
import { saveUser } from './save-user.ts';

function view({ graph }: Realm, user: User): UserView {
  const { name, label, external, subject, delegate, disabled, version } = user;
  const { groups, groupsUntil } = fromMemberships(
    membershipsOf(asOfNow(user)).filter(([group]) => graph.exists(group)),
  );
  const primaryGroup = primaryGroupOf(user, graph);
  return {
    name,
    label,
    external,
    subject,
    user: userOf(name),
    primaryGroup,
    groups,
    groupsUntil,
    activeUntil: user.activeUntil,
    home: homeOf(name),
    contact: user.contact.path,
    delegate,
    disabled,
    version,
  };
}

async function find({ reader, realm }: Session, name: string): Promise<Stored<User>> {
  const user = await findUser(reader, realm.segment.name, name);
  if (!user || user.deleted) throw new Problem('not_found', `This segment has no user named ${name}.`);
  return user;
}

/** Run again, createUser must meet the same person. Someone who signs in elsewhere is never someone with a login here. */
function requireSamePerson(before: User, name: string, external: boolean): void {
  if (external === !!before.external && answersTo(before, name)) return;
  const bearer = before.external ? 'an external principal' : 'a principal who is not external';
  const remedy = before.external
    ? 'To change that one, give "external": true and this very spelling.'
    : 'Choose another name.';
  throw new Problem('already_exists', `${before.name} is the name of ${bearer}. ${remedy}`);
}

interface Saving extends Attempt {
  session: Session;
  query: { dryRun?: boolean };
  body: UserPatch;
}

async function save(
  request: Saving,
  name: string,
  before: Stored<User> | undefined,
): Promise<Reply<UserView | Preview>> {
  const plan = planIn(request.session);
  const { user, provision } = await saveUser(request.session, plan, name, request.body, before);
  if (!request.query.dryRun) await provision?.(request);
  return conclude(request, plan, new Reply(before?.deleted === false ? 200 : 201, view(plan.realm, user)));
}

export const userHandlers: HandlersOf<typeof directoryRoutes, 'User' | 'Role'> = {
  async createUser(request) {
    const { body, reader, session } = request;
    const segment = session.realm.segment.name;
    const [before, taken] = await Promise.all([
      getUser(reader, segment, body.name),
      getRealmName(reader, segment, body.name),
    ]);
    if (taken?.kind === 'group') {
      throw new Problem('already_exists', `${taken.name} is, or once was, the name of a group. Choose another name.`);
    }
    if (before) requireSamePerson(before, body.name, !!body.external);
    request.requireVersion(before?.deleted === false ? before.version : undefined);
    return save(request, body.name, before);
  },

  listUsers(request) {
    const { realm, administrator } = request.session;
    return paginate(
      request,
      (range) => readUsers(realm.segment.name, range),
      (user) => (administrator ? view(realm, user) : { name: user.name, label: user.label }),
    );
  },

  getUser: async ({ params, session }) => view(session.realm, await find(session, params.name)),

  async updateUser(request) {
    const before = await find(request.session, request.params.name);
    request.requireVersion(before.version);
    return save(request, before.name, before);
  },

  async deleteUser(request) {
    const user = await find(request.session, request.params.name);
    request.requireVersion(user.version);
    const plan = planIn(request.session);
    await deleteUser(plan, user, request.query.purge);
    return conclude(request, plan, undefined);
  },

  async getRole({ session }) {
    const { realm, user, actor, administrator } = session;
    if (!user) return { name: actor.name, administrator };
    return { ...view(realm, user), contact: await shownPath(session, user.contact), administrator };
  },
};
