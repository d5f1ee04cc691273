import { invalidField, Problem } from '../../shared/api/problem.ts';
import type { objectRoutes } from '../../shared/api/routes/objects.ts';
import type { Handlers } from '../../shared/http/request.ts';
import { mayChooseSecurity } from '../../shared/model/decisions.ts';
import { securityAtBirth } from '../../shared/model/defaults.ts';
import { collectionFault } from '../../shared/model/inline.ts';
import { childOf, collectionOf, HOMES, isHome, objectPathFault, parentOf } from '../../shared/model/paths.ts';
import {
  changeObject,
  createObject,
  creatorOr,
  defaultsUnder,
  deleteObject,
  guardAgainstLockOut,
  writeAttributes,
} from '../../shared/operations/objects.ts';
import { entryOf, objectAt, objectReads, type Place, requirePlace } from '../../shared/operations/places.ts';
import type { RealmPlan } from '../../shared/operations/plan.ts';
import { requireFewOwners, resolveOwners } from '../../shared/operations/resolve-owners.ts';
import { planIn } from '../../shared/operations/session.ts';
import { given } from '../../shared/operations/states.ts';
import { getAncestry, getObject, isChildOf, putObject, requireObjectUnchanged } from '../../shared/store/objects.ts';
import type { Reader } from '../../shared/store/reader.ts';
import { patchRefs, resolveLink, resolveTrackers, trackerSecurity } from './references.ts';
import { objectView } from './views.ts';

export function readsOfObject({
  reader,
  params,
}: {
  reader: Reader;
  params: { segment: string; path: string };
}): Promise<unknown> {
  return objectReads(reader, params.segment, params.path);
}

const homesAreProtected = (): Problem => new Problem('protected', 'Homes come and go only with their users.');

/** Makes the write fail if the parent is deleted or re-shared first, and has the parent know that it has children. */
async function holdParent(plan: RealmPlan, parent: Place): Promise<void> {
  const head = parent.heads.at(-1);
  if (!head) return;
  if (head.hasChildren) return requireObjectUnchanged(plan, plan.segment, head.path, head);
  const object = await objectAt(plan, parent);
  await putObject(plan, plan.segment, { ...object, hasChildren: true }, object);
}

export const objectHandlers: Handlers<Pick<typeof objectRoutes, `${'create' | 'get' | 'update' | 'delete'}Object`>> = {
  createObject: {
    reads: ({ reader, params }) => getAncestry(reader, params.segment, parentOf(params.collection)),
    async handle({ params: { collection }, query, body, session, id }) {
      const path = childOf(collection, body.id ?? id);
      const fault = objectPathFault(path);
      if (fault) throw invalidField('path', fault.message, fault.limit);
      const parent = await requirePlace(session, 'create', collection);
      if (collection === HOMES) throw homesAreProtected();
      const [{ actor }, name] = [session, collectionOf(collection)];
      const misspelt = collectionFault(session.realm.policy, name);
      if (misspelt) throw invalidField('collection', misspelt);
      const choosesSecurity = Object.keys(body.security ?? {}).length > 0 || !!body.trackers?.length;
      if (choosesSecurity && !mayChooseSecurity(actor, name))
        throw new Problem(
          'forbidden',
          `The policy does not let ${actor.name} choose the security or trackers of an object in ${name}.`,
        );
      const attributes = writeAttributes(actor, name, 'attributes', undefined, body.attributes);

      const plan = planIn(session);
      const [occupant, creator, refs, assignedTo, trackers, patch] = await Promise.all([
        getObject(session.reader, plan.segment, path),
        creatorOr(session, session.user),
        patchRefs(session, {}, body.refs ?? {}),
        body.assignedTo ? resolveLink(session, 'assignedTo', body.assignedTo) : null,
        resolveTrackers(session, body.trackers ?? []),
        resolveOwners(session, body.security ?? {}),
      ]);
      const defaults = defaultsUnder(
        session,
        creator,
        parent.lineage.map((entry) => entry.security),
        parent.heads[0]?.path,
        await trackerSecurity(session, trackers),
      );
      const security = securityAtBirth(defaults, patch);
      const lineage = [...parent.lineage, entryOf({ path, security })];
      if ((body.security || trackers.length) && !query.force) guardAgainstLockOut(actor, path, lineage);
      requireFewOwners(security);
      // Last of all refusals, so that guessing at hidden ids leaves an object, and its history, for each wrong guess.
      if (isChildOf(parent.node.uid, occupant))
        throw new Problem(
          'already_exists',
          `The id in ${path} is taken. Choose another, or leave it out to have one made.`,
        );

      await holdParent(plan, parent);
      const origin = { kind: 'object', principal: creator.name } as const;
      const object = await createObject(plan, {
        path,
        parentUid: parent.node.uid,
        security,
        origin,
        attributes,
        refs,
        assignedTo,
        trackers,
      });
      const view = await objectView(session, { object, lineage });
      await plan.commit();
      return view;
    },
  },

  getObject: {
    reads: readsOfObject,
    async handle({ params, session }) {
      const place = await requirePlace(session, 'browse', params.path);
      return objectView(session, { object: await objectAt(session, place), lineage: place.lineage });
    },
  },

  updateObject: {
    reads: readsOfObject,
    async handle({ params, body, session, requireVersion }) {
      const place = await requirePlace(session, 'update', params.path);
      const before = await objectAt(session, place);
      requireVersion(before.version);
      const [refs, assignedTo] = await Promise.all([
        body.refs === null ? {} : body.refs && patchRefs(session, before.refs, body.refs),
        body.assignedTo
          ? resolveLink(session, 'assignedTo', body.assignedTo, before.assignedTo)
          : (body.assignedTo as null | undefined),
      ]);
      const attributes =
        body.attributes === undefined
          ? undefined
          : writeAttributes(session.actor, collectionOf(params.path), 'attributes', before.attributes, body.attributes);
      const plan = planIn(session);
      const object = await changeObject(plan, before, given({ attributes, refs, assignedTo }));
      const view = await objectView(session, { object, lineage: place.lineage });
      await plan.commit();
      return view;
    },
  },

  deleteObject: {
    reads: readsOfObject,
    async handle({ params, session, requireVersion }) {
      const place = await requirePlace(session, 'delete', params.path);
      if (isHome(params.path)) throw homesAreProtected();
      const object = await objectAt(session, place);
      requireVersion(object.version);
      const plan = planIn(session);
      deleteObject(plan, object);
      await plan.commit();
      return undefined;
    },
  },
};
