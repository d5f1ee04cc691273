import { LRUCache } from 'lru-cache';
import { invalidField, Problem, unauthenticated } from '../api/problem.ts';
import type { Token } from '../identity/tokens.ts';
import type { Actor } from '../model/decisions.ts';
import { answersTo, fold, sameName } from '../model/names.ts';
import { isEnabled } from '../model/owner-sets.ts';
import type { Author } from '../store/history.ts';
import { getLogin, type Login } from '../store/logins.ts';
import type { Reader } from '../store/reader.ts';
import { loadRealm, type Realm } from '../store/realm.ts';
import { getSegment } from '../store/segments.ts';
import type { Stored } from '../store/table.ts';
import { findUser, getSeats, getUser, readRolesIn, type User } from '../store/users.ts';
import { actorOf, namedActor } from './actors.ts';
import { RealmPlan } from './plan.ts';

/** Where a caller wants to act, and as whom. */
export interface Wish {
  segment: string;
  role?: string;
  runAs?: string;
}

/** A caller in one segment. */
export interface Session {
  reader: Reader;
  realm: Realm;
  /** The caller's own principal. Root may have none, and an application has none. */
  role: Stored<User> | undefined;
  /** The principal that acts: the role, or the one that it runs as. */
  user: Stored<User> | undefined;
  actor: Actor;
  /** True for root too, and never under run-as. */
  administrator: boolean;
  /** Root, or an application that manages all segments. */
  operator: boolean;
  /** Whether it may ask about other principals. */
  inquirer: boolean;
  author: Author;
}

export async function loginOf(reader: Reader, token: Token): Promise<Stored<Login>> {
  const login = await getLogin(reader, token.username);
  if (!login || login.disabled || login.sub !== token.sub || token.signedInAt < login.tokensFrom)
    throw unauthenticated();
  return login;
}

export const authorOf = (login: Login): Author => ({ actor: login.name, login: login.name, root: login.root });

/**
 * The role last found for a login that has no principal of its own name. It only says which keys to read along with the
 * rest, so that such a request needs one round trip too. What is read decides.
 */
const hints = new LRUCache<string, { subject: string; principal?: string }>({ max: 10_000 });
const hintKey = (login: string, segment: string): string => `${fold(login)}/${fold(segment)}`;

/** Starts every read that `openSession` is likely to need. */
export function sessionReads(reader: Reader, login: string, { segment, role, runAs }: Wish): Promise<unknown> {
  const hint = role ? undefined : hints.get(hintKey(login, segment));
  const names = [hint ? hint.principal : (role ?? login), runAs];
  return Promise.all([
    getSegment(reader, segment),
    hint && getSeats(reader, hint.subject, segment),
    ...names.map((name) => name && getUser(reader, segment, name)),
  ]);
}

async function ownUser(reader: Reader, login: Login, segment: string, name: string): Promise<Stored<User> | undefined> {
  const user = await findUser(reader, segment, name);
  return user && !user.deleted && sameName(user.subject, login.subject) ? user : undefined;
}

async function defaultRole(reader: Reader, login: Login, segment: string): Promise<Stored<User> | undefined> {
  const key = hintKey(login.name, segment);
  const seats = async (): Promise<number> => (await getSeats(reader, login.subject, segment))?.count ?? 0;
  const hint = hints.get(key);
  if (hint) {
    const hinted = hint.principal ? await ownUser(reader, login, segment, hint.principal) : undefined;
    if ((await seats()) === (hinted ? 1 : 0)) return hinted;
    hints.delete(key);
  }
  const namesake = await ownUser(reader, login, segment, login.name);
  if (namesake) return namesake;

  const choices: string[] = [];
  for await (const { value: role } of readRolesIn(login.subject, segment)) {
    if (isEnabled(role) && choices.push(role.principal) === 100) break;
  }
  if (choices.length > 1) {
    throw new Problem('role_required', 'You have several roles in this segment. Name one in the X-Role header.', {
      choices,
    });
  }
  const [principal] = choices;
  if ((await seats()) === choices.length) hints.set(key, { subject: login.subject, principal });
  return principal ? ownUser(reader, login, segment, principal) : undefined;
}

