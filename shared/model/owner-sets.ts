import { asOfNow, hasCome, type Timed } from './expiry.ts';
import { ADMINISTRATORS, type GroupGraph, PUBLIC, USERS } from './groups.ts';
import { type Folded, fold, isUserName, nameSet, personalGroupOf, userOf } from './names.ts';
import type { Security } from './security.ts';

/** An owner that a principal reaches, and the last step on the way to it. */
export interface Reach {
  owner: string;
  how: 'self' | 'direct' | 'supergroup' | 'subgroup';
  from?: Reach;
  /** The user and the personal group of an external principal match in this spelling only. */
  exact?: true;
}

/** A principal's own user and some groups, by their folded names. */
export type OwnerSet = ReadonlyMap<Folded, Reach>;

/** Each set contains the one before it. `none` and `global` need no set. */
export type OwnerSets = Readonly<Record<'private' | 'basic' | 'deep', OwnerSet>>;

/** For names whose way through the groups is not known, such as those in a scope. */
export function ownerSetOf(names: readonly string[], member?: Bearer): OwnerSet {
  return new Map(names.map((owner) => [fold(owner), ownReach(owner, member)]));
}

type Bearer = Pick<Member, 'name' | 'external'>;

function ownReach(owner: string, member: Bearer | undefined): Reach {
  const how = isUserName(owner) ? 'self' : 'direct';
  const exact = member?.external && (how === 'self' || owner === personalGroupOf(member.name));
  return exact ? { owner, how, exact } : { owner, how };
}

function find(set: OwnerSet, name: string): Reach | undefined {
  const reach = set.get(fold(name));
  return reach?.exact && reach.owner !== name ? undefined : reach;
}

export const namesIn = (set: OwnerSet): string[] => nameSet(Array.from(set.values(), ({ owner }) => owner));

/** The first of an object's owners that is in the set. A user matches only as the user, and a group only as a group. */
export function matchOwner(set: OwnerSet, security: Pick<Security, 'owningUser' | 'owningGroups'>): Reach | undefined {
  const user = find(set, security.owningUser);
  return user?.how === 'self' ? user : matchGroup(set, security.owningGroups);
}

export function matchGroup(set: OwnerSet, groups: readonly string[] = []): Reach | undefined {
  for (const name of groups) {
    const group = find(set, name);
    if (group && group.how !== 'self') return group;
  }
  return undefined;
}

/** Most decisions need the basic set alone, and the deep one can span the realm, so that is made on first use. */
export function ownerSets(own: OwnerSet, basic: OwnerSet, makeDeep: () => OwnerSet): OwnerSets {
  let deep: OwnerSet | undefined;
  return {
    private: own,
    basic,
    get deep() {
      deep ??= makeDeep();
      return deep;
    },
  };
}

export interface Member extends Timed {
  name: string;
  primaryGroup: string;
  /** It signs in elsewhere, and has no login. */
  external?: true;
}

export function directGroups(member: Member): string[] {
  return nameSet([USERS, PUBLIC, personalGroupOf(member.name), member.primaryGroup, ...asOfNow(member).groups]);
}

/** A deleted primary group gives way to the personal group, so that new objects get an owner that counts. */
export function primaryGroupOf(member: Member, graph: GroupGraph): string {
  return graph.exists(member.primaryGroup) ? member.primaryGroup : personalGroupOf(member.name);
}

/** For a group and for a user. */
export function isEnabled<T extends { disabled: boolean; deleted?: boolean; activeUntil?: string }>(
  item: T | undefined,
): item is T {
  return item !== undefined && !item.disabled && !item.deleted && !hasCome(item.activeUntil);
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
  /** The groups that it is in: its direct ones and all above those. The policy and readers go by these. */
  memberOf: OwnerSet;
  administrator: boolean;
}

export function standingOf(member: Member, graph: GroupGraph, basicIncludesSubgroups: boolean): Standing {
  const own = ownerSetOf([userOf(member.name)], member);
  const direct = new Map(own);
  for (const name of directGroups(member)) {
    const group = graph.get(name);
    if (isEnabled(group)) direct.set(fold(name), ownReach(group.name, member));
  }
  const upward = spread(graph, direct, 'supergroup');
  const basic = basicIncludesSubgroups ? new Map([...spread(graph, direct, 'subgroup'), ...upward]) : upward;
  const owners = ownerSets(own, basic, () => spread(graph, spread(graph, basic, 'subgroup'), 'supergroup'));
  return { administrator: upward.has(fold(ADMINISTRATORS)), owners, memberOf: upward };
}
