import { invalidField } from '../../shared/api/problem.ts';
import { isPlaceholder, type ReferenceView } from '../../shared/api/schemas/objects.ts';
import { hiddenFields } from '../../shared/model/fields.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { collectionOf } from '../../shared/model/paths.ts';
import type { Security } from '../../shared/model/security.ts';
import { findBrowsable, follow, shownPath } from '../../shared/operations/places.ts';
import { unknownReference } from '../../shared/operations/resolve-owners.ts';
import type { Session } from '../../shared/operations/session.ts';
import { getHead, type Link, type ObjectRecord } from '../../shared/store/objects.ts';

export async function referenceView(session: Session, link: Link): Promise<ReferenceView> {
  const path = await shownPath(session, link);
  if (isPlaceholder(path)) return path;
  if (hiddenFields(session.actor, collectionOf(path)).includes('name')) return { path, name: null };
  return { path, name: (await getHead(session.reader, session.realm.segment.name, path))?.label ?? null };
}

/** A placeholder that is written back stands for the reference that is there. */
export async function resolveLink(session: Session, field: string, path: string, current?: Link | null): Promise<Link> {
  if (isPlaceholder(path)) {
    if (current) return current;
    throw invalidField(field, `is ${path}, but there is no reference here to keep; give a path`);
  }
  const place = await findBrowsable(session, path);
  if (place) return { path, uid: place.node.uid };
  throw unknownReference(field, `names ${path}, which does not exist or which you may not browse`);
}

export async function patchRefs(
  session: Session,
  current: ObjectRecord['refs'],
  patch: Record<string, string | null>,
): Promise<ObjectRecord['refs']> {
  const refs = new Map(Object.entries(current));
  const wanted = Object.entries(patch).filter((entry): entry is [string, string] => entry[1] !== null);
  for (const name of Object.keys(patch)) if (patch[name] === null) refs.delete(name);
  if (new Set([...refs.keys(), ...wanted.map(([name]) => name)]).size > LIMITS.refs) {
    throw invalidField('refs', `must have at most ${LIMITS.refs} entries`, true);
  }
  const links = await Promise.all(
    wanted.map(
      async ([name, path]) => [name, await resolveLink(session, `refs.${name}`, path, refs.get(name))] as const,
    ),
  );
  return Object.fromEntries([...refs, ...links]);
}

/** In a list, the first "N/P" stands for the first tracker that reads so, and so on. */
export async function resolveTrackers(session: Session, paths: string[], current: Link[] = []): Promise<Link[]> {
  const unclaimed = await Promise.all(
    current.map(async (link) => ({ link, view: await referenceView(session, link) })),
  );
  const links = await Promise.all(
    paths.map((path, index) => {
      const at = unclaimed.findIndex(({ view }) => view === path);
      return resolveLink(session, `trackers.${index}`, path, at < 0 ? undefined : unclaimed.splice(at, 1)[0]?.link);
    }),
  );
  return links.filter((link, index) => links.findIndex(({ uid }) => uid === link.uid) === index);
}

/** The security of those trackers that still exist. */
export async function trackerSecurity(session: Session, trackers: Link[]): Promise<Security[]> {
  const places = await Promise.all(trackers.map((link) => follow(session, link)));
  return places.flatMap((place) => place?.node.security ?? []);
}
