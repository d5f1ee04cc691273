import { invalidField } from '../api/problem.ts';
import type { Action } from '../model/actions.ts';
import { type Actor, decide, intoCollection, type Lineage, may } from '../model/decisions.ts';
import { explain, explainHidden, explainOtherSegment, type Reason } from '../model/explain.ts';
import { collectionFault, type Inline, liesElsewhere, unfold } from '../model/inline.ts';
import { isUserName, principalOf, userOf } from '../model/names.ts';
import {
  ancestry,
  collectionOf,
  collectionPathFault,
  isCollectionPath,
  objectPathFault,
  parentOf,
} from '../model/paths.ts';
import { getGroup } from '../store/groups.ts';
import { getAncestry } from '../store/objects.ts';
import type { Reader } from '../store/reader.ts';
import { findUser, getUser } from '../store/users.ts';
import { findPlace, requireKnownAction, type View } from './places.ts';
import type { Session } from './session.ts';

export interface Check {
  action: Action;
  object: string | Inline;
}

/** The nearest stored object, and what lies below it: inline records or, for a collection's path, the object to be made. */
function unfolded({ object }: Check): ReturnType<typeof unfold> {
  if (typeof object !== 'string' || !isCollectionPath(object)) return unfold(object);
  return { stored: parentOf(object), inline: [...intoCollection([], collectionOf(object))] };
}

export function readsFor(
  reader: Reader,
  segment: string,
  principal: string | undefined,
  checks: Check[],
): Promise<unknown> {
  return Promise.all([
    principal && getUser(reader, segment, principal),
    ...checks.map((check) => getAncestry(reader, segment, unfolded(check).stored)),
  ]);
}

export function requireCollections({ realm }: View, inline: Lineage): void {
  const fault = inline.map(({ collection }) => collectionFault(realm.policy, collection)).find(Boolean);
  if (fault) throw invalidField('collection', fault);
}

/** What only the policy can tell of a question. Guessing could give a wrong "allowed". */
function requireSound(view: View, { action, object }: Check, inline: Lineage): void {
  requireKnownAction(view, action);
  if (typeof object === 'string') {
    const base = view.realm.policy.baseOf(collectionOf(object), action);
    const fault = base && (base === 'create' ? collectionPathFault : objectPathFault)(object);
    if (fault) throw invalidField('object', `${fault.message}, for ${action}`);
  }
  requireCollections(view, inline);
}

export async function lineageFor(view: View, check: Check): Promise<Lineage | undefined> {
  const { stored, inline } = unfolded(check);
  requireSound(view, check, inline);
  if (liesElsewhere(check.object, view.realm.segment.name)) return undefined;
  const place = await findPlace(view, stored);
  return place && [...place.lineage, ...inline];
}

export async function isAllowed(view: View, actor: Actor, check: Check): Promise<boolean> {
  return may(actor, check.action, await lineageFor(view, check));
}

function inlineLabel(generationsUp: number): string {
  return ['the record', "the record's parent"][generationsUp] ?? `the record's ancestor ${generationsUp} levels up`;
}

/** Labels are kept out of the graph, which every decision reads. Only an explanation fetches them. */
async function labelsIn(
  { reader, realm }: View,
  actor: Actor,
  { owners = [], chain = [], policy }: Reason,
): Promise<Map<string, string>> {
  const segment = realm.segment.name;
  const labelOf = async (name: string): Promise<string | undefined> => {
    if (isUserName(name)) return (await findUser(reader, segment, principalOf(name)))?.label;
    return (await getGroup(reader, segment, name))?.label;
  };
  // A long chain is told by its two ends.
  const steps = [...chain.slice(0, 6), ...chain.slice(-6)].map((link) => link.name);
  const found = await Promise.all([
    ...[...owners, ...steps, ...(policy?.groups ?? [])].map(async (name) => [name, await labelOf(name)]),
    actor.kind === 'principal' ? labelOf(userOf(actor.name)).then((label) => [actor.name, label]) : [],
  ]);
  return new Map(found.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

export async function explainCheck(
  session: View & Pick<Session, 'actor' | 'inquirer'>,
  actor: Actor,
  check: Check,
): Promise<{ allowed: boolean; reason: Reason }> {
  const { action, object } = check;
  const { stored, inline } = unfolded(check);
  const lineage = await lineageFor(session, check);
  const creates = actor.policy.baseOf(inline.at(-1)?.collection ?? '', action) === 'create';
  const subject = typeof object === 'string' ? object : `the record${creates ? "'s collection" : ''}`;
  const below = inline.map((_, index) =>
    index === inline.length - 1 ? subject : inlineLabel(inline.length - 1 - index),
  );
  const places = ['the segment', ...ancestry(stored), ...below];
  const question = { actor, action, subject, lineage, places };
  if (liesElsewhere(object, session.realm.segment.name))
    return { allowed: false, reason: explainOtherSegment(question) };
  const verdict = decide(actor, action, lineage);
  const open = session.inquirer || may(session.actor, 'browse', (await findPlace(session, stored))?.lineage);
  if (!open) return { allowed: verdict.allowed, reason: explainHidden(question) };
  const labels = await labelsIn(session, actor, explain(question, verdict));
  return { allowed: verdict.allowed, reason: explain({ ...question, labels }, verdict) };
}
