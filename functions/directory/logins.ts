import { Problem } from '../../shared/api/problem.ts';
import type { rootRoutes } from '../../shared/api/routes/root.ts';
import type { LoginView } from '../../shared/api/schemas/identity.ts';
import { paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { ROOT, sameName } from '../../shared/model/names.ts';
import { applyCredentials, claimantOf, eraseLogin } from '../../shared/operations/credentials.ts';
import {
  changeLogin,
  createLogin,
  type LoginState,
  loginState,
  requireFreeLogin,
} from '../../shared/operations/logins.ts';
import { Plan, requireIdle } from '../../shared/operations/plan.ts';
import { authorOf } from '../../shared/operations/session.ts';
import { given } from '../../shared/operations/states.ts';
import { createSubject, requireSubject } from '../../shared/operations/subjects.ts';
import { getLogin, type Login, readLogins } from '../../shared/store/logins.ts';
import type { Reader } from '../../shared/store/reader.ts';
import { getSegment } from '../../shared/store/segments.ts';
import type { Stored } from '../../shared/store/table.ts';

const view = (login: Login): LoginView => ({
  ...loginState(login),
  bound: login.sub !== null,
  knownTo: login.knownTo,
  version: login.version,
});
const noSuchLogin = (name: string): Problem => new Problem('not_found', `There is no login named ${name}.`);

async function find(reader: Reader, name: string): Promise<Stored<Login>> {
  const login = await getLogin(reader, name);
  if (!login) throw noSuchLogin(name);
  return login;
}

async function resolveManager(reader: Reader, name: string): Promise<string> {
  if (sameName(name, ROOT)) return ROOT;
  const manager = await getSegment(reader, name);
  if (!manager) throw new Problem('unknown_reference', `managedBy names ${name}, which is neither Root nor a segment.`);
  requireIdle(manager);
  return manager.name;
}

async function resolveFields(
  reader: Reader,
  { subject, managedBy, email, disabled, root }: Partial<LoginState>,
): Promise<Partial<LoginState>> {
  return given({
    subject: subject && (await requireSubject(reader, subject)).name,
    managedBy: managedBy && (await resolveManager(reader, managedBy)),
    email,
    disabled,
    root,
  });
}

export const loginHandlers: HandlersOf<Omit<typeof rootRoutes, 'listLoginRealm'>, 'Login'> = {
  async createLogin(request) {
    const { body, reader, login: caller } = request;
    const plan = new Plan(reader, authorOf(caller));
    await requireFreeLogin(reader, body.name);
    const fields = await resolveFields(reader, body);
    const subject = fields.subject ?? (await createSubject(plan, body.name)).name;
    const login = await createLogin(plan, { ...fields, name: body.name, subject });
    await applyCredentials(plan, login.name, undefined, body, claimantOf(request));
    await plan.commit();
    return view(await find(reader, login.name));
  },

  listLogins: (request) => paginate(request, readLogins, view),

  getLogin: async ({ params, reader }) => view(await find(reader, params.name)),

  async updateLogin(request) {
    const { params, body, reader, login: caller, requireVersion } = request;
    const before = await find(reader, params.name);
    requireVersion(before.version);
    const plan = new Plan(reader, authorOf(caller));
    const event = body.rebind ? 'recovered' : body.password ? 'password_set' : undefined;
    // An invitation counts only if root names the address: the one that is there may be a segment's own.
    const replaced = body.password || (body.rebind && body.email) ? { knownTo: undefined } : {};
    const login = await changeLogin(plan, before, { ...(await resolveFields(reader, body)), ...replaced }, event);
    await applyCredentials(plan, login.name, before, body, claimantOf(request));
    await plan.commit();
    return view(await find(reader, login.name));
  },

  async deleteLogin(request) {
    const { params, reader, login: caller, requireVersion } = request;
    const login = await getLogin(reader, params.name);
    if (login) requireVersion(login.version);
    if (await eraseLogin(new Plan(reader, authorOf(caller)), params.name, claimantOf(request))) return undefined;
    throw noSuchLogin(params.name);
  },
};
