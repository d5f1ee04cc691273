import { invalidField, Problem } from '../../shared/api/problem.ts';
import type { UserPatch } from '../../shared/api/routes/directory.ts';
import { attributesFault } from '../../shared/api/schemas/objects.ts';
import { may } from '../../shared/model/decisions.ts';
import { contactDefaults } from '../../shared/model/defaults.ts';
import { mergePatch } from '../../shared/model/json.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { loginNameFault, personalGroupOf, ROOT } from '../../shared/model/names.ts';
import { CONTACTS } from '../../shared/model/paths.ts';
import { patchGroups } from '../../shared/model/security.ts';
import { type Attempt, applyCredentials, claimantOf } from '../../shared/operations/credentials.ts';
import { changeLogin, createLogin } from '../../shared/operations/logins.ts';
import { changeObject, createObject } from '../../shared/operations/objects.ts';
import { resolveGroup, resolveGroups, resolveRemovals } from '../../shared/operations/owners.ts';
import { findPlace, follow, objectAt } from '../../shared/operations/places.ts';
import type { RealmPlan } from '../../shared/operations/plan.ts';
import type { Session } from '../../shared/operations/session.ts';
import { given } from '../../shared/operations/states.ts';
import { createOwnSubject, requireSubject } from '../../shared/operations/subjects.ts';
import { admitUser, changeUser, type UserFields } from '../../shared/operations/users.ts';
import { type Link, SEGMENT_UID } from '../../shared/store/objects.ts';
import { getLogin, type Subject } from '../../shared/store/people.ts';
import type { Stored } from '../../shared/store/table.ts';
import type { User } from '../../shared/store/users.ts';

const linkTo = ({ path, uid }: Link): Link => ({ path, uid });

async function newContact(
  plan: RealmPlan,
  principal: string,
  attributes: unknown = { name: principal },
): Promise<Link> {
  const path = `${CONTACTS}/${crypto.randomUUID()}`;
  const origin = { kind: 'contact', principal } as const;
  return linkTo(
    await createObject(plan, {
      path,
      parentUid: SEGMENT_UID,
      security: contactDefaults(principal),
      attributes,
      origin,
    }),
  );
}

/** Attributes go into the contact that was made for this principal, so that running again makes no second one. */
async function resolveContact(
  session: Session,
  plan: RealmPlan,
  name: string,
  contact: unknown,
  current: Link | undefined,
): Promise<Link> {
  if (typeof contact === 'string') {
    const place = await findPlace(plan, contact);
    if (place && (place.node.uid === current?.uid || may(session.actor, 'browse', place.lineage)))
      return linkTo(place.node);
    throw new Problem(
      'unknown_reference',
      `contact names ${contact}, which does not exist or which you may not browse.`,
    );
  }
  const place = current && (await follow(plan, current));
  const object = place && (await objectAt(plan, place));
  if (object?.origin.kind !== 'contact' || object.origin.principal !== name) return newContact(plan, name, contact);
  const attributes = mergePatch(object.attributes, contact);
  const fault = attributesFault(attributes);
  if (fault) throw invalidField('contact', fault.message, fault.limit);
  return linkTo(await changeObject(plan, object, { attributes }));
}

async function resolveMemberships(
  plan: RealmPlan,
  name: string,
  patch: UserPatch,
  current: string[],
): Promise<Partial<UserFields>> {
  const personal = personalGroupOf(name);
  const [primaryGroup, listed, addGroups, removeGroups] = await Promise.all([
    patch.primaryGroup === undefined
      ? undefined
      : resolveGroup(plan, 'primaryGroup', patch.primaryGroup ?? personal, [personal]),
    patch.groups === undefined ? current : resolveGroups(plan, 'groups', patch.groups ?? [], [personal]),
    resolveGroups(plan, 'addGroups', patch.addGroups ?? [], [personal]),
    resolveRemovals(plan, patch.removeGroups ?? [], current),
  ]);
  const groups = patchGroups(listed, { addGroups, removeGroups });
  // Memberships of deleted groups are kept for an undo, but must not use up the room.
  const full = groups.length > LIMITS.directGroups;
  return given({ primaryGroup, groups: full ? groups.filter((group) => plan.realm.graph.exists(group)) : groups });
}

