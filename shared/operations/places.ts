import { invalidField, Problem } from '../api/problem.ts';
import { NO_PERMISSION, NOT_AVAILABLE } from '../api/schemas/objects.ts';
import type { Action } from '../model/actions.ts';
import { type Actor, intoCollection, type Lineage, may, type Secured, segmentEntry } from '../model/decisions.ts';
import { ancestry, collectionOf, isCollectionPath, parentOf, SEGMENT_PATH } from '../model/paths.ts';
import type { Security } from '../model/security.ts';
import { Contention } from '../store/contention.ts';
import {
  getAncestry,
  getObject,
  type Head,
  type Link,
  type Node,
  type ObjectRecord,
  segmentNode,
} from '../store/objects.ts';
import type { Reader } from '../store/reader.ts';
import type { Realm } from '../store/realm.ts';
import type { Stored } from '../store/table.ts';

/** Enough to look things up in a segment. Sessions and plans are both of this kind. */
export interface View {
  reader: Reader;
  realm: Realm;
}

/** An object that exists, or the segment, with all that lies above it. */
export interface Place {
  node: Node;
  /** From the top-level ancestor to the object itself. */
  heads: Stored<Head>[];
  lineage: Lineage;
}

export const entryOf = ({ path, security }: Pick<Node, 'path' | 'security'>): Secured => ({
  collection: collectionOf(path),
  security,
});

/** The lineage that an object would have with this security. */
export const resecured = ({ node, lineage }: Pick<Place, 'node' | 'lineage'>, security: Security): Lineage =>
  lineage.with(-1, entryOf({ ...node, security }));

export function placeOf(realm: Realm, heads: Stored<Head>[]): Place {
  const top = segmentNode(realm.segment);
  return { node: heads.at(-1) ?? top, heads, lineage: [segmentEntry(top.security), ...heads.map(entryOf)] };
}

export async function findPlace({ reader, realm }: View, path: string): Promise<Place | undefined> {
  if (path === SEGMENT_PATH) return placeOf(realm, []);
  const heads = await getAncestry(reader, realm.segment.name, path);
  return heads.length === ancestry(path).length ? placeOf(realm, heads) : undefined;
}

/** Where a reference leads, unless its object is gone. A later object at the same path does not count. */
export async function follow(view: View, link: Link): Promise<Place | undefined> {
  const place = await findPlace(view, link.path);
  return place?.node.uid === link.uid ? place : undefined;
}

/** The path that a reference leads to, or what stands in its place for an object that is hidden or gone. */
export async function shownPath(view: View & { actor: Actor }, link: Link): Promise<string> {
  const place = await follow(view, link);
  if (!place) return NOT_AVAILABLE;
  return may(view.actor, 'browse', place.lineage) ? link.path : NO_PERMISSION;
}

export async function findBrowsable(view: View & { actor: Actor }, path: string): Promise<Place | undefined> {
  const place = await findPlace(view, path);
  return may(view.actor, 'browse', place?.lineage) ? place : undefined;
}

/** The whole object behind a place, in the very state that was decided on. */
export async function objectAt({ reader, realm }: View, { heads }: Place): Promise<Stored<ObjectRecord>> {
  const head = heads.at(-1);
  const object = head && (await getObject(reader, realm.segment.name, head.path));
  if (!object || object.rev !== head.rev) throw new Contention('The object changed while it was read.');
  return object;
}

export function objectReads(reader: Reader, segment: string, path: string): Promise<unknown> {
  return path === SEGMENT_PATH
    ? Promise.resolve()
    : Promise.all([getAncestry(reader, segment, path), getObject(reader, segment, path)]);
}

/** As `follow`, and in the same round trip it reads what `objectAt` will need. */
export async function followToObject(view: View, link: Link): Promise<Place | undefined> {
  const [place] = await Promise.all([follow(view, link), objectReads(view.reader, view.realm.segment.name, link.path)]);
  return place;
}

export function notFound(path: string): Problem {
  return new Problem('not_found', `${path} does not exist, or you may not browse it.`);
}

/** A refusal is a 403 only for someone who may know that the object is there. For a collection's path, it returns the parent. */
export async function requirePlace(view: View & { actor: Actor }, action: Action, path: string): Promise<Place> {
  const ofCollection = path !== SEGMENT_PATH && isCollectionPath(path);
  const placePath = ofCollection ? parentOf(path) : path;
  const place = await findPlace(view, placePath);
  if (
    place &&
    may(view.actor, action, ofCollection ? intoCollection(place.lineage, collectionOf(path)) : place.lineage)
  )
    return place;
  if (!may(view.actor, 'browse', place?.lineage)) throw notFound(placePath);
  const what = { create: 'create objects in', changeSecurity: 'change the security of' }[action as string] ?? action;
  const detail = `${view.actor.name} may not ${what} ${path || 'the segment'}. POST check with "explain": true says why.`;
  throw new Problem('forbidden', detail);
}

export function requireKnownAction({ realm: { policy } }: View, action: Action): void {
  if (!policy.knows(action)) throw invalidField('action', `must be one of ${policy.actions.slice(0, 40).join(', ')}`);
}
