import pLimit from 'p-limit';
import { answersTo, type Folded, fold, loginNameFault, personalGroupOf, sameName } from '../../shared/model/names.ts';
import { CONTACTS } from '../../shared/model/paths.ts';
import { isRealmgateError, type User } from '../sdk/index.ts';
import { Contacts } from './contacts.ts';
import { type Known, LineError } from './known.ts';
import type { LoginLine, ParsedFile, SubjectLine, UserLine } from './lines.ts';
import { groupKey, originOf, planMemberships } from './memberships.ts';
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

/** The user whom a line means, if there is one. */
function findUser(known: Known, { name, alsoKnownAs = [] }: UserLine): User | undefined {
  const existing = known.users.get(fold(name));
  const other = !existing && alsoKnownAs.find((each) => known.users.has(fold(each.name)));
  if (other) {
    throw new LineError(
      `A user ${other.name} exists, so it is in doubt whether the column "${other.key}" holds the user names.`,
      {
        option: 'map',
        to: ['name'],
      },
    );
  }
  if (!existing) return undefined;
  if (!existing.external !== !known.external) {
    throw existing.external
      ? new LineError(`${existing.name} signs in elsewhere.`, { option: 'external' })
      : new LineError(`${existing.name} has a login here, and cannot become someone who signs in elsewhere.`);
  }
  if (!answersTo(existing, name))
    throw new LineError(`${existing.name} exists in another spelling, which for an external person is someone else.`);
  return existing;
}

function planInactive({ plan, importer }: Known, { line, name, inactive }: UserLine, existing: User | undefined): void {
  if (existing && sameName(name, importer))
    throw new LineError(`The file marks you, ${name}, as inactive. Remove the line, or have someone else import it.`);
  const action = !existing ? 'skip' : existing.disabled ? 'keep' : 'disable';
  const outcome = { skip: 'is left out', keep: 'stays disabled', disable: 'is disabled by the import' }[action];
  plan.steps.push({ kind: 'user', line, name, isNew: !existing, action, fields: {} });
  plan.notes.push({ line, message: `${name || 'This person'} is inactive (${inactive}) and ${outcome}.` });
}

/** Returns what is left to ask the server. */
function planUser(known: Known, user: UserLine): (() => Promise<unknown>) | undefined {
  const { line, name } = user;
  const existing = findUser(known, user);
  if (user.inactive) {
    planInactive(known, user, existing);
    if (!existing || existing.disabled) return undefined;
    return () => known.segment.users.update(name, { disabled: true }, { dryRun: true });
  }
  if (existing?.disabled)
    known.plan.notes.push({ line, message: `${name} is disabled here, and stays so: an import enables nobody.` });
  const step: UserStep = {
    kind: 'user',
    line,
    name,
    isNew: !existing,
    action: existing ? 'keep' : 'create',
    fields: planMemberships(known, user, existing),
    ...planContact(known, user, existing),
  };
  if (!known.external) requireOneSource(known, user);
  known.plan.steps.push(step);
  return () => {
    if (known.external && !existing && known.groups.has(fold(name)))
      throw new LineError(`${name} is the name of a group. Choose another name.`);
    return planSignIn(known, user, step);
  };
}

async function survey(target: ImportTarget, plan: ImportPlan, file: ParsedFile): Promise<Known> {
  const { client, segment } = target;
  const [{ root }, { name: importer, administrator }] = await Promise.all([client.me(), segment.me()]);
  if (!administrator) throw new LineError(`Only root and the administrators of ${segment.name} may import people.`);
  const [subjects, logins, users, groups, contacts] = await Promise.all([
    root && !target.external ? client.subjects.list().all() : [],
    root && !target.external ? client.logins.list().all() : [],
    segment.users.list().all() as Promise<User[]>,
    segment.groups.list().all(),
    segment.objects.list(CONTACTS).all(),
  ]);
  return {
    ...target,
    plan,
    root,
    importer,
    exported: !!file.exported,
    subjects: byName(subjects),
    logins: byName(logins),
    users: byName(users),
    groups: new Set(byName(groups).keys()),
    origins: new Map(
      groups.flatMap(({ name, description }) => {
        const origin = originOf(description);
        return origin ? [[fold(name), origin]] : [];
      }),
    ),
    groupMap: new Map(target.mapGroup?.map(([written, name]) => [groupKey(written), name])),
    leftOutGroups: new Set(),
    contacts: new Contacts(contacts),
    declared: new Set(),
    credentials: new Map(),
  };
}

/** Checks every line against the server and works out what to do. It writes nothing. */
export async function planImport(target: ImportTarget, file: ParsedFile): Promise<ImportPlan> {
  const plan: ImportPlan = { steps: [], errors: [...file.errors], notes: [...file.notes] };
  const toMap = new Set<string>();
  const report = (line: number, error: unknown): undefined => {
    const refusal = isRealmgateError(error) && [400, 403, 409, 422].includes(error.status);
    if (!(error instanceof LineError || refusal)) throw error;
    const { message, remedy } = error as LineError;
    // One mapping mends every line that has the group.
    if (remedy?.option === 'map-group' && toMap.has(message)) return;
    toMap.add(message);
    plan.errors.push({ line, message, ...(remedy && { remedy }) });
  };
  const known = file.entries.length ? await survey(target, plan, file).catch((error) => report(0, error)) : undefined;
  const ordered = (['subject', 'login', 'user'] as const).flatMap((kind) =>
    file.entries.filter((entry) => entry.kind === kind),
  );
  const questions: { line: number; ask(): Promise<unknown> }[] = [];
  for (const entry of ordered)
    if (entry.kind === 'user' && !entry.inactive) known?.groups.add(fold(personalGroupOf(entry.name)));

  for (const entry of ordered) {
    if (!known) break;
    try {
      if (entry.kind !== 'user' && !known.root)
        throw new LineError('Only root may import Subject and Principal lines.');
      if (entry.kind === 'subject') planSubject(known, entry);
      else if (entry.kind === 'login') planLogin(known, entry);
      else {
        const ask = planUser(known, entry);
        if (ask) questions.push({ line: entry.line, ask });
      }
    } catch (error) {
      report(entry.line, error);
    }
  }
  let done = 0;
  await pLimit(AT_ONCE).map(questions, async ({ line, ask }) => {
    try {
      await ask();
    } catch (error) {
      report(line, error);
    }
    target.onProgress?.(++done, questions.length);
  });
  for (const remarks of [plan.errors, plan.notes]) remarks.sort((a, b) => a.line - b.line);
  return plan;
}
