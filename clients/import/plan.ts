import pLimit from 'p-limit';
import { LIMITS } from '../../shared/model/limits.ts';
import {
  type Folded,
  fold,
  includesName,
  loginNameFault,
  nameFault,
  personalGroupOf,
  sameName,
} from '../../shared/model/names.ts';
import { CONTACTS } from '../../shared/model/paths.ts';
import { isRealmgateError, type User } from '../sdk/index.ts';
import { Contacts } from './contacts.ts';
import { type Known, LineError } from './known.ts';
import { complaint, type LoginLine, type ParsedFile, type SubjectLine, type UserLine } from './lines.ts';
import { planSignIn, requireOneSource } from './sign-in.ts';
import { AT_ONCE, type ImportPlan, type ImportTarget, type UserStep } from './steps.ts';

const byName = <T extends { name: string }>(items: T[]): Map<Folded, T> =>
  new Map(items.map((item) => [fold(item.name), item]));

function planSubject(known: Known, { line, name, description }: SubjectLine): void {
  const existing = known.subjects.get(fold(name));
  const action = !existing
    ? 'create'
    : description !== undefined && description !== existing.description
      ? 'update'
      : 'keep';
  if ((description?.length ?? 0) > 1024) throw new LineError('The description has more than 1,024 characters.');
  known.subjects.set(fold(name), { description: description ?? '' });
  known.plan.steps.push({ kind: 'subject', line, name, action, description });
}

function planLogin(known: Known, { line, name, subject }: LoginLine): void {
  const existing = known.logins.get(fold(name));
  if (existing && subject && !sameName(subject, existing.subject)) {
    throw new LineError(
      `The login ${name} belongs to the subject ${existing.subject}. An import never moves a login to another person.`,
    );
  }
  known.declared.add(fold(name));
  if (!existing) {
    const fault = loginNameFault(name);
    if (fault) throw new LineError(`The name of a login ${fault.message}.`);
    if (subject && !known.subjects.has(fold(subject)))
      throw new LineError(`There is no subject ${subject}. Add a Subject line for it.`);
    if (!subject && known.subjects.has(fold(name)))
      throw new LineError(`A subject ${name} exists. Name it in the subject field if it is this person.`);
    known.logins.set(fold(name), { subject: subject ?? name, email: null, bound: false, planned: true });
  }
  known.plan.steps.push({ kind: 'login', line, name, action: existing ? 'keep' : 'create', subject });
}

function requireGroup(known: Known, user: UserLine, field: 'groups' | 'primaryGroup', name: string): string {
  if (known.groups.has(fold(name))) return name;
  // What follows a password may be a piece of it, which must not become the name of a group.
  const creatable = known.createGroups && !nameFault(name) && !user.afterPassword.includes(field);
  if (!creatable)
    throw new LineError(
      complaint(
        user,
        field,
        field === 'groups' ? 'list of groups' : 'primary group',
        name,
        'names a group that does not exist; create it first',
      ),
    );
  known.groups.add(fold(name));
  known.plan.steps.push({ kind: 'group', line: user.line, name, action: 'create' });
  return name;
}

/** An import adds memberships and takes none away, so that running it again keeps what was granted since. */
function planMemberships(known: Known, user: UserLine, existing: User | undefined): UserStep['fields'] {
  const written = user.groups ?? '';
  const listed = known.groups.has(fold(written))
    ? [written]
    : written
        .split(/[,;|\n]/)
        .map((name) => name.trim())
        .filter(Boolean);
  const primaryGroup = user.primaryGroup && requireGroup(known, user, 'primaryGroup', user.primaryGroup);
  if (existing && primaryGroup && !sameName(primaryGroup, existing.primaryGroup)) {
    known.plan.notes.push({
      line: user.line,
      message: `${user.name} moves from the primary group ${existing.primaryGroup} to ${primaryGroup}.`,
    });
  }
  const held = existing?.groups ?? [];
  const added = listed
    .map((name) => requireGroup(known, user, 'groups', name))
    .filter((name) => !includesName(held, name));
  if (held.length + added.length > LIMITS.directGroups)
    throw new LineError(`A user can be in at most ${LIMITS.directGroups} groups.`);
  return {
    ...(primaryGroup && !sameName(primaryGroup, existing?.primaryGroup ?? '') && { primaryGroup }),
    ...(added.length > 0 && { groups: added }),
  };
}

