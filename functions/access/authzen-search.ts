import { Problem } from '../../shared/api/problem.ts';
import type { authzenRoutes, Evaluation, PageRequest } from '../../shared/api/routes/authzen.ts';
import { fromArray, type Page, type Paged, paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { type Actor, may } from '../../shared/model/decisions.ts';
import { orderedJson } from '../../shared/model/json.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { collectionOf, collectionPathFault, isCollectionPath, parentOf } from '../../shared/model/paths.ts';
import { findPlace } from '../../shared/operations/places.ts';
import { isAllowed, lineageFor } from '../../shared/operations/questions.ts';
import { actorAskedAbout, type Session } from '../../shared/operations/session.ts';
import { actionNames, actionOf, knownCheckOf, namesOtherSegment, principalOf, USER } from './authzen-terms.ts';
import { allowedIds } from './paths.ts';
import { whoMay } from './who.ts';

interface Search {
  body: Partial<Record<'subject' | 'action' | 'resource' | 'context', object>> & { page?: PageRequest };
  listing(): string;
}

/** A token is good only for the question that it came from, in whatever order its members are written. */
function paged({ body: { subject, action, resource, context = {}, page }, listing }: Search): Paged {
  const limit = page?.limit && Math.min(page.limit, LIMITS.pageItems);
  return {
    query: { limit, cursor: page?.token || page?.next_token || undefined },
    listing: () => listing() + orderedJson([subject, action, resource, context]),
  };
}

function results<T>({ items, cursor = '' }: Page<T>): { page: { next_token: string; count: number }; results: T[] } {
  return { page: { next_token: cursor, count: items.length }, results: items };
}

const NOTHING = { items: [] };

function actorFor(session: Session, subject: Evaluation['subject']): Promise<Actor> | Actor {
  const principal = principalOf(subject);
  return principal === undefined
    ? { kind: 'nobody', name: subject.id, policy: session.realm.policy }
    : actorAskedAbout(session, principal);
}

export const searchHandlers: HandlersOf<typeof authzenRoutes, 'search'> = {
  async searchSubjects(request) {
    const { body, session } = request;
    const check = knownCheckOf(session.realm, body.action.name, body.resource);
    const lineage = check && body.subject.type === USER ? await lineageFor(session, check) : undefined;
    if (!check || !lineage) return results(NOTHING);
    if (!session.inquirer) {
      const guarded =
        typeof check.object === 'string' && isCollectionPath(check.object) ? lineage.slice(0, -1) : lineage;
      if (!may(session.actor, 'browse', guarded)) return results(NOTHING);
      // Anyone can make up an inline record, and would learn from it who is in which group.
      if (typeof check.object !== 'string' || !may(session.actor, 'changeSecurity', guarded)) {
        throw new Problem(
          'forbidden',
          'Only administrators, delegates, applications, and whoever may change its security may ask who may use a resource.',
        );
      }
    }
    const { items, cursor } = await whoMay(paged(request), session, check.action, lineage);
    return results({ items: items.map(({ principal }) => ({ type: USER, id: principal })), cursor });
  },

  async searchResources(request) {
    const { body, session } = request;
    const { type } = body.resource;
    const [actor, action] = [await actorFor(session, body.subject), actionOf(body.action.name)];
    const parent =
      !collectionPathFault(type) &&
      session.realm.policy.actionsOn(collectionOf(type)).includes(action) &&
      !namesOtherSegment(request.params.segment, body.resource)
        ? await findPlace(session, parentOf(type))
        : undefined;
    const selection = parent && { parent, collection: collectionOf(type), action };
    const page = selection && (await allowedIds(paged(request), { ...session, actor }, selection));
    return results(page ? { ...page, items: page.items.map((id) => ({ type, id })) } : NOTHING);
  },

  async searchActions(request) {
    const { body, session } = request;
    const actor = await actorFor(session, body.subject);
    return results(
      await paginate(
        paged(request),
        fromArray(actionNames(session.realm.policy, collectionOf(body.resource.type))),
        async (name) => {
          const check = knownCheckOf(session.realm, name, body.resource);
          return check && (await isAllowed(session, actor, check)) ? { name } : undefined;
        },
      ),
    );
  },
};
