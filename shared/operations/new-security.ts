import type { Actor } from '../model/decisions.ts';
import { type Inline, liesElsewhere, unfold } from '../model/inline.ts';
import { ancestry, SEGMENT_PATH } from '../model/paths.ts';
import type { Security } from '../model/security.ts';
import { creatorOr, defaultsUnder } from './objects.ts';
import { findBrowsable, type View } from './places.ts';
import { requireCollections } from './questions.ts';
import { requireFewOwners, unknownReference } from './resolve-owners.ts';
import type { Session } from './session.ts';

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

export interface Origins {
  parent?: string | Inline;
  trackers?: (string | Inline)[];
}

/** The security that a new object of this principal would get. It does not check that they may create one. */
export async function newSecurity(
  session: View & Pick<Session, 'actor' | 'user'>,
  { parent = SEGMENT_PATH, trackers = [] }: Origins,
): Promise<Security> {
  if (session.actor.kind === 'nobody')
    throw unknownReference('principal', `names ${session.actor.name}, who is not an enabled principal of this segment`);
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
}