function planContact(
  { contacts, plan }: Known,
  user: UserLine,
  existing: User | undefined,
): Pick<UserStep, 'contact' | 'attributes'> {
  const { line, name, fullName, alias, email, timezone } = user;
  if (existing) {
    const own = contacts.at(existing.contact);
    return own?.owningUser === existing.user && fullName && fullName !== own.name
      ? { attributes: { name: fullName } }
      : {};
  }
  const [match, rival] = user.findsContact ? contacts.matching(user) : [];
  if (rival)
    throw new LineError('More than one contact has this alias or full name. Give one of them an alias of its own.');
  if (match?.alias && alias && !sameName(match.alias, alias)) {
    plan.notes.push({ line, message: `The contact was found by its full name, though its alias is ${match.alias}.` });
  }
  return match
    ? { contact: match }
    : {
        contact: contacts.add({ name: fullName, alias }),
        attributes: { name: fullName ?? name, alias, email, timezone },
      };
}

async function survey(target: ImportTarget, plan: ImportPlan): Promise<Known> {
  const { client, segment } = target;
  const [{ root }, { administrator }] = await Promise.all([client.me(), segment.me()]);
  if (!administrator) throw new LineError(`Only root and the administrators of ${segment.name} may import people.`);
  const [subjects, logins, users, groups, contacts] = await Promise.all([
    root ? client.subjects.list().all() : [],
    root ? client.logins.list().all() : [],
    segment.users.list().all() as Promise<User[]>,
    segment.groups.list().all(),
    segment.objects.list(CONTACTS).all(),
  ]);
  return {
    ...target,
    plan,
    root,
    subjects: byName(subjects),
    logins: byName(logins),
    users: byName(users),
    groups: new Set(byName(groups).keys()),
    contacts: new Contacts(contacts),
    declared: new Set(),
    credentials: new Map(),
  };
}

/** Checks every line against the server and works out what to do. It writes nothing. */
export async function planImport(target: ImportTarget, file: ParsedFile): Promise<ImportPlan> {
  const plan: ImportPlan = { steps: [], errors: [...file.errors], notes: [...file.notes] };
  const report = (line: number, error: unknown): undefined => {
    const refusal = isRealmgateError(error) && [400, 403, 409, 422].includes(error.status);
    if (!(error instanceof LineError || refusal)) throw error;
    plan.errors.push({ line, message: (error as Error).message });
  };
  const known = file.entries.length ? await survey(target, plan).catch((error) => report(0, error)) : undefined;
  const ordered = (['subject', 'login', 'user'] as const).flatMap((kind) =>
    file.entries.filter((entry) => entry.kind === kind),
  );
  const questions: (() => Promise<void>)[] = [];
  for (const entry of ordered) if (entry.kind === 'user') known?.groups.add(fold(personalGroupOf(entry.name)));

  for (const entry of ordered) {
    if (!known) break;
    try {
      if (entry.kind !== 'user' && !known.root)
        throw new LineError('Only root may import Subject and Principal lines.');
      if (entry.kind === 'subject') planSubject(known, entry);
      else if (entry.kind === 'login') planLogin(known, entry);
      else {
        const { line, name } = entry;
        const existing = known.users.get(fold(name));
        const step: UserStep = {
          kind: 'user',
          line,
          name,
          isNew: !existing,
          action: existing ? 'keep' : 'create',
          fields: planMemberships(known, entry, existing),
          ...planContact(known, entry, existing),
        };
        requireOneSource(known, entry);
        plan.steps.push(step);
        questions.push(() => planSignIn(known, entry, step).catch((error) => report(line, error)));
      }
    } catch (error) {
      report(entry.line, error);
    }
  }
  let done = 0;
  await pLimit(AT_ONCE).map(questions, (question) =>
    question().then(() => target.onProgress?.(++done, questions.length)),
  );
  for (const remarks of [plan.errors, plan.notes]) remarks.sort((a, b) => a.line - b.line);
  return plan;
}
