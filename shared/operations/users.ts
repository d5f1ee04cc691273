import { isDeepStrictEqual } from 'node:util';
import { invalidField, Problem } from '../api/problem.ts';
import { homeDefaults } from '../model/defaults.ts';
import { asOfNow, fromMemberships, type Membership, membershipsOf, timeOf } from '../model/expiry.ts';
import { ADMINISTRATORS, plainGroup } from '../model/groups.ts';
import { LIMITS } from '../model/limits.ts';
import { administratorOf, personalGroupOf, sameName } from '../model/names.ts';
import { directGroups } from '../model/owner-sets.ts';
import { homeOf } from '../model/paths.ts';
import { getGroup } from '../store/groups.ts';
import { FORMATS } from '../store/meta.ts';
import { getObject, SEGMENT_UID } from '../store/objects.ts';
import { getSubject } from '../store/subjects.ts';
import type { Stored } from '../store/table.ts';
import { getSeats, putSeats, putUser, type User } from '../store/users.ts';
import { changeGroup, createGroup } from './groups.ts';
import { changeObject, createObject, deleteObject } from './objects.ts';
import type { RealmPlan, State } from './plan.ts';
import { requireFormat } from './segments.ts';
import { given, patched } from './states.ts';
import { changeHoldings } from './subjects.ts';
import { targetOf } from './targets.ts';

/** What undo and restore put back. */
export type UserSettings = Pick<
  User,
  'primaryGroup' | 'groups' | 'groupsUntil' | 'activeUntil' | 'delegate' | 'disabled' | 'label'
>;
export type UserState = UserSettings & Pick<User, 'name' | 'subject' | 'external'> & { contact: string };
export type UserFields = UserSettings & Pick<User, 'contact'>;
type Draft = Omit<User, 'version' | 'changedAt'>;

function settingsOf({
  primaryGroup,
  groups,
  groupsUntil,
  activeUntil,
  delegate,
  disabled,
  label,
}: UserSettings): UserSettings {
  return { primaryGroup, groups, groupsUntil, activeUntil, delegate, disabled, label };
}

/** A membership that has run out is gone here too, so that adding it again shows as a change. */
export function userState(user: Draft): UserState | null {
  const { name, subject, external, contact } = user;
  return user.deleted
    ? null
    : (given({ name, subject, external, contact: contact.path, ...settingsOf(asOfNow(user)) }) as UserState);
}

/** For undo and restore, a group and its time are one value, so that a membership never returns without its end. */
export type Undoable = Omit<UserState, 'groups' | 'groupsUntil'> & { groups: Membership[] };

export function undoable(state: State): Undoable | null {
  if (!state) return null;
  const { groupsUntil, ...rest } = asOfNow(state as UserState);
  return { ...rest, groups: membershipsOf({ groups: rest.groups, groupsUntil }) };
}

export const settingsIn = (state: Undoable): UserSettings => settingsOf({ ...state, ...fromMemberships(state.groups) });

export function requireSoundTimes(plan: RealmPlan, user: Draft): void {
  const lasting = directGroups({ ...user, groups: [] }).find((group) => timeOf(asOfNow(user), group));
  if (lasting)
    throw invalidField(
      'groupsUntil',
      `cannot end the membership of ${lasting}, which is the primary group or holds the user anyway`,
    );
  if (sameName(user.name, administratorOf(plan.segment)) && (user.activeUntil || timeOf(user, ADMINISTRATORS)))
    throw new Problem('protected', `${user.name} is the segment's way back in, and cannot expire.`);
}

function requireSound(plan: RealmPlan, before: User | undefined, user: Draft): void {
  const disabling = user.disabled && !before?.disabled;
  if (sameName(user.name, administratorOf(plan.segment))) {
    if (user.deleted || (disabling && !plan.author.root)) {
      throw new Problem(
        'protected',
        `${user.name} is the segment's way back in. It cannot be deleted, and only root may disable it.`,
      );
    }
    if (!directGroups(user).includes(ADMINISTRATORS)) {
      throw new Problem(
        'protected',
        `${user.name} stays an administrator. Keep ${ADMINISTRATORS} as its primary group or among its groups.`,
      );
    }
  }
  // Root goes on without a role, and an application has none.
  const { root, application, actor } = plan.author;
  if (before && !root && !application && (disabling || user.deleted) && user.name === actor) {
    throw new Problem(
      'protected',
      'Nobody may disable or delete the principal that they act in. Ask another administrator.',
    );
  }
  if (user.groups.length > LIMITS.directGroups) {
    throw invalidField(
      'groups',
      `would hold ${user.groups.length} groups, and the limit is ${LIMITS.directGroups}`,
      true,
    );
  }
}

