// Which login a line's user signs in with, and what that login is given.
import { fold, sameName } from '../../shared/model/names.ts';
import { type Known, LineError } from './known.ts';
import type { UserLine } from './lines.ts';
import { loginExists } from './login-exists.ts';
import type { UserStep } from './steps.ts';

export function requireOneSource({ credentials }: Known, user: UserLine): void {
  if (!user.password && (!user.email || user.emailIsName)) return;
  const login = fold(user.login ?? user.name);
  const first = credentials.get(login) ?? user;
  credentials.set(login, first);
  if (first.password !== user.password || first.email !== user.email) {
    throw new LineError(`Line ${first.line} gives this login another password or email. Give them on one line only.`);
  }
}

/** Asks the server, in dry runs, whether the login has yet to be made, and whether it then can be. */
async function isMissing({ segment }: Known, { name, login = name, password, email }: UserLine): Promise<boolean> {
  if (await loginExists(segment, name, login)) return false;
  if (!password && !email)
    throw new LineError(`There is no login ${login}. Give an email to invite the person, or a password.`);
  await segment.users.create({ name, login, password, email }, { dryRun: true });
  return true;
}

/** A password is set only for a login that has none, so that an import never undoes a person's own choice. */
export async function planSignIn(known: Known, user: UserLine, step: UserStep): Promise<void> {
  const { name, line, password, email, login: loginName = name } = user;
  const note = (message: string): unknown => known.plan.notes.push({ line, message });
  if (step.isNew && (await known.segment.changes.list({ target: `users/${name}` }).page({ limit: 1 })).items.length) {
    step.action = 'keep';
    note(`${name} was deleted, and is left out. Undo the deletion to have them back.`);
    return;
  }
  if (known.external) {
    if (!step.isNew && (step.attributes || Object.keys(step.fields).length)) step.action = 'update';
    return;
  }
  const login = known.logins.get(fold(loginName));
  const missing = !login?.planned && (step.isNew || !!user.login) && (await isMissing(known, user));
  if (missing || login?.bound === false) {
    if (password || email) Object.assign(step.fields, { password, email });
    else note(`${loginName} cannot sign in until root gives the login a password or an email.`);
  } else if (step.isNew && (password || (email && !user.emailIsName))) {
    const named = user.login !== undefined || known.declared.has(fold(loginName));
    if (!named && email && !user.emailIsName && login?.email && !sameName(email, login.email)) {
      throw new LineError(
        `The login ${name} exists with another email, and may be someone else's. Choose another name, or name it in a "login" column.`,
      );
    }
    note(
      `The login ${loginName} exists and keeps its password and email. It gets this role, so make sure that it is this person's.`,
    );
  }
  // Unless the login is named, the server refuses a password for one that has appeared since the plan was made.
  if (!sameName(loginName, name) && (step.isNew || step.fields.password || step.fields.email))
    step.fields.login = loginName;
  if (!step.isNew && (step.attributes || Object.keys(step.fields).length)) step.action = 'update';
}
