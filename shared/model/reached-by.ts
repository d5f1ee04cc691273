// The owner sets, read backwards: from a few owners to the people who reach them. A question about everyone would
// otherwise walk the whole graph once for each person.

import type { Actor } from './decisions.ts';
import { ADMINISTRATORS, type Group, type GroupGraph } from './groups.ts';
import { type Folded, fold, userOf } from './names.ts';
import { directGroups, isEnabled, type Member, type OwnerSet, ownerSetOf, ownerSets } from './owner-sets.ts';
import type { Policy } from './policy.ts';

/** Which set an owner is reached in. `memberOf` is that of the groups that someone is in. */
type Way = 'memberOf' | 'basic' | 'deep';

function gather(start: Iterable<Group>, next: (group: Group) => readonly Group[]): Map<Folded, Group> {
  const found = new Map(Array.from(start, (group) => [fold(group.name), group]));
  for (const group of found.values()) {
    for (const other of next(group)) if (isEnabled(other)) found.set(fold(other.name), other);
  }
  return found;
}

/** Counted in groups. */
const MOST_REMEMBERED = 2_000_000;

/**
 * Makes actors whose owner sets hold only the given owners and readers, and the policy's groups. For objects of those owners, such an actor is decided like
 * the real one. It serves reports and passing people over, and never lets anyone in.
 */
export function narrowActors(
  graph: GroupGraph,
  basicIncludesSubgroups: boolean,
  policy: Policy,
): (member: Member, owners: readonly string[]) => Actor & { kind: 'principal' } {
  // A way up is taken back by going down, and a way down by going up to groups that let it pass.
  const down = (from: Iterable<Group>): Map<Folded, Group> => gather(from, (group) => graph.subgroups(group));
  const up = (from: Iterable<Group>): Map<Folded, Group> =>
    gather(from, (group) => graph.supergroups(group).filter((parent) => !parent.final));
  const forBasic = (from: Group[]): Map<Folded, Group> =>
    basicIncludesSubgroups ? new Map([...down(from), ...up(from)]) : down(from);

  const remembered = new Map<string, Map<Folded, Group>>();
  let size = 0;
  /** The groups whose direct members reach an owner. */
  function sourcesOf(way: Way, owner: string): Map<Folded, Group> {
    const key = `${way}/${fold(owner)}`;
    let sources = remembered.get(key);
    if (!sources) {
      const group = graph.get(owner);
      const start = isEnabled(group) ? [group] : [];
      sources =
        way === 'memberOf' ? down(start) : forBasic(way === 'basic' ? start : [...up(down(start).values()).values()]);
      if (size > MOST_REMEMBERED) remembered.clear();
      size = (remembered.size && size) + sources.size;
      remembered.set(key, sources);
    }
    return sources;
  }

  return (member, owners) => {
    const [user, direct] = [userOf(member.name), directGroups(member).map(fold)];
    const reaches = (way: Way, owner: string): boolean => {
      const sources = sourcesOf(way, owner);
      return direct.some((group) => sources.has(group));
    };
    const at = (way: Way, names: readonly string[]): OwnerSet =>
      ownerSetOf([user, ...names.filter((name) => reaches(way, name))]);
    return {
      kind: 'principal',
      name: member.name,
      policy,
      administrator: reaches('memberOf', ADMINISTRATORS),
      memberOf: at('memberOf', [...owners, ...policy.groups]),
      owners: ownerSets(ownerSetOf([user]), at('basic', owners), () => at('deep', owners)),
    };
  };
}