/**
 * Any administrator can give root roles. So root is never asked to choose, and slips unasked only into a role that
 * root has made or that bears its own name.
 */
async function defaultRoleOfRoot(reader: Reader, login: Login, segment: string): Promise<Stored<User> | undefined> {
  const role = await defaultRole(reader, login, segment).catch((error: unknown) => {
    if (error instanceof Problem && error.code === 'role_required') return undefined;
    throw error;
  });
  return role?.byRoot === false && role.name !== login.name ? undefined : role;
}

/** The same for a segment that does not exist, so that it tells nothing about other tenants. */
function noRole({ segment, role }: Wish): Problem {
  const what = role ? `no enabled role named ${role}` : 'no enabled role';
  return new Problem('no_role', `You have ${what} in a segment named ${segment}. GET /v1/me/roles lists your roles.`);
}

export async function openSession(reader: Reader, login: Login, wish: Wish): Promise<Session> {
  const segment = await getSegment(reader, wish.segment);
  if (!segment || (segment.disabled && !login.root)) throw noRole(wish);
  const unasked = login.root ? defaultRoleOfRoot : defaultRole;
  const found = await (wish.role
    ? ownUser(reader, login, segment.name, wish.role)
    : unasked(reader, login, segment.name));
  const role = isEnabled(found) ? found : undefined;
  // Root goes on without a role, or a segment's administrator could shut root out by disabling one.
  if (!role && (wish.role || !login.root)) throw noRole(wish);

  const realm = await loadRealm(segment);
  const name = role?.name ?? login.name;
  const actor: Actor = login.root ? { kind: 'root', name, policy: realm.policy } : actorOf(realm, name, role);
  const administrator = actor.kind === 'principal' ? actor.administrator : login.root;
  const session: Session = {
    reader,
    realm,
    role,
    user: role,
    actor,
    administrator,
    operator: login.root,
    inquirer: administrator || !!role?.delegate,
    author: { ...authorOf(login), actor: name },
  };
  if (wish.runAs === undefined) return session;
  if (!login.root && !role?.delegate) throw new Problem('forbidden', 'Only delegates and root may send X-Run-As.');
  return runningAs(session, wish.runAs);
}

/** The other principal's rights on objects, and none of anyone's powers. */
export async function runningAs({ reader, realm, role, author }: Session, name: string): Promise<Session> {
  const user = await findUser(reader, realm.segment.name, name);
  const other = actorOf(realm, name, user);
  if (other.kind !== 'principal' || realm.segment.disabled) {
    throw new Problem('no_role', `X-Run-As names ${name}, who is not an enabled principal of this segment.`);
  }
  return {
    reader,
    realm,
    role,
    user,
    actor: { ...other, administrator: false },
    administrator: false,
    operator: false,
    inquirer: false,
    author: { ...author, root: false, runAs: other.name },
  };
}

export function planIn({ reader, author, realm }: Session): RealmPlan {
  return new RealmPlan(reader, author, realm);
}

/** The caller, or the principal that a question names. `user` is undefined where that is nobody, or root without a role. */
export async function askedAbout(
  session: Session,
  principal: string | undefined,
): Promise<Pick<Session, 'actor' | 'user'>> {
  if (principal === undefined) {
    if (session.actor.kind !== 'application') return session;
    throw invalidField('principal', 'must be given, or X-Run-As sent: an application has no rights of its own');
  }
  if (!session.inquirer) {
    if (session.user && answersTo(session.user, principal)) return session;
    throw new Problem(
      'forbidden',
      'Only administrators, delegates, applications and root may ask about another principal.',
    );
  }
  return namedActor(session.reader, session.realm, principal);
}

export async function actorAskedAbout(session: Session, principal: string | undefined): Promise<Actor> {
  return (await askedAbout(session, principal)).actor;
}
