import { invalidField } from '../../shared/api/problem.ts';
import type { UserPatch } from '../../shared/api/routes/directory.ts';
import {
  asOfNow,
  fromMemberships,
  hasCome,
  type Membership,
  membershipsOf,
  type Timed,
} from '../../shared/model/expiry.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { personalGroupOf, sameName } from '../../shared/model/names.ts';
import { patchGroups } from '../../shared/model/security.ts';
import type { RealmPlan } from '../../shared/operations/plan.ts';
import { resolveGroup, resolveGroups, resolveRemovals } from '../../shared/operations/resolve-owners.ts';
import { given, removable } from '../../shared/operations/states.ts';
import type { UserFields } from '../../shared/operations/users.ts';

/** In one form, so that equal times are equal text. */
function futureTime(field: string, time: string): string {
  if (hasCome(time)) throw invalidField(field, 'must be in the future');
  const date = new Date(time);
  // A later year is written with a sign and six digits, which neither the API nor a load would take back.
  if (date.getUTCFullYear() > 9999)
    throw invalidField(field, 'must be before the year 10000 in UTC; null means no end');
  return date.toISOString();
}

/** A group that is still listed keeps its time, unless the request gives another. */
function withTimes(groups: string[], current: Timed, patch: UserPatch['groupsUntil']): Membership[] {
  const times = new Map(patch === null ? [] : membershipsOf(current).map(([group, until]) => [group, until]));
  for (const [name, time] of Object.entries(patch ?? {})) {
    const group = [...groups, ...(time === null ? current.groups : [])].find((listed) => sameName(listed, name));
    if (!group)
      throw invalidField(`groupsUntil.${name}`, 'is for a group that is not listed; add the group in the same request');
    times.set(group, time === null ? undefined : futureTime(`groupsUntil.${name}`, time));
  }
  return groups.map((group) => [group, times.get(group)]);
}

/** The groups and times that a request asks for. `before` is undefined for a new user. */
export async function resolveMemberships(
  plan: RealmPlan,
  name: string,
  patch: UserPatch,
  before: Timed | undefined,
): Promise<Partial<UserFields>> {
  const personal = personalGroupOf(name);
  const current = asOfNow(before ?? { groups: [] });
  const [primaryGroup, listed, addGroups, removeGroups] = await Promise.all([
    patch.primaryGroup === undefined
      ? undefined
      : resolveGroup(plan, 'primaryGroup', patch.primaryGroup ?? personal, [personal]),
    patch.groups === undefined ? current.groups : resolveGroups(plan, 'groups', patch.groups ?? [], [personal]),
    resolveGroups(plan, 'addGroups', patch.addGroups ?? [], [personal]),
    resolveRemovals(plan, patch.removeGroups ?? [], current.groups),
  ]);
  const wanted = patchGroups(listed, { addGroups, removeGroups });
  // Memberships of deleted groups are kept for an undo, but must not use up the room.
  const groups =
    wanted.length > LIMITS.directGroups ? wanted.filter((group) => plan.realm.graph.exists(group)) : wanted;
  return {
    ...given({ primaryGroup }),
    ...fromMemberships(withTimes(groups, current, patch.groupsUntil)),
    ...removable('activeUntil', patch.activeUntil && futureTime('activeUntil', patch.activeUntil)),
  };
}