export async function draftUser(
  plan: RealmPlan,
  name: string,
  subject: Subject,
  fields: Partial<UserFields>,
): Promise<Omit<User, 'version' | 'changedAt'>> {
  const plain = { primaryGroup: personalGroupOf(name), groups: [], delegate: false, disabled: false, deleted: false };
  const contact = fields.contact ?? (await newContact(plan, name));
  const origin = { createdAt: Date.now(), byRoot: plan.author.root };
  return { name, subject: subject.name, subjectUid: subject.uid, ...origin, ...plain, ...fields, contact };
}

interface Linked {
  subject: Subject;
  /** The step in Cognito, for when nothing can refuse the request any more. */
  provision?(request: Attempt): Promise<void>;
}

async function resolveLogin(plan: RealmPlan, name: string, patch: UserPatch, meant: boolean): Promise<Linked> {
  const { password, email } = patch;
  const { root } = plan.author;
  const manager = root ? ROOT : plan.segment;
  const before = await getLogin(plan.reader, name);
  const provision = (request: Attempt): Promise<void> =>
    applyCredentials(plan, name, before, { password, email, onlyNew: true }, claimantOf(request, manager));
  if (before) {
    const subject = await requireSubject(plan.reader, before.subject);
    if (root || before.managedBy === plan.segment) {
      // A newcomer who happens to bear the name of someone's login must not be handed that login.
      if (before.sub && !meant) {
        if (!password) return { subject };
        throw new Problem(
          'already_exists',
          `The login ${before.name} exists and has a password. If it is this person's, leave the password out or name it as "login". If not, choose another name.`,
        );
      }
      const replaced = root && password ? { knownTo: undefined } : {};
      await changeLogin(plan, before, { ...given({ email }), ...replaced }, password ? 'password_set' : undefined);
      return { subject, provision };
    }
    if (!password) return { subject };
    throw new Problem(
      'forbidden',
      `This segment does not manage the login ${before.name}, so only root may set its password. Leave the password out.`,
    );
  }
  if (!password && !email) {
    throw new Problem(
      'unknown_reference',
      `There is no login named ${name}. Name one as "login", or give a password or an email to create it.`,
    );
  }
  if (!root && !plan.realm.segment.adminsCreateLogins) {
    throw new Problem(
      'forbidden',
      `There is no login named ${name}. Root can create it, or set adminsCreateLogins on this segment.`,
    );
  }
  const fault = loginNameFault(name);
  if (fault) throw invalidField('login', fault.message, fault.limit);
  const subject = await createOwnSubject(plan, name);
  await createLogin(plan, { name, subject: subject.name, email, managedBy: manager });
  return { subject, provision };
}

/** createUser, and any later change. `before` is the principal of that name, living or deleted. */
export async function saveUser(
  session: Session,
  plan: RealmPlan,
  wantedName: string,
  patch: UserPatch,
  before: Stored<User> | undefined,
): Promise<Pick<Linked, 'provision'> & { user: User }> {
  const name = before?.name ?? wantedName;
  const living = before?.deleted === false ? before : undefined;
  const keepsLogin = living && !patch.login && !patch.password && !patch.email;
  const linked = keepsLogin
    ? undefined
    : await resolveLogin(plan, patch.login ?? name, patch, !!(before || patch.login));
  if (before && linked && linked.subject.uid !== before.subjectUid) {
    const detail = `The name ${name} belongs to the subject ${before.subject} for good, since records carry it. Choose another name, or give a "login" of that subject.`;
    throw new Problem('already_exists', detail);
  }
  const fields = {
    ...(await resolveMemberships(plan, name, patch, living?.groups ?? [])),
    ...given({ delegate: patch.delegate, disabled: patch.disabled }),
    ...(patch.contact !== undefined && {
      contact: await resolveContact(session, plan, name, patch.contact, before?.contact),
    }),
  };
  if (living) return { user: await changeUser(plan, living, fields), provision: linked?.provision };
  if (!linked) throw new Error('A new principal has no subject.');
  // Someone who returns finds their contact again, with all that is assigned to it.
  const kept = before && (await follow(plan, before.contact)) ? before.contact : undefined;
  const draft = await draftUser(plan, name, linked.subject, { contact: kept, ...fields });
  return {
    user: await admitUser(plan, { ...draft, createdAt: before?.createdAt ?? draft.createdAt }, before),
    provision: linked.provision,
  };
}
