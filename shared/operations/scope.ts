// Reads nothing from the table, so that a customer's tests can run it without a server.
import type { Scope } from '../api/schemas/decisions.ts';
import type { Actor } from '../model/decisions.ts';
import { isUserName } from '../model/names.ts';
import { matchGroup, namesIn, type OwnerSets } from '../model/owner-sets.ts';
import { type Collections, mapGroups, type Policy } from '../model/policy.ts';
import type { Security } from '../model/security.ts';

/** What the policy means for one principal, and nothing of who else is in which group. */
function ownPartOf(policy: Policy, member: Actor): Collections {
  return mapGroups(policy.collections, (groups) =>
    groups.filter((group) => member.kind === 'principal' && matchGroup(member.memberOf, [group])),
  );
}

/** `member` differs from `actor` for root alone: it is what root would be as an ordinary principal. */
export function scopeOf(
  { segment: { name, security }, policy }: { segment: { name: string; security: Security }; policy: Policy },
  { actor, user }: { actor: Actor; user?: { external?: true } },
  member: Actor = actor,
): Scope {
  const names = (level: keyof OwnerSets): string[] =>
    member.kind === 'principal' ? namesIn(member.owners[level]) : [];
  const active = actor.kind !== 'nobody';
  // A client that overlooks `active`, or knows no policy, must let nobody in.
  const shut: Security = { ...security, browse: 'none', update: 'none', delete: 'none' };
  const segment = active ? security : shut;
  return {
    principal: actor.name,
    owningSegment: name,
    external: user?.external,
    private: names('private'),
    basic: names('basic'),
    deep: names('deep'),
    unrestricted: actor.kind === 'root',
    administrator: actor.kind === 'principal' ? actor.administrator : active,
    active,
    segment: policy.empty ? segment : shut,
    memberOf: member.kind === 'principal' ? namesIn(member.memberOf).filter((group) => !isUserName(group)) : [],
    policy: policy.empty ? undefined : { collections: ownPartOf(policy, member), segment },
  };
}
