import { ADMINISTRATORS, type GroupGraph, PUBLIC, USERS } from './groups.ts';
import { type Folded, fold, isUserName, nameSet, personalGroupOf, userOf } from './names.ts';
import type { Security } from './security.ts';

/** An owner that a principal reaches, and the last step on the way to it. */
export interface Reach {
  owner: string;
  how: 'self' | 'direct' | 'supergroup' | 'subgroup';
  from?: Reach;
}

/** A principal's own user and some groups, by their folded names. */
export type OwnerSet = ReadonlyMap<Folded, Reach>;

/** Each set contains the one before it. `none` and `global` need no set. */
export type OwnerSets = Readonly<Record<'private' | 'basic' | 'deep', OwnerSet>>;

/** For names whose way through the groups is not known, such as those in a scope. */
export function ownerSetOf(names: readonly string[]): OwnerSet {
  return new Map(names.map((owner) => [fold(owner), { owner, how: isUserName(owner) ? 'self' : 'direct' }]));
}

export const namesIn = (set: OwnerSet): string[] => nameSet(Array.from(set.values(), ({ owner }) => owner));

/** The first of an object's owners that is in the set. A user matches only as the user, and a group only as a group. */
export function matchOwner(set: OwnerSet, security: Pick<Security, 'owningUser' | 'owningGroups'>): Reach | undefined {
  const user = set.get(fold(security.owningUser));
  if (user?.how === 'self') return user;
  for (const name of security.owningGroups) {
    const group = set.get(fold(name));
    if (group && group.how !== 'self') return group;
  }
  return undefined;
}

/** Most decisions need the basic set alone, and the deep one can span the realm, so that is made on first use. */
export function ownerSets(user: string[], basic: OwnerSet, makeDeep: () => OwnerSet): OwnerSets {
  let deep: OwnerSet | undefined;
  return {
    private: ownerSetOf(user),
    basic,
    get deep() {
      deep ??= makeDeep();
      return deep;
    },
  };
}

export interface Member {
  name: string;
  primaryGroup: string;
  groups: string[];
}

export function directGroups(member: Member): string[] {
  return nameSet([USERS, PUBLIC, personalGroupOf(member.name), member.primaryGroup, ...member.groups]);
}

/** A deleted primary group gives way to the personal group, so that new objects get an owner that counts. */
export function primaryGroupOf(member: Member, graph: GroupGraph): string {
  return graph.exists(member.primaryGroup) ? member.primaryGroup : personalGroupOf(member.name);
}

/** For a group and for a user. */
export function isEnabled<T extends { disabled: boolean; deleted: boolean }>(item: T | undefined): item is T {
  return item !== undefined && !item.disabled && !item.deleted;
}

/** `start`, and all that lies above it or all that lies below it. */
function spread(graph: GroupGraph, start: OwnerSet, how: 'supergroup' | 'subgroup'): OwnerSet {
  const reached = new Map(start);
  // A Map's iterator also visits what is added on the way, which makes this breadth first.
  for (const from of reached.values()) {
    const group = from.how === 'self' ? undefined : graph.get(from.owner);
    if (!group || (how === 'subgroup' && group.final)) continue;
    for (const next of how === 'subgroup' ? graph.subgroups(group) : graph.supergroups(group)) {
      const key = fold(next.name);
      if (isEnabled(next) && !reached.has(key)) reached.set(key, { owner: next.name, how, from });
    }
  }
  return reached;
}

export interface Standing {
  owners: OwnerSets;
  administrator: boolean;
}

export function standingOf(member: Member, graph: GroupGraph, basicIncludesSubgroups: boolean): Standing {
  const user = userOf(member.name);
  const direct = new Map<Folded, Reach>([[fold(user), { owner: user, how: 'self' }]]);
  for (const name of directGroups(member)) {
    const group = graph.get(name);
    if (isEnabled(group)) direct.set(fold(name), { owner: group.name, how: 'direct' });
  }
  const upward = spread(graph, direct, 'supergroup');
  const basic = basicIncludesSubgroups ? new Map([...spread(graph, direct, 'subgroup'), ...upward]) : upward;
  const owners = ownerSets([user], basic, () => spread(graph, spread(graph, basic, 'subgroup'), 'supergroup'));
  return { administrator: upward.has(fold(ADMINISTRATORS)), owners };
}
