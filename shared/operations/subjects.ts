import { randomBytes } from 'node:crypto';
import { invalidField, Problem } from '../api/problem.ts';
import { LIMITS } from '../model/limits.ts';
import { ROOT } from '../model/names.ts';
import { inWords } from '../model/text.ts';
import { Contention } from '../store/contention.ts';
import { Reader } from '../store/reader.ts';
import { getSubject, putSubject, removeSubject, type Subject } from '../store/subjects.ts';
import type { Stored } from '../store/table.ts';
import { newUid } from '../store/transaction.ts';
import { getSeats, readRoles } from '../store/users.ts';
import type { Plan, State } from './plan.ts';
import { targetOf } from './targets.ts';

export const subjectState = ({ name, description }: Pick<Subject, 'name' | 'description'>): State => ({
  name,
  description,
});

function track(
  plan: Plan,
  { name, uid }: Pick<Subject, 'name' | 'uid'>,
  before: Subject | undefined,
  after: State,
): ReturnType<Plan['track']> {
  return plan.track(before, {
    scope: ROOT,
    target: targetOf('subjects', name),
    uid,
    before: before ? subjectState(before) : null,
    after,
  });
}

export async function requireSubject(reader: Reader, name: string): Promise<Stored<Subject>> {
  const subject = await getSubject(reader, name);
  if (!subject)
    throw new Problem('unknown_reference', `There is no subject named ${name}. Create it at POST /v1/subjects.`);
  return subject;
}

export async function createSubject(
  plan: Plan,
  name: string,
  description = '',
  uid = newUid(),
): Promise<Stored<Subject>> {
  const taken = await getSubject(plan.reader, name);
  if (taken)
    throw new Problem(
      'already_exists',
      `A subject named ${taken.name} exists already. Name it as "subject" to use it.`,
    );
  const subject = { name, uid, description, logins: [], principals: 0, createdAt: Date.now() };
  return putSubject(plan, { ...subject, ...track(plan, subject, undefined, subjectState(subject)) }, undefined);
}

/** For a login that must not join anyone who is there already. If the name is taken, the subject gets a suffix. */
export async function createOwnSubject(plan: Plan, login: string): Promise<Stored<Subject>> {
  if (!(await getSubject(plan.reader, login))) return createSubject(plan, login);
  const suffix = ` (${crypto.randomUUID().slice(0, 8)})`;
  return createSubject(plan, [...login].slice(0, LIMITS.nameLength - suffix.length).join('') + suffix);
}

/**
 * A subject that stands for one segment's principal and nothing else. Its name is made up, so that it hints at no
 * other segment. The principal's own history entry records it.
 */
export function createSubjectFor(
  plan: Plan,
  segment: string,
  name = `person-${randomBytes(8).toString('hex')}`,
): Stored<Subject> {
  const now = Date.now();
  const subject = { name, uid: newUid(), description: '', logins: [], principals: 0, madeFor: segment };
  return putSubject(plan, { ...subject, createdAt: now, version: 1, changedAt: now }, undefined);
}

export function describeSubject(plan: Plan, before: Stored<Subject>, description: string): Stored<Subject> {
  if (description === before.description) return before;
  const after = { ...before, description };
  return putSubject(plan, { ...after, ...track(plan, before, before, subjectState(after)) }, before);
}

/** The first few segments in which a subject has a role, in words. */
async function segmentsOf(subject: Subject, except?: string): Promise<string> {
  const names = new Set<string>();
  for await (const { value: role } of readRoles(subject.name, { first: 20 })) {
    if (role.segment !== except && names.add(role.segment).size === 10) return inWords([...names, 'perhaps more']);
  }
  return inWords([...names]);
}

export async function deleteSubject(plan: Plan, subject: Stored<Subject>): Promise<void> {
  if (subject.logins.length || subject.principals) {
    const where = subject.principals ? `, in ${await segmentsOf(subject)}` : '';
    const what = `${subject.logins.length} login(s) and ${subject.principals} principal(s)${where}`;
    throw new Problem('in_use', `${subject.name} still has ${what}. Delete those first.`);
  }
  track(plan, subject, subject, null);
  removeSubject(plan, subject);
}

/** Why a subject that is confined to `segment` is refused. Only root learns the names of other segments. */
async function confinement(
  plan: Plan,
  subject: Subject,
  login: Subject['logins'][number],
  segment: string,
): Promise<Problem> {
  const remedy =
    'Root lifts this by setting "managedBy": "Root" on that login, and giving it a new password with "rebind": true.';
  const rule = 'This person can have no root mark and no principal elsewhere while';
  if (!plan.author.root) return new Problem('forbidden', `${rule} another segment may know their password. ${remedy}`);
  const hold = login.managedBy === segment ? 'manages' : 'may still know the password of';
  const elsewhere = await segmentsOf(subject, segment);
  const roles = elsewhere ? ` They have a role in ${elsewhere}.` : '';
  return new Problem('forbidden', `${rule} the segment ${segment} ${hold} the login ${login.name}.${roles} ${remedy}`);
}

/**
 * Saves a subject's new logins or count of principals. Whoever manages a login can set its password, so such a
 * subject must hold nothing outside the managing segment, nor outside one that may still know the password.
 */
export async function changeHoldings(
  plan: Plan,
  before: Stored<Subject>,
  holdings: Partial<Pick<Subject, 'logins' | 'principals'>>,
): Promise<void> {
  const subject = { ...before, ...holdings };
  if (subject.logins.length > LIMITS.loginsPerSubject) {
    throw invalidField('subject', `can have at most ${LIMITS.loginsPerSubject} logins`, true);
  }
  for (const login of subject.logins) {
    for (const segment of [login.managedBy, ...(login.knownTo ?? [])].filter((name) => name !== ROOT)) {
      const there = (await getSeats(plan.reader, subject.name, segment))?.count ?? 0;
      if (there === subject.principals && !subject.logins.some(({ root }) => root)) continue;
      // The subject and its seats are read at different moments.
      const now = plan.writes(before) ? before : await getSubject(new Reader(), before.name);
      if (now?.rev !== before.rev) throw new Contention('The subject changed while it was read.');
      throw await confinement(plan, subject, login, segment);
    }
  }
  putSubject(plan, subject, before);
}
