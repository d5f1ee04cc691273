import { LRUCache } from 'lru-cache';
import type { Action } from '../model/actions.ts';
import { type Actor, decide, type Lineage, may, type Verdict } from '../model/decisions.ts';
import { asOfNow } from '../model/expiry.ts';
import { isEnabled, type Standing, standingOf } from '../model/owner-sets.ts';
import { narrowActors } from '../model/reached-by.ts';
import { audienceOf } from '../model/security.ts';
import { graphId } from '../store/graph.ts';
import type { Reader } from '../store/reader.ts';
import type { Realm } from '../store/realm.ts';
import type { Stored } from '../store/table.ts';
import { findUser, type User } from '../store/users.ts';

// The key holds all that the owner sets follow from, so an entry is never out of date.
const standings = new LRUCache<string, Standing>({ maxSize: 500_000 });

export function actorOf({ segment, graph, policy }: Realm, name: string, user: User | undefined): Actor {
  if (!isEnabled(user)) return { kind: 'nobody', name, policy };
  const { basicIncludesSubgroups } = segment;
  // The clock is read once, so that the key and its value agree on which memberships have run out.
  const member = { ...asOfNow(user), groupsUntil: undefined };
  const key = [
    graphId(segment),
    basicIncludesSubgroups,
    user.name,
    !!user.external,
    user.primaryGroup,
    ...member.groups,
  ].join('/');
  let standing = standings.get(key);
  if (!standing) {
    standing = standingOf(member, graph, basicIncludesSubgroups);
    standings.set(key, standing, { size: graph.size + 20 });
  }
  return { kind: 'principal', name: user.name, policy, ...standing };
}

/** For a name that a caller gave. In a disabled segment everyone is nobody. */
export async function namedActor(
  reader: Reader,
  realm: Realm,
  name: string,
): Promise<{ actor: Actor; user: Stored<User> | undefined }> {
  const user = realm.segment.disabled ? undefined : await findUser(reader, realm.segment.name, name);
  return { actor: actorOf(realm, name, user), user };
}

export function narrowerOf({ graph, segment, policy }: Realm): ReturnType<typeof narrowActors> {
  return narrowActors(graph, segment.basicIncludesSubgroups, policy);
}

export const groupsIn = (lineage: Lineage = []): string[] =>
  lineage.flatMap(({ security }) => audienceOf(security).slice(1));

/** Finds, among many users, those who may. Only someone who has passed the cheap test has their owner sets worked out. */
export function sifter(realm: Realm): (user: User, action: Action, lineage: Lineage) => Verdict | undefined {
  const narrow = narrowerOf(realm);
  return (user, action, lineage) => {
    if (!may(narrow(user, groupsIn(lineage)), action, lineage)) return undefined;
    const verdict = decide(actorOf(realm, user.name, user), action, lineage);
    return verdict.allowed ? verdict : undefined;
  };
}
