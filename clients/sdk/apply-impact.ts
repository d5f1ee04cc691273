// The service previews one request at a time, and steps can give together what none gives alone. So the whole
// difference is worked out here, with the functions that the service's own preview uses.
import type { UserView } from '../../shared/api/schemas/identity.ts';
import type { Impact } from '../../shared/api/schemas/recovery.ts';
import type { Actor } from '../../shared/model/decisions.ts';
import { GroupGraph } from '../../shared/model/groups.ts';
import { isEnabled, type Member, standingOf } from '../../shared/model/owner-sets.ts';
import { Policy } from '../../shared/model/policy.ts';
import { effectsOfPolicies, effectsOnOwners } from '../../shared/operations/effects.ts';
import type { Setup } from './declaration.ts';

type Person = Member & Pick<UserView, 'disabled' | 'activeUntil'>;

export function actorsIn(setup: Setup, basicIncludesSubgroups: boolean): (user: Person) => Actor {
  const [graph, policy] = [new GroupGraph(setup.groups), new Policy(setup.collections)];
  return (user) => {
    const { name } = user;
    return isEnabled(user)
      ? { kind: 'principal', name, policy, ...standingOf(user, graph, basicIncludesSubgroups) }
      : { kind: 'nobody', name, policy };
  };
}

const MOST_EFFECTS = 5000;
const TIME_MS = 8000;

export async function impactBetween(
  before: Setup,
  after: Setup,
  users: AsyncIterable<{ items: Person[] }>,
  basicIncludesSubgroups: boolean,
): Promise<Impact> {
  const impact: Impact = { gained: [], lost: [], truncated: false };
  const [actorBefore, actorAfter] = [actorsIn(before, basicIncludesSubgroups), actorsIn(after, basicIncludesSubgroups)];
  const policyEffects = effectsOfPolicies({
    before: new Policy(before.collections),
    after: new Policy(after.collections),
  });
  const deadline = Date.now() + TIME_MS;
  for await (const { items } of users) {
    for (const user of items) {
      if (impact.gained.length + impact.lost.length >= MOST_EFFECTS || Date.now() > deadline)
        return { ...impact, truncated: true };
      const actors = { before: actorBefore(user), after: actorAfter(user) };
      impact.gained.push(...effectsOnOwners(actors, 'after'), ...policyEffects(actors, 'after'));
      impact.lost.push(...effectsOnOwners(actors, 'before'), ...policyEffects(actors, 'before'));
    }
  }
  return impact;
}
