import { type Actor, browsingOwners, may } from '../model/decisions.ts';
import type { Security } from '../model/security.ts';
import { findCandidates } from '../store/candidates.ts';
import type { Row } from '../store/rows.ts';
import type { Place, View } from './places.ts';

/** The ids in a collection that the actor might browse, or with `all` every id, with what the index says of them. */
export function candidatesIn(
  { realm, actor }: View & { actor: Actor },
  parent: Place,
  collection: string,
  { after, first, all }: { after?: string; first: number; all?: boolean },
): AsyncGenerator<Row<Security[]>> {
  const owners = all ? 'all' : browsingOwners(actor, parent.node.security);
  return findCandidates({
    segment: realm.segment.name,
    parentUid: parent.node.uid,
    collection,
    owners,
    browsable: (security) => may(actor, 'browse', [...parent.lineage, security]),
    after,
    wanted: first,
  });
}