async function write(plan: RealmPlan, before: Stored<User> | undefined, after: Draft): Promise<Stored<User>> {
  requireSound(plan, before, after);
  requireSoundTimes(plan, after);
  if (after.activeUntil || after.groupsUntil) await requireFormat(plan, FORMATS.expiry);
  const states = { before: before ? userState(before) : null, after: userState(after) };
  const tracked = plan.track(before, { scope: plan.segment, target: targetOf('users', after.name), ...states });
  const user = putUser(plan, plan.segment, { ...after, ...tracked }, before);
  plan.users.push(user);
  return user;
}

export async function countSeat(plan: RealmPlan, user: Draft, step: 1 | -1): Promise<void> {
  const [subject, seats] = await Promise.all([
    getSubject(plan.reader, user.subject),
    getSeats(plan.reader, user.subject, plan.segment),
  ]);
  if (subject?.uid !== user.subjectUid) {
    throw new Problem(
      'conflict',
      `The subject of ${user.name} has been deleted, and the name passes to nobody else. Root can undo that deletion.`,
    );
  }
  putSeats(plan, subject.name, plan.segment, (seats?.count ?? 0) + step, seats);
  await changeHoldings(plan, subject, { principals: subject.principals + step });
}

/**
 * Makes a principal with its personal group and home. `before` is a deleted one of that name, whose kept home
 * returns. `asItWas` also brings back the settings of its personal group, which otherwise start afresh.
 */
export async function admitUser(
  plan: RealmPlan,
  user: Draft,
  before?: Stored<User>,
  asItWas = false,
): Promise<Stored<User>> {
  const blank = { ...plainGroup(personalGroupOf(user.name)), description: '', label: undefined };
  const [group, home] = await Promise.all([
    getGroup(plan.reader, plan.segment, blank.name),
    getObject(plan.reader, plan.segment, homeOf(user.name)),
    countSeat(plan, user, 1),
  ]);
  if (group) changeGroup(plan, group, asItWas ? { deleted: false } : blank);
  else createGroup(plan, blank);
  if (home?.parked) await changeObject(plan, home, { parked: undefined });
  else {
    const origin = { kind: 'home', principal: user.name } as const;
    await createObject(plan, {
      path: homeOf(user.name),
      parentUid: SEGMENT_UID,
      security: homeDefaults(user.name),
      attributes: { name: user.name },
      origin,
    });
  }
  return write(plan, before, user);
}

/** Revives a deleted user too. Writes nothing if nothing changes. */
export async function changeUser(
  plan: RealmPlan,
  before: Stored<User>,
  fields: Partial<UserFields>,
): Promise<Stored<User>> {
  if (before.erased) throw new Problem('conflict', `${before.name} has been erased, and does not come back.`);
  const after = patched(before, { ...fields, deleted: false });
  if (before.deleted) return admitUser(plan, after, before, true);
  return isDeepStrictEqual(after, before) ? before : write(plan, before, after);
}

/** The home is put out of reach and kept for an undo, unless it is purged. */
export async function deleteUser(plan: RealmPlan, user: Stored<User>, purge = false): Promise<Stored<User>> {
  const deleted = await write(plan, user, { ...user, deleted: true });
  const [group, home] = await Promise.all([
    getGroup(plan.reader, plan.segment, personalGroupOf(user.name)),
    getObject(plan.reader, plan.segment, homeOf(user.name)),
    countSeat(plan, user, -1),
  ]);
  if (group) changeGroup(plan, group, { deleted: true });
  if (home && purge) deleteObject(plan, home);
  else if (home) await changeObject(plan, home, { parked: true });
  return deleted;
}
