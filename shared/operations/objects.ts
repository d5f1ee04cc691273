import { isDeepStrictEqual } from 'node:util';
import { invalidField, Problem } from '../api/problem.ts';
import { attributesFault } from '../api/schemas/objects.ts';
import { type Actor, type Lineage, may } from '../model/decisions.ts';
import { objectDefaults } from '../model/defaults.ts';
import { lockedFieldIn, lockedFields, patchAround } from '../model/fields.ts';
import { administratorOf } from '../model/names.ts';
import { primaryGroupOf } from '../model/owner-sets.ts';
import { isHome } from '../model/paths.ts';
import { NO_POLICY } from '../model/policy.ts';
import type { Security } from '../model/security.ts';
import type { Tracked } from '../store/history.ts';
import { unindexObject } from '../store/object-index.ts';
import { getObject, headOf, type Link, type ObjectRecord, putObject, removeObject } from '../store/objects.ts';
import type { Stored } from '../store/table.ts';
import { newUid } from '../store/transaction.ts';
import { getUser, type User } from '../store/users.ts';
import { startJob } from './jobs.ts';
import type { View } from './places.ts';
import type { RealmPlan, State } from './plan.ts';
import { requireFewOwners } from './resolve-owners.ts';
import { targetOf } from './targets.ts';

type Draft = Pick<ObjectRecord, 'path' | 'parentUid' | 'security' | 'origin'> & Partial<Content>;
type Content = Pick<ObjectRecord, 'attributes' | 'refs' | 'assignedTo' | 'trackers'>;

/** What the history keeps of an object. A reset turns trackers into owners, so they bear on access too. */
export type ObjectState = Security & Partial<Pick<ObjectRecord, 'trackers'>>;
type Recorded = Pick<ObjectRecord, 'security' | 'parked' | 'trackers'>;

export const objectState = ({ security, trackers }: Recorded): ObjectState & State => ({ ...security, trackers });

function track(plan: RealmPlan, object: Link, before?: Recorded & Tracked, after?: Recorded): Tracked {
  const retracked = before && after && !isDeepStrictEqual(before.trackers, after.trackers);
  const stateOf = (each?: Recorded): State => {
    if (!each || each.parked) return null;
    return retracked ? objectState(each) : { ...each.security };
  };
  const entry = { scope: plan.segment, target: targetOf('objects', object.path), uid: object.uid };
  return plan.track(before, { ...entry, before: stateOf(before), after: stateOf(after) });
}

function signature({ author }: RealmPlan): Pick<ObjectRecord, 'updatedAt' | 'updatedBy'> {
  return { updatedAt: new Date().toISOString(), updatedBy: author.runAs ?? author.actor };
}

function cleanUpUnder(plan: RealmPlan, { path, uid, hasChildren }: ObjectRecord, deletedAt: number): void {
  if (hasChildren) startJob(plan, { kind: 'cleanup', stack: [{ path, uid }], deletedAt });
}

/** The caller has made sure that no living object has the path. */
export async function createObject(plan: RealmPlan, draft: Draft): Promise<Stored<ObjectRecord>> {
  requireFewOwners(draft.security);
  const leftOver = await getObject(plan.reader, plan.segment, draft.path);
  if (leftOver?.parked) cleanUpUnder(plan, leftOver, leftOver.changedAt);
  const uid = newUid();
  const { updatedAt, updatedBy } = signature(plan);
  const object: ObjectRecord = {
    ...draft,
    ...track(plan, { path: draft.path, uid }, undefined, { ...draft, trackers: [] }),
    uid,
    attributes: draft.attributes ?? {},
    refs: draft.refs ?? {},
    assignedTo: draft.assignedTo ?? null,
    trackers: draft.trackers ?? [],
    hasChildren: false,
    createdAt: updatedAt,
    createdBy: updatedBy,
    updatedAt,
    updatedBy,
  };
  return putObject(plan, plan.segment, object, leftOver);
}

/** Writes nothing if nothing changes. */
export async function changeObject(
  plan: RealmPlan,
  before: Stored<ObjectRecord>,
  fields: Partial<Content & Pick<ObjectRecord, 'security' | 'parked'>>,
): Promise<Stored<ObjectRecord>> {
  const after = { ...before, ...fields };
  if (isDeepStrictEqual(after, before)) return before;
  requireFewOwners(after.security);
  return putObject(plan, plan.segment, { ...after, ...track(plan, after, before, after), ...signature(plan) }, before);
}

export function putObjectBack(plan: RealmPlan, object: Stored<ObjectRecord>, state: ObjectState): Promise<unknown> {
  const { trackers = object.trackers, ...security } = state;
  return changeObject(plan, object, { security, trackers });
}

/** Without this head nothing under it can be reached, so the subtree is gone at once. A job frees the space. */
export function deleteObject(plan: RealmPlan, object: Stored<ObjectRecord>): void {
  cleanUpUnder(plan, object, cutOff(plan, object));
}

/** The same, for a caller who frees the space itself. Returns the time of the deletion. */
export function cutOff(plan: RealmPlan, object: Stored<ObjectRecord>): number {
  removeObject(plan, plan.segment, object);
  unindexObject(plan, plan.segment, headOf(object));
  return track(plan, object, object).changedAt;
}

/** It looks at owners and levels alone: what the policy denies, no choice of security could give. */
export function guardAgainstLockOut(actor: Actor, path: string, lineage: Lineage): void {
  if (may({ ...actor, policy: NO_POLICY }, 'changeSecurity', lineage)) return;
  const detail = `After this, ${actor.name} could no longer change the security of ${path}. Add ?force=true to do it anyway.`;
  throw new Problem('would_lock_out', detail);
}

/** The attributes after a merge patch by this actor. `current` is undefined for a new object. */
export function writeAttributes(
  actor: Actor,
  collection: string,
  field: string,
  current: unknown,
  patch: unknown,
): unknown {
  const locked = lockedFieldIn(actor, collection, current, patch);
  if (locked !== undefined)
    throw new Problem('forbidden', `The policy does not let ${actor.name} write the field ${locked} in ${collection}.`);
  if (current === undefined) return patch;
  const attributes = patchAround(lockedFields(actor, collection), current, patch);
  const fault = attributesFault(attributes);
  if (fault) throw invalidField(field, `${fault.message}, with what is there already`, fault.limit);
  return attributes;
}

/** What is made by root without a principal, or was made by a principal deleted since, is owned as the administrator's. */
export async function creatorOr({ reader, realm }: View, user: User | undefined): Promise<User> {
  const creator =
    user && !user.deleted ? user : await getUser(reader, realm.segment.name, administratorOf(realm.segment.name));
  if (!creator) throw new Error(`The segment ${realm.segment.name} has no administrator.`);
  return creator;
}

/** `topPath` is the path of the parent's top-level ancestor, where that is a stored object. */
export function defaultsUnder(
  { realm }: View,
  creator: User,
  parent: readonly Security[],
  topPath: string | undefined,
  trackers: Security[],
): Security {
  return objectDefaults({
    creator: { name: creator.name, primaryGroup: primaryGroupOf(creator, realm.graph) },
    parent: parent.at(-1) ?? realm.segment.security,
    topLevel: parent.length === 1,
    home: topPath && isHome(topPath) ? parent[1] : undefined,
    trackers,
  });
}
