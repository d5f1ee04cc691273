import { Problem } from '../../shared/api/problem.ts';
import type { accessRoutes } from '../../shared/api/routes/access.ts';
import type { Paged } from '../../shared/http/paging.ts';
import type { Handlers } from '../../shared/http/request.ts';
import type { Action } from '../../shared/model/actions.ts';
import type { Lineage } from '../../shared/model/decisions.ts';
import { orderedJson } from '../../shared/model/json.ts';
import { childOf, isCollectionPath, parentOf } from '../../shared/model/paths.ts';
import { notFound, requirePlace } from '../../shared/operations/places.ts';
import { type Check, explainCheck, isAllowed, lineageFor, readsFor } from '../../shared/operations/questions.ts';
import { actorAskedAbout, type Session } from '../../shared/operations/session.ts';
import { whoMay } from './who.ts';

async function lineageToAskAbout(session: Session, check: Check): Promise<Lineage | undefined> {
  const { action, object } = check;
  if (typeof object !== 'string') {
    // Anyone can make up an inline record, and would learn from it who is in which group.
    if (!session.inquirer)
      throw new Problem(
        'forbidden',
        'Only administrators, delegates and applications may ask who may use an inline record.',
      );
    return lineageFor(session, check);
  }
  const guarded = isCollectionPath(object) ? parentOf(object) : object;
  if (session.actor.kind !== 'application') await requirePlace(session, 'changeSecurity', guarded);
  // Where there is no policy, all collections under an object are alike, so `create` may be asked of the object.
  const anyCollection = action === 'create' && guarded === object && session.realm.policy.empty;
  const lineage = await lineageFor(session, anyCollection ? { action, object: childOf(object, 'any') } : check);
  if (!lineage) throw notFound(guarded);
  return lineage;
}

async function who(
  request: Paged & { session: Session },
  object: Check['object'],
  action: Action = 'browse',
): ReturnType<typeof whoMay> {
  const lineage = await lineageToAskAbout(request.session, { action, object });
  const list = { ...request, listing: () => request.listing() + orderedJson([action, object]) };
  return lineage ? whoMay(list, request.session, action, lineage) : { items: [] };
}

export const checkHandlers: Handlers<
  Pick<typeof accessRoutes, 'check' | 'checks' | 'listWho' | 'listWhoCreates' | 'askWho'>
> = {
  check: {
    reads: ({ reader, params, body }) => readsFor(reader, params.segment, body.principal, [body]),
    async handle({ body, session }) {
      const actor = await actorAskedAbout(session, body.principal);
      return body.explain ? explainCheck(session, actor, body) : { allowed: await isAllowed(session, actor, body) };
    },
  },

  checks: {
    reads: ({ reader, params, body }) => readsFor(reader, params.segment, body.principal, body.checks),
    async handle({ body, session }) {
      const actor = await actorAskedAbout(session, body.principal);
      return {
        results: await Promise.all(
          body.checks.map(async (check) => ({ allowed: await isAllowed(session, actor, check) })),
        ),
      };
    },
  },

  listWho: (request) => who(request, request.params.path, request.query.action),

  listWhoCreates: (request) => who(request, request.params.collection, request.query.action ?? 'create'),

  askWho: (request) => who(request, request.body.object, request.body.action),
};
