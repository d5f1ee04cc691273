// The owner sets, read backwards: from a few owners to the people who reach them. A question about everyone would
// otherwise walk the whole graph once for each person.
import type { Actor } from './decisions.ts';
import { ADMINISTRATORS, type Group, type GroupGraph } from './groups.ts';
import { type Folded, fold, userOf } from './names.ts';
import { directGroups, isEnabled, type Member, ownerSetOf, ownerSets } from './owner-sets.ts';

/** For each level, the groups whose direct members reach one owner. */
type Sources = Record<'above' | 'basic' | 'deep', ReadonlyMap<Folded, Group>>;

function gather(start: Iterable<Group>, next: (group: Group) => readonly Group[]): Map<Folded, Group> {
  const found = new Map(Array.from(start, (group) => [fold(group.name), group]));
  for (const group of found.values()) {
    for (const other of next(group)) if (isEnabled(other)) found.set(fold(other.name), other);
  }
  return found;
}

/** Enough for the owners of an object at the greatest depth. */
const MOST_REMEMBERED = 400;

/**
 * Makes actors whose owner sets hold only the given owners. For objects of those owners, such an actor is decided like
 * the real one. It serves reports and passing people over, and never lets anyone in.
 */
export function narrowActors(
  graph: GroupGraph,
  basicIncludesSubgroups: boolean,
): (member: Member, owners: readonly string[]) => Actor & { kind: 'principal' } {
  // A way up is taken back by going down, and a way down by going up to groups that let it pass.
  const down = (from: Iterable<Group>): Map<Folded, Group> => gather(from, (group) => graph.subgroups(group));
  const up = (from: Iterable<Group>): Map<Folded, Group> =>
    gather(from, (group) => graph.supergroups(group).filter((parent) => !parent.final));
  const forBasic = (from: Group[]): Map<Folded, Group> =>
    basicIncludesSubgroups ? new Map([...down(from), ...up(from)]) : down(from);

  const remembered = new Map<Folded, Sources>();
  function sourcesOf(owner: string): Sources {
    let sources = remembered.get(fold(owner));
    if (!sources) {
      const group = graph.get(owner);
      const start = isEnabled(group) ? [group] : [];
      const above = down(start);
      sources = { above, basic: forBasic(start), deep: forBasic([...up(above.values()).values()]) };
      if (remembered.size === MOST_REMEMBERED) remembered.clear();
      remembered.set(fold(owner), sources);
    }
    return sources;
  }

  return (member, owners) => {
    const [user, direct] = [userOf(member.name), directGroups(member).map(fold)];
    const reaches = (level: keyof Sources, owner: string): boolean => {
      const sources = sourcesOf(owner)[level];
      return direct.some((group) => sources.has(group));
    };
    const at = (level: keyof Sources) => ownerSetOf([user, ...owners.filter((owner) => reaches(level, owner))]);
    return {
      kind: 'principal',
      name: member.name,
      administrator: reaches('above', ADMINISTRATORS),
      owners: ownerSets(ownerSetOf([user]), at('basic'), () => at('deep')),
    };
  };
}
