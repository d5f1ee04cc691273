import { invalidField } from '../../shared/api/problem.ts';
import type { accessRoutes } from '../../shared/api/routes/access.ts';
import { type Page, type Paged, pageOf, slice } from '../../shared/http/paging.ts';
import type { Handlers } from '../../shared/http/request.ts';
import { type Actor, may } from '../../shared/model/decisions.ts';
import { childOf, collectionOf, parentOf } from '../../shared/model/paths.ts';
import type { Security } from '../../shared/model/security.ts';
import { candidatesIn, lineageIn, type Selection } from '../../shared/operations/children.ts';
import { findPlace, notFound, requireKnownAction, type View } from '../../shared/operations/places.ts';
import { actorAskedAbout } from '../../shared/operations/session.ts';
import { getAncestry, getHead, isChildOf } from '../../shared/store/objects.ts';
import { getUser } from '../../shared/store/users.ts';

/**
 * The ids on which an actor may do the action, from the index alone. An object is read only if no row of it is
 * certain. Undefined if the parent is closed to the actor.
 */
export async function allowedIds(
  list: Paged,
  view: View & { actor: Actor },
  selection: Selection,
): Promise<Page<string> | undefined> {
  const { reader, realm, actor } = view;
  const { parent, collection, action } = selection;
  const all = action === 'changeSecurity' && actor.kind === 'principal' && actor.administrator;
  if (!all && !may(actor, 'browse', parent.lineage)) return undefined;

  const allowed = ({ security }: { security: Security }): boolean => may(actor, action, lineageIn(selection, security));
  const { rows, next } = await slice(
    list,
    (range) => candidatesIn(view, selection, { ...range, all }),
    (sightings) => {
      const allowing = sightings.filter(allowed);
      return allowing.length ? { certain: allowing.some(({ certain }) => certain) } : undefined;
    },
  );
  async function confirm(id: string): Promise<boolean> {
    const head = await getHead(reader, realm.segment.name, childOf(parent.node.path, `${collection}/${id}`));
    return isChildOf(parent.node.uid, head) && allowed(head);
  }
  const holds = await Promise.all(rows.map(({ position, value }) => value.certain || confirm(position)));
  const ids = rows.filter((_, index) => holds[index]).map(({ position }) => ({ position, value: position }));
  return pageOf(list, { rows: ids, next });
}

export const pathHandlers: Handlers<Pick<typeof accessRoutes, 'listPaths'>> = {
  listPaths: {
    reads: ({ reader, params: { segment, collection }, query: { principal } }) =>
      Promise.all([
        getAncestry(reader, segment, parentOf(collection)),
        principal && getUser(reader, segment, principal),
      ]),
    async handle(request) {
      const { params, query, session } = request;
      const [action, collection, above] = [
        query.action ?? 'browse',
        collectionOf(params.collection),
        parentOf(params.collection),
      ];
      requireKnownAction(session, action);
      if (session.realm.policy.baseOf(collection, action) === 'create')
        throw invalidField('action', 'is asked of a collection, and so cannot narrow a list of paths');
      const [actor, parent] = await Promise.all([actorAskedAbout(session, query.principal), findPlace(session, above)]);
      const page = parent && (await allowedIds(request, { ...session, actor }, { parent, collection, action }));
      if (page) return { ...page, items: page.items.map((id) => ({ path: childOf(params.collection, id) })) };
      // About someone else, "nothing" is the answer, whether the parent is hidden from them or missing.
      if (actor === session.actor) throw notFound(above);
      return { items: [] };
    },
  },
};
