import type { Action } from '../model/actions.ts';
import { type Actor, browsingOwners, isBarred, type Lineage, may } from '../model/decisions.ts';
import type { Security } from '../model/security.ts';
import { findCandidates, type Sighting } from '../store/candidates.ts';
import type { Row } from '../store/rows.ts';
import type { Place, View } from './places.ts';

/** One collection under one parent, and what is wanted of its objects. */
export interface Selection {
  parent: Place;
  collection: string;
  action: Action;
}

export const lineageIn = ({ parent, collection }: Selection, security: Security): Lineage => [
  ...parent.lineage,
  { collection, security },
];

/** The ids in a collection that the actor might browse, or with `all` every id, with what the index says of them. */
export async function* candidatesIn(
  { realm, actor }: View & { actor: Actor },
  selection: Selection,
  { after, first, all }: { after?: string; first: number; all?: boolean },
): AsyncGenerator<Row<Sighting[]>> {
  const { parent, collection, action } = selection;
  if (isBarred(actor, action, collection)) return;
  yield* findCandidates({
    caller: actor.name,
    segment: realm.segment.name,
    parentUid: parent.node.uid,
    collection,
    owners: all ? 'all' : browsingOwners(actor, parent.node.security, collection),
    browsable: (security) => may(actor, 'browse', lineageIn(selection, security)),
    after,
    wanted: first,
  });
}
