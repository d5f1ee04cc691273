import { isDeepStrictEqual } from 'node:util';
import { Problem } from '../api/problem.ts';
import { isAdministratorLogin, personalGroupOf, ROOT, sameName } from '../model/names.ts';
import { homeOf } from '../model/paths.ts';
import { changeGroup } from '../operations/groups.ts';
import { startJob } from '../operations/jobs.ts';
import { cutOff } from '../operations/objects.ts';
import type { RealmPlan, State } from '../operations/plan.ts';
import { requireFormat } from '../operations/segments.ts';
import { patched } from '../operations/states.ts';
import { targetOf } from '../operations/targets.ts';
import { deleteUser } from '../operations/users.ts';
import { getGroup } from '../store/groups.ts';
import { type Change, idFloor, readLog, readTrail, rewriteChange } from '../store/history.ts';
import type { Job, Task } from '../store/jobs.ts';
import { getLogin } from '../store/logins.ts';
import { FORMATS } from '../store/meta.ts';
import { getObject, type Link } from '../store/objects.ts';
import { Reader } from '../store/reader.ts';
import { getSubject, putSubject } from '../store/subjects.ts';
import type { Stored } from '../store/table.ts';
import { getUser, putUser, type User } from '../store/users.ts';
import { freeStack } from './cleanup.ts';
import { wipeLogin } from './erase-logins.ts';
import { inPhases, type Phase, type Unit, type Units } from './unit.ts';

type Erasure = Extract<Task, { kind: 'erasePerson' }>;

/** Deletes the object at a path if it was made for this principal. Returns what has to be freed under it. */
async function cutOffOwn(plan: RealmPlan, principal: string, path: string): Promise<Link[]> {
  const object = await getObject(plan.reader, plan.segment, path);
  if (!object || object.origin.kind === 'object' || object.origin.principal !== principal) return [];
  cutOff(plan, object);
  return [{ path, uid: object.uid }];
}

/** The user is gone at once. The job removes what is left, and is safe to run again for one who is erased already. */
export async function beginErasingPerson(plan: RealmPlan, before: Stored<User>): Promise<Job> {
  const { reader, segment } = plan;
  await requireFormat(plan, FORMATS.loadAndErase);
  const user = before.deleted ? before : await deleteUser(plan, before);
  putUser(plan, segment, patched(user, { label: undefined, erased: true }), user);
  const group = await getGroup(reader, segment, personalGroupOf(user.name));
  if (group) changeGroup(plan, group, { label: undefined, description: '' });
  const stack = await cutOffOwn(plan, user.name, homeOf(user.name));
  const deletedAt = Math.max(Date.now(), ...plan.changes.map(({ at }) => Date.parse(at)));
  return startJob(plan, { kind: 'erasePerson', user: user.name, stack, deletedAt, phase: 0 });
}

/** Gives these fields of an entry their blank values, where they are there. */
function blank(plan: RealmPlan, scope: string, entry: Change, blanks: NonNullable<State>): void {
  const clean = (state: State): State =>
    state && patched(state, Object.fromEntries(Object.entries(blanks).filter(([key]) => key in state)));
  const cleaned = { ...entry, before: clean(entry.before), after: clean(entry.after) };
  if (!isDeepStrictEqual(cleaned, entry)) rewriteChange(plan, scope, cleaned);
}

/** Entries from after the erasure began would be those of someone who has been created anew. */
function blankTrail(targetFor: (user: string) => string): Phase<Erasure> {
  return async function* (segment, { task }, at) {
    for await (const { value: entry } of readTrail(segment, targetFor(task.user), { after: task.after })) {
      if (entry.id > idFloor(task.deletedAt + 1)) return;
      yield {
        task: at(entry.id),
        count: 1,
        apply: async (plan) => blank(plan, segment, entry, { label: undefined, description: '' }),
      };
    }
  };
}

/** The contact that was made for the person, also if they have been linked to another since. */
const contacts: Phase<Erasure> = async function* (segment, job) {
  let { task } = job;
  const user = await getUser(new Reader(), segment, task.user);
  if (!user?.erased) return;
  const paths = new Set([user.contact.path]);
  for await (const { value } of readTrail(segment, targetOf('users', user.name), {}))
    for (const state of [value.before, value.after]) if (typeof state?.contact === 'string') paths.add(state.contact);
  for (const path of paths) {
    const unit: Unit = {
      task,
      target: targetOf('objects', path),
      async apply(plan) {
        const under = await cutOffOwn(plan, user.name, path);
        if (!under.length && (await getObject(plan.reader, segment, path)))
          throw new Problem(
            'protected',
            'It served as their contact, and was not made for them. Edit or delete it yourself.',
          );
        task = { ...task, stack: [...task.stack, ...under] };
        unit.task = task;
      },
    };
    yield unit;
  }
};

/** A login is the person's way into every segment, so it goes only with their last role, and at its manager's word. */
const logins: Phase<Erasure> = async function* (segment, { task, author }) {
  const reader = new Reader();
  const user = await getUser(reader, segment, task.user);
  const found = user?.erased && (await getSubject(reader, user.subject));
  if (!found || found.uid !== user.subjectUid) return;
  for (const { name } of found.logins) {
    const apply = async (plan: RealmPlan): Promise<void> => {
      const [login, subject] = await Promise.all([getLogin(plan.reader, name), getSubject(plan.reader, found.name)]);
      if (!login || login.subject !== subject?.name) return;
      if (!author.root && login.managedBy !== segment)
        throw new Problem('forbidden', 'This segment does not manage the login. Ask root to erase the person again.');
      if (subject.principals || login.root || isAdministratorLogin(name))
        throw new Problem(
          'in_use',
          'The person has another role, or is root. Erase each role, and the login goes with the last.',
        );
      await wipeLogin(plan, login);
    };
    yield { task, target: targetOf('logins', name), apply };
  }
};

/** Root's history keeps the addresses of logins that were deleted earlier, and the descriptions of the subject. */
const rootHistory: Phase<Erasure> = async function* (segment, { task, author }, at) {
  const reader = new Reader();
  const user = await getUser(reader, segment, task.user);
  if (!user?.erased) return;
  const subject = await getSubject(reader, user.subject);
  const forgotten = subject?.uid !== user.subjectUid || (!subject.principals && !subject.logins.length);
  if (forgotten && subject?.uid === user.subjectUid && subject.description)
    yield { task, apply: async (plan) => void putSubject(plan, { ...subject, description: '' }, subject) };

  for await (const { value: entry } of readLog(ROOT, { after: task.after })) {
    const states = [entry.before, entry.after];
    const theirs =
      entry.target.startsWith('logins/') && states.some((state) => sameName(`${state?.subject}`, user.subject));
    const mayBlank = theirs && (author.root || states.some((state) => state?.managedBy === segment));
    const apply = async (plan: RealmPlan): Promise<void> => {
      if (!theirs) return blank(plan, ROOT, entry, { description: '' });
      if ((await getLogin(plan.reader, entry.target.slice('logins/'.length)))?.uid !== entry.uid)
        blank(plan, ROOT, entry, { email: null });
    };
    yield {
      task: at(entry.id),
      ...((mayBlank || (forgotten && entry.uid === user.subjectUid)) && { count: 1, apply }),
    };
  }
};

export const erasePersonUnits: Units<'erasePerson'> = inPhases<Erasure>(
  contacts,
  (_segment, { task }) => freeStack(task),
  blankTrail((user) => targetOf('users', user)),
  blankTrail((user) => targetOf('groups', personalGroupOf(user))),
  logins,
  rootHistory,
);
