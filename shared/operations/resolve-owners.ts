import { invalidField, Problem } from '../api/problem.ts';
import { LIMITS } from '../model/limits.ts';
import { answersTo, isPersonalGroup, isUserName, nameSet, principalOf, sameName } from '../model/names.ts';
import type { Security, SecurityPatch } from '../model/security.ts';
import { getRealmName } from '../store/segments.ts';
import type { View } from './places.ts';

export function unknownReference(field: string, message: string): Problem {
  return new Problem('unknown_reference', `${field} ${message}.`, { errors: [{ field, message }] });
}

/** Another spelling of an external principal's user or personal group may well mean someone else. */
async function misspellsExternal({ reader, realm }: View, owner: string): Promise<boolean> {
  // The second read is the caller's next, and shares this round trip.
  const [bearer] = await Promise.all(
    [principalOf(owner), owner].map((name) => getRealmName(reader, realm.segment.name, name)),
  );
  return !!bearer && !answersTo(bearer, principalOf(owner));
}

/** A group's name as it was first written. One that is `held` already may stay, even if it has been deleted since. */
export async function resolveGroup(
  { reader, realm }: View,
  field: string,
  name: string,
  held: readonly string[] = [],
): Promise<string> {
  const kept = held.find((other) => sameName(other, name));
  if (kept === name) return kept;
  const personal = isPersonalGroup(name);
  const misspelt = personal && (await misspellsExternal({ reader, realm }, name));
  if (kept && !misspelt) return kept;
  const group = personal ? await getRealmName(reader, realm.segment.name, name) : realm.graph.get(name);
  if (misspelt || !group || group.deleted)
    throw unknownReference(field, `names ${name}, which is not a group of this segment`);
  return group.name;
}

export async function resolveGroups(
  view: View,
  field: string,
  names: readonly string[],
  held: readonly string[] = [],
): Promise<string[]> {
  return nameSet(await Promise.all(names.map((name) => resolveGroup(view, field, name, held))));
}

async function resolveUser({ reader, realm }: View, name: string, held: string | undefined): Promise<string> {
  if (name === held) return held;
  const known = isUserName(name) && !(await misspellsExternal({ reader, realm }, name));
  const user = known ? await getRealmName(reader, realm.segment.name, name) : undefined;
  if (user && (!user.deleted || user.name === held)) return user.name;
  throw unknownReference(
    'owningUser',
    `names ${name}, which is not a user of this segment; users are written "<principal>.User"`,
  );
}

/** The patch with each owner known to exist, and spelled as the realm spells it. */
export async function resolveOwners(view: View, patch: SecurityPatch, current?: Security): Promise<SecurityPatch> {
  const [owners, readers] = [current?.owningGroups, current?.readers];
  const [owningUser, owningGroups, addGroups, removeGroups, ...reading] = await Promise.all([
    patch.owningUser && resolveUser(view, patch.owningUser, current?.owningUser),
    patch.owningGroups && resolveGroups(view, 'owningGroups', patch.owningGroups, owners),
    patch.addGroups && resolveGroups(view, 'addGroups', patch.addGroups, owners),
    // A misspelt name here would leave access in place that the caller believes gone.
    patch.removeGroups && resolveRemovals(view, patch.removeGroups, owners),
    patch.readers && resolveGroups(view, 'readers', patch.readers, readers),
    patch.addReaders && resolveGroups(view, 'addReaders', patch.addReaders, readers),
    patch.removeReaders && resolveRemovals(view, patch.removeReaders, readers, 'removeReaders'),
  ]);
  const levels = { browse: patch.browse, update: patch.update, delete: patch.delete };
  return {
    ...levels,
    owningUser,
    owningGroups,
    addGroups,
    removeGroups,
    readers: reading[0],
    addReaders: reading[1],
    removeReaders: reading[2],
  };
}

/** A deleted group may be removed, but a name that never was a group is a mistake. */
export function resolveRemovals(
  view: View,
  names: readonly string[],
  held: readonly string[] = [],
  field = 'removeGroups',
): Promise<string[]> {
  const deleted = names.filter((name) => view.realm.graph.get(name)?.deleted);
  return resolveGroups(view, field, names, [...held, ...deleted]);
}

export function requireFewOwners({ owningGroups, readers = [] }: Security): void {
  const count = owningGroups.length + readers.length;
  if (count <= LIMITS.owningGroups) return;
  const message = `would hold ${count} groups${readers.length ? ' together with the readers' : ''}, and the limit is ${LIMITS.owningGroups}; give a shorter list`;
  throw invalidField('owningGroups', message, true);
}
