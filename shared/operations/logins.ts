import { isDeepStrictEqual } from 'node:util';
import { Problem } from '../api/problem.ts';
import { isAdministratorLogin, nameSet, ROOT, ROOT_LOGIN, sameName } from '../model/names.ts';
import type { Change } from '../store/history.ts';
import { getLogin, type Login, putLogin, removeLogin } from '../store/logins.ts';
import type { Reader } from '../store/reader.ts';
import type { Stored } from '../store/table.ts';
import { newUid } from '../store/transaction.ts';
import type { Plan } from './plan.ts';
import { changeHoldings, requireSubject } from './subjects.ts';
import { targetOf } from './targets.ts';

export type LoginState = Pick<Login, 'name' | 'subject' | 'email' | 'disabled' | 'root' | 'managedBy'>;

export function loginState({ name, subject, email, disabled, root, managedBy }: LoginState): LoginState {
  return { name, subject, email, disabled, root, managedBy };
}

/** The value of `tokensFrom` that ends all tokens from earlier seconds. */
export const endOfTokens = (): Pick<Login, 'tokensFrom'> => ({ tokensFrom: Math.floor(Date.now() / 1000) });

function track(
  plan: Plan,
  login: Pick<Login, 'name' | 'uid'>,
  before: Login | undefined,
  after: LoginState | undefined,
  kind?: Change['kind'],
): ReturnType<Plan['track']> {
  const states = { before: before ? loginState(before) : null, after: after ? loginState(after) : null };
  return plan.track(before, { scope: ROOT, target: targetOf('logins', login.name), uid: login.uid, kind, ...states });
}

async function leaveSubject(plan: Plan, login: LoginState): Promise<void> {
  const subject = await requireSubject(plan.reader, login.subject);
  await changeHoldings(plan, subject, { logins: subject.logins.filter(({ name }) => name !== login.name) });
}

async function joinSubject(plan: Plan, login: LoginState & Pick<Login, 'knownTo'>): Promise<void> {
  const { name, subject: subjectName, managedBy, knownTo, root } = login;
  const subject = await requireSubject(plan.reader, subjectName);
  await changeHoldings(plan, subject, {
    logins: [...subject.logins.filter((other) => other.name !== name), { name, managedBy, knownTo, root }],
  });
}

const isOwn = (plan: Plan, login: LoginState): boolean => plan.author.login === login.name;

/** The new login is bound to no Cognito user yet, so nobody can sign in with it. */
export async function createLogin(
  plan: Plan,
  fields: Pick<Login, 'name' | 'subject'> & Partial<LoginState>,
): Promise<Stored<Login>> {
  const { name, subject, email = null, disabled = false, root = false, managedBy = ROOT } = fields;
  const login = {
    name,
    subject,
    email,
    disabled,
    root,
    managedBy,
    uid: newUid(),
    sub: null,
    adopted: false,
    tokensFrom: 0,
  };
  await joinSubject(plan, login);
  return putLogin(plan, { ...login, ...track(plan, login, undefined, login) }, undefined);
}

export async function requireFreeLogin(reader: Reader, name: string): Promise<void> {
  const taken = await getLogin(reader, name);
  if (taken) throw new Problem('already_exists', `A login named ${taken.name} exists already.`);
}

/** A segment that gives up a login may still know its password, unless the login has none. */
function knownAfter(before: Login, { managedBy = before.managedBy }: Partial<Login>): Partial<Login> {
  if (managedBy === before.managedBy || before.managedBy === ROOT || before.sub === null) return {};
  return { knownTo: nameSet([...(before.knownTo ?? []), before.managedBy]) };
}

/** `event` names what happened where no field shows it. Without one, nothing is written if nothing changes. */
export async function changeLogin(
  plan: Plan,
  before: Stored<Login>,
  fields: Partial<Login>,
  event?: Change['kind'],
): Promise<Stored<Login>> {
  const after = { ...before, ...knownAfter(before, fields), ...fields };
  if (!event && isDeepStrictEqual(after, before)) return before;
  if (sameName(before.name, ROOT_LOGIN) && !after.root)
    throw new Problem('protected', `${ROOT_LOGIN} always keeps its root mark.`);
  if (after.disabled && !before.disabled && isOwn(plan, before))
    throw new Problem('protected', 'Nobody may disable their own login. Ask another root.');
  if (after.subject !== before.subject) {
    if (isAdministratorLogin(before.name))
      throw new Problem('protected', `${before.name} always stays with its subject.`);
    await leaveSubject(plan, before);
  }
  const onSubject = ['subject', 'root', 'managedBy', 'knownTo'] as const;
  if (onSubject.some((field) => !isDeepStrictEqual(after[field], before[field]))) await joinSubject(plan, after);
  return putLogin(plan, { ...after, ...track(plan, before, before, after, event) }, before);
}

export async function deleteLogin(plan: Plan, login: Stored<Login>): Promise<void> {
  if (isAdministratorLogin(login.name))
    throw new Problem('protected', `${login.name} is the way back in, and cannot be deleted.`);
  if (isOwn(plan, login)) throw new Problem('protected', 'Nobody may delete their own login. Ask another root.');
  await leaveSubject(plan, login);
  track(plan, login, login, undefined);
  removeLogin(plan, login);
}
