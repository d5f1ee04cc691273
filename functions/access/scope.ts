import { Problem } from '../../shared/api/problem.ts';
import type { accessRoutes } from '../../shared/api/routes/access.ts';
import type { Handlers } from '../../shared/http/request.ts';
import { actorOf } from '../../shared/operations/actors.ts';
import { newSecurity } from '../../shared/operations/new-security.ts';
import { scopeOf } from '../../shared/operations/scope.ts';
import { askedAbout } from '../../shared/operations/session.ts';
import { getUser } from '../../shared/store/users.ts';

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

  async getDefaults({ body, session }) {
    return newSecurity({ ...session, ...(await askedAbout(session, body.principal)) }, body);
  },
};
