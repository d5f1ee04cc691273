// What both erasures do in root's part of the table.
import { deletePoolUser, findPoolUser } from '../identity/pool-users.ts';
import { ROOT } from '../model/names.ts';
import type { Plan } from '../operations/plan.ts';
import { targetOf } from '../operations/targets.ts';
import { type Change, readTrail, removeChange } from '../store/history.ts';
import { type Login, removeLogin } from '../store/logins.ts';
import { getSubject, putSubject, removeSubject, type Subject } from '../store/subjects.ts';
import type { Stored } from '../store/table.ts';

/** The entries about one login or subject, oldest first, and not those about another of its name. */
export async function storyOf(target: string, uid: string | undefined): Promise<Change[]> {
  const entries: Change[] = [];
  for await (const { value } of readTrail(ROOT, target, {})) if (value.uid === uid) entries.push(value);
  return entries;
}

export async function removeStory(plan: Plan, target: string, uid: string | undefined): Promise<void> {
  for (const entry of await storyOf(target, uid)) removeChange(plan, ROOT, entry);
}

/**
 * Removes a login with its history, and returns its subject as it is then. Cognito goes first, for the login is what
 * a second try finds it by. A Cognito user that was there before its login is not ours to delete.
 */
export async function wipeLogin(plan: Plan, login: Stored<Login>): Promise<Stored<Subject> | undefined> {
  if (login.sub && !login.adopted && (await findPoolUser(login.name)) === login.sub) await deletePoolUser(login.name);
  await removeStory(plan, targetOf('logins', login.name), login.uid);
  removeLogin(plan, login);
  const subject = await getSubject(plan.reader, login.subject);
  return (
    subject &&
    putSubject(plan, { ...subject, logins: subject.logins.filter(({ name }) => name !== login.name) }, subject)
  );
}

/** Removes a subject with its history, unless it still has a login or a role. */
export async function wipeSubjectIfEmpty(plan: Plan, subject: Stored<Subject> | undefined): Promise<void> {
  if (!subject || subject.logins.length || subject.principals) return;
  await removeStory(plan, targetOf('subjects', subject.name), subject.uid);
  removeSubject(plan, subject);
}
