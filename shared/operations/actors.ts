import { LRUCache } from 'lru-cache';
import { type Action, type Actor, decide, type Lineage, may, type Verdict } from '../model/decisions.ts';
import { isEnabled, type Standing, standingOf } from '../model/owner-sets.ts';
import { narrowActors } from '../model/reached-by.ts';
import { graphId } from '../store/graph.ts';
import type { Realm } from '../store/groups.ts';
import type { User } from '../store/users.ts';

// The key holds all that the owner sets follow from, so an entry is never out of date.
const standings = new LRUCache<string, Standing>({ maxSize: 500_000 });

export function actorOf({ segment, graph }: Realm, name: string, user: User | undefined): Actor {
  if (!isEnabled(user)) return { kind: 'nobody', name };
  const { basicIncludesSubgroups } = segment;
  const key = [
    graphId(segment),
    basicIncludesSubgroups,
    user.name,
    !!user.external,
    user.primaryGroup,
    ...user.groups,
  ].join('/');
  let standing = standings.get(key);
  if (!standing) {
    standing = standingOf(user, graph, basicIncludesSubgroups);
    standings.set(key, standing, { size: graph.size + 20 });
  }
  return { kind: 'principal', name: user.name, ...standing };
}

export function narrowerOf({ graph, segment }: Realm): ReturnType<typeof narrowActors> {
  return narrowActors(graph, segment.basicIncludesSubgroups);
}

/** Finds, among many users, those who may. Only someone who has passed the cheap test has their owner sets worked out. */
export function sifter(realm: Realm): (user: User, action: Action, lineage: Lineage) => Verdict | undefined {
  const narrow = narrowerOf(realm);
  return (user, action, lineage) => {
    const groups = lineage.flatMap((security) => security.owningGroups);
    if (!may(narrow(user, groups), action, lineage)) return undefined;
    const verdict = decide(actorOf(realm, user.name, user), action, lineage);
    return verdict.allowed ? verdict : undefined;
  };
}
