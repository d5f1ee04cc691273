import { Problem } from '../../shared/api/problem.ts';
import type { accessRoutes } from '../../shared/api/routes/access.ts';
import type { Handlers } from '../../shared/http/request.ts';
import type { Actor } from '../../shared/model/decisions.ts';
import { type Inline, liesElsewhere, unfold } from '../../shared/model/inline.ts';
import { ancestry, SEGMENT_PATH } from '../../shared/model/paths.ts';
import type { Security } from '../../shared/model/security.ts';
import { actorOf } from '../../shared/operations/actors.ts';
import { creatorOr, defaultsUnder } from '../../shared/operations/objects.ts';
import { findBrowsable, type View } from '../../shared/operations/places.ts';
import { requireFewOwners, unknownReference } from '../../shared/operations/resolve-owners.ts';
import { scopeOf } from '../../shared/operations/scope.ts';
import { askedAbout } from '../../shared/operations/session.ts';
import { getUser } from '../../shared/store/users.ts';
import { requireCollections } from './questions.ts';

async function browsableLineage(
  session: View & { actor: Actor },
  field: string,
  object: string | Inline,
): Promise<Security[]> {
  if (liesElsewhere(object, session.realm.segment.name)) throw unknownReference(field, 'belongs to another segment');
  const { stored, inline } = unfold(object);
  requireCollections(session, inline);
  const place = await findBrowsable(session, stored);
  if (!place) throw unknownReference(field, `names ${stored}, which does not exist or which you may not browse`);
  return [...place.lineage, ...inline].map((entry) => entry.security);
}

export const scopeHandlers: Handlers<Pick<typeof accessRoutes, 'getScope' | 'getDefaults'>> = {
  getScope: {
    reads: async ({ reader, params, query }) => query.principal && getUser(reader, params.segment, query.principal),
    async handle({ query, session }) {
      const { actor, user } = await askedAbout(session, query.principal);
      const member = actor.kind === 'root' ? actorOf(session.realm, actor.name, user) : actor;
      const scope = scopeOf(session.realm, { actor, user }, member);
      if (query.version === '2') return scope;
      if (!scope.policy) return { ...scope, memberOf: undefined };
      throw new Problem(
        'conflict',
        'This segment has a policy, which a scope of version 1 cannot hold. Upgrade the SDK, or ask with ?version=2.',
      );
    },
  },

  async getDefaults({ body: { principal, parent = SEGMENT_PATH, trackers = [] }, session: caller }) {
    const session = { ...caller, ...(await askedAbout(caller, principal)) };
    if (session.actor.kind === 'nobody')
      throw unknownReference('principal', `names ${principal}, who is not an enabled principal of this segment`);
    const [creator, above, tracked] = await Promise.all([
      creatorOr(session, session.user),
      browsableLineage(session, 'parent', parent),
      Promise.all(trackers.map((tracker) => browsableLineage(session, 'trackers', tracker))),
    ]);
    const top = ancestry(unfold(parent).stored)[0];
    const security = defaultsUnder(
      session,
      creator,
      above,
      top,
      tracked.flatMap((lineage) => lineage.slice(-1)),
    );
    requireFewOwners(security);
    return security;
  },
};
