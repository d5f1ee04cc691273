import { invalidField, Problem } from '../../shared/api/problem.ts';
import type { UserPatch } from '../../shared/api/routes/directory.ts';
import { attributesFault } from '../../shared/api/schemas/objects.ts';
import { isBarred, may } from '../../shared/model/decisions.ts';
import { contactDefaults } from '../../shared/model/defaults.ts';
import { orderedJson } from '../../shared/model/json.ts';
import { personalGroupOf } from '../../shared/model/names.ts';
import { CONTACTS } from '../../shared/model/paths.ts';
import { changeObject, createObject, writeAttributes } from '../../shared/operations/objects.ts';
import { findPlace, follow, objectAt } from '../../shared/operations/places.ts';
import type { RealmPlan } from '../../shared/operations/plan.ts';
import type { Session } from '../../shared/operations/session.ts';
import { given, removable } from '../../shared/operations/states.ts';
import { admitUser, changeUser, type UserFields } from '../../shared/operations/users.ts';
import { type Link, SEGMENT_UID } from '../../shared/store/objects.ts';
import type { Stored } from '../../shared/store/table.ts';
import type { User } from '../../shared/store/users.ts';
import { resolveMemberships } from './user-memberships.ts';
import { type Linked, resolveSubject } from './user-subject.ts';

const linkTo = ({ path, uid }: Link): Link => ({ path, uid });

async function newContact(
  plan: RealmPlan,
  principal: string,
  attributes: unknown = { name: principal },
): Promise<Link> {
  // What the request gave was checked by itself, and a name and an address may have joined it since.
  const fault = attributesFault(attributes);
  if (fault) throw invalidField('contact', `${fault.message}, with the name and the address`, fault.limit);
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
  unnamed: { name?: string },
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
  if (object?.origin.kind !== 'contact' || object.origin.principal !== name) {
    writeAttributes(session.actor, CONTACTS, 'contact', undefined, contact);
    return newContact(plan, name, { ...unnamed, ...(contact as object) });
  }
  const attributes = writeAttributes(session.actor, CONTACTS, 'contact', object.attributes, contact);
  if (isBarred(session.actor, 'update', CONTACTS) && orderedJson(attributes) !== orderedJson(object.attributes))
    throw new Problem('forbidden', `The policy does not let ${session.actor.name} update contacts.`);
  return linkTo(await changeObject(plan, object, { attributes }));
}

export async function draftUser(
  plan: RealmPlan,
  name: string,
  subject: Linked['subject'],
  fields: Partial<UserFields>,
): Promise<Omit<User, 'version' | 'changedAt'>> {
  const plain = { primaryGroup: personalGroupOf(name), groups: [], delegate: false, disabled: false, deleted: false };
  const contact = fields.contact ?? (await newContact(plan, name));
  const origin = { createdAt: Date.now(), byRoot: plan.author.root };
  return { name, subject: subject.name, subjectUid: subject.uid, ...origin, ...plain, ...fields, contact };
}

/** An external principal has no login to hold an address, so its contact does. */
function contactIn({ contact, email }: UserPatch, external: boolean): unknown {
  if (!external || email === undefined) return contact;
  if (typeof contact === 'string')
    throw invalidField(
      'email',
      'goes into the contact that is made for an external principal, so "contact" cannot be a path beside it',
    );
  return { ...(contact ?? {}), email };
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
  const external = patch.external || before?.external ? true : undefined;
  const linked = await resolveSubject(plan, name, patch, before);
  const contact = contactIn(patch, !!external);
  const fields = {
    ...(await resolveMemberships(plan, name, patch, living)),
    ...given({ delegate: patch.delegate, disabled: patch.disabled }),
    ...removable('label', patch.label),
    ...(contact !== undefined && {
      contact: await resolveContact(session, plan, name, contact, before?.contact, patch.contact ? {} : { name }),
    }),
  };
  if (living) return { user: await changeUser(plan, living, fields), provision: linked?.provision };
  if (!linked) throw new Error('A new principal has no subject.');
  // Someone who returns finds their contact again, with all that is assigned to it.
  const kept = before && (await follow(plan, before.contact)) ? before.contact : undefined;
  const draft = await draftUser(plan, name, linked.subject, { contact: kept, ...fields });
  return {
    user: await admitUser(
      plan,
      { ...draft, ...given({ external }), createdAt: before?.createdAt ?? draft.createdAt },
      before,
    ),
    provision: linked.provision,
  };
}
