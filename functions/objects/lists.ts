import { invalidField, Problem } from '../../shared/api/problem.ts';
import type { objectRoutes } from '../../shared/api/routes/objects.ts';
import { pageOf, paginate, slice } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { may } from '../../shared/model/decisions.ts';
import { childOf, collectionOf, parentOf, SEGMENT_PATH } from '../../shared/model/paths.ts';
import type { Security } from '../../shared/model/security.ts';
import { candidatesIn, lineageIn, type Selection } from '../../shared/operations/children.ts';
import {
  findBrowsable,
  followToObject,
  objectAt,
  type Place,
  requireKnownAction,
  requirePlace,
} from '../../shared/operations/places.ts';
import type { Session } from '../../shared/operations/session.ts';
import { readAssigned, readChildren, readCollections } from '../../shared/store/object-index.ts';
import { getAncestry, getHead, getObject, isChildOf } from '../../shared/store/objects.ts';
import { objectPage } from './views.ts';

/** Whether the caller may see a child with this security, and do `action` to it. */
function permits({ actor }: Session, selection: Selection): (security: Security) => boolean {
  const { action } = selection;
  return (security) => {
    const lineage = lineageIn(selection, security);
    // An administrator may change the security of what they cannot browse, but must not be shown its attributes.
    return may(actor, action, lineage) && (action !== 'changeSecurity' || may(actor, 'browse', lineage));
  };
}

async function holdsBrowsable(session: Session, parent: Place, collection: string): Promise<boolean> {
  const selection = { parent, collection, action: 'browse' };
  const browsable = permits(session, selection);
  for await (const { position: id, value } of candidatesIn(session, selection, { first: 20 })) {
    if (
      value.some(({ security }) => browsable(security)) &&
      (await findBrowsable(session, childOf(parent.node.path, `${collection}/${id}`)))
    )
      return true;
  }
  return false;
}

export const listHandlers: HandlersOf<typeof objectRoutes, 'list'> = {
  listObjects: {
    reads: ({ reader, params }) => getAncestry(reader, params.segment, parentOf(params.collection)),
    async handle(request) {
      const {
        params: { collection, segment },
        query,
        session,
      } = request;
      const { action = 'browse' } = query;
      requireKnownAction(session, action);
      if (session.realm.policy.baseOf(collectionOf(collection), action) === 'create')
        throw invalidField('action', 'is asked of a collection, and so cannot narrow a list of objects');
      const parent = await requirePlace(session, 'browse', parentOf(collection));
      const selection = { parent, collection: collectionOf(collection), action };
      const wanted = permits(session, selection);
      const candidates = await slice(
        request,
        (range) => candidatesIn(session, selection, range),
        (sightings, id) => (sightings.some(({ security }) => wanted(security)) ? id : undefined),
      );
      return objectPage(request, candidates, async (id) => {
        const object = await getObject(session.reader, segment, childOf(collection, id));
        if (!isChildOf(parent.node.uid, object) || !wanted(object.security)) return undefined;
        return { object, lineage: lineageIn(selection, object.security) };
      });
    },
  },

  async listAssigned(request) {
    const {
      params: { segment },
      query,
      session,
    } = request;
    const contact = session.user?.contact;
    if (!contact) return { items: [] };
    const candidates = await slice(
      request,
      (range) => readAssigned(segment, contact.uid, query.collection, range),
      (link) => link,
    );
    return objectPage(request, candidates, async (link) => {
      const place = await followToObject(session, link);
      if (!place || !may(session.actor, 'browse', place.lineage)) return undefined;
      const object = await objectAt(session, place);
      return object.assignedTo?.uid === contact.uid ? { object, lineage: place.lineage } : undefined;
    });
  },

  async listCollections(request) {
    const {
      params,
      query: { parent: path = SEGMENT_PATH, hidden },
      session,
    } = request;
    if (hidden && !session.administrator)
      throw new Problem('forbidden', 'Only administrators may list hidden collections.');
    const parent = await requirePlace(session, hidden ? 'changeSecurity' : 'browse', path);
    return paginate(
      request,
      async function* ({ after }) {
        for await (const name of readCollections(params.segment, parent.node.uid, after))
          yield { position: name, value: name };
      },
      async (name) => (hidden || (await holdsBrowsable(session, parent, name)) ? { name } : undefined),
    );
  },

  async listSecurity(request) {
    const {
      params: { collection, segment },
      session,
    } = request;
    const { uid } = (await requirePlace(session, 'changeSecurity', parentOf(collection))).node;
    const { rows, next } = await slice(
      request,
      (range) => readChildren(segment, uid, { ...range, under: collectionOf(collection) }),
      (entry) => entry,
    );
    const heads = await Promise.all(
      rows.map(({ position }) => getHead(session.reader, segment, childOf(collection, position))),
    );
    const found = heads.filter((head) => isChildOf(uid, head));
    return pageOf(request, {
      rows: found.map(({ path, security }) => ({ position: path, value: { path, security } })),
      next,
    });
  },
};
