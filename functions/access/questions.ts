import { type Page, type Paged, paginate } from '../../shared/http/paging.ts';
import { type Action, type Actor, decide, type Lineage, may, type Verdict } from '../../shared/model/decisions.ts';
import { explain, explainHidden, explainOtherSegment, type Reason } from '../../shared/model/explain.ts';
import { ADMINISTRATORS } from '../../shared/model/groups.ts';
import { type Inline, liesElsewhere, unfold } from '../../shared/model/inline.ts';
import { isUserName, principalOf, userOf } from '../../shared/model/names.ts';
import { ancestry, parentOf, SEGMENT_PATH } from '../../shared/model/paths.ts';
import { sifter } from '../../shared/operations/actors.ts';
import { findPlace } from '../../shared/operations/places.ts';
import type { Session } from '../../shared/operations/session.ts';
import { getGroup } from '../../shared/store/groups.ts';
import { getAncestry } from '../../shared/store/objects.ts';
import type { Reader } from '../../shared/store/reader.ts';
import { findUser, getUser, readUsers } from '../../shared/store/users.ts';

export interface Check {
  action: Action;
  object: string | Inline;
}

/** The object whose security decides: for `create`, the parent of the collection or of the record to be made. */
function decisive({ action, object }: Check): ReturnType<typeof unfold> {
  if (action !== 'create') return unfold(object);
  return unfold(typeof object === 'string' ? parentOf(object) : (object.parent ?? SEGMENT_PATH));
}

export function readsFor(
  reader: Reader,
  segment: string,
  principal: string | undefined,
  checks: Check[],
): Promise<unknown> {
  return Promise.all([
    principal && getUser(reader, segment, principal),
    ...checks.map((check) => getAncestry(reader, segment, decisive(check).stored)),
  ]);
}

export async function lineageFor(session: Session, check: Check): Promise<Lineage | undefined> {
  if (liesElsewhere(check.object, session.realm.segment.name)) return undefined;
  const { stored, inline } = decisive(check);
  const place = await findPlace(session, stored);
  return place && [...place.lineage, ...inline];
}

export async function isAllowed(session: Session, actor: Actor, check: Check): Promise<boolean> {
  return may(actor, check.action, await lineageFor(session, check));
}

function inlineLabel(generationsUp: number): string {
  return ['the record', "the record's parent"][generationsUp] ?? `the record's ancestor ${generationsUp} levels up`;
}

/** Labels are kept out of the graph, which every decision reads. Only an explanation fetches them. */
async function labelsIn(
  { reader, realm }: Session,
  actor: Actor,
  { owners = [], chain = [] }: Reason,
): Promise<Map<string, string>> {
  const segment = realm.segment.name;
  const labelOf = async (name: string): Promise<string | undefined> => {
    if (isUserName(name)) return (await findUser(reader, segment, principalOf(name)))?.label;
    return (await getGroup(reader, segment, name))?.label;
  };
  // A long chain is told by its two ends.
  const steps = [...chain.slice(0, 6), ...chain.slice(-6)].map((link) => link.name);
  const found = await Promise.all([
    ...[...owners, ...steps].map(async (name) => [name, await labelOf(name)]),
    actor.kind === 'principal' ? labelOf(userOf(actor.name)).then((label) => [actor.name, label]) : [],
  ]);
  return new Map(found.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

export async function explainCheck(
  session: Session,
  actor: Actor,
  check: Check,
): Promise<{ allowed: boolean; reason: Reason }> {
  const { action, object } = check;
  const { stored, inline } = decisive(check);
  const lineage = await lineageFor(session, check);
  const skipped = action === 'create' ? 1 : 0;
  const places = [
    'the segment',
    ...ancestry(stored),
    ...inline.map((_, index) => inlineLabel(inline.length - 1 - index + skipped)),
  ];
  const subject = typeof object === 'string' ? object : `the record${skipped ? "'s collection" : ''}`;
  const question = { actor, action, subject, lineage, places };
  if (liesElsewhere(object, session.realm.segment.name))
    return { allowed: false, reason: explainOtherSegment(question) };
  const verdict = decide(actor, action, lineage);
  const open = session.inquirer || may(session.actor, 'browse', (await findPlace(session, stored))?.lineage);
  if (!open) return { allowed: verdict.allowed, reason: explainHidden(question) };
  const labels = await labelsIn(session, actor, explain(question, verdict));
  return { allowed: verdict.allowed, reason: explain({ ...question, labels }, verdict) };
}

/** The owner through which an allowed principal comes in, or "global". */
function via(verdict: Verdict): string {
  const admitted = verdict.by === 'levels' ? verdict.trials.at(-1)?.admitted : undefined;
  if (admitted === undefined) return ADMINISTRATORS;
  return admitted === 'everyone' ? 'global' : admitted.owner;
}

export function whoMay(
  request: Paged,
  { realm }: Session,
  action: Action,
  lineage: Lineage,
): Promise<Page<{ principal: string; via: string }>> {
  const sift = sifter(realm);
  return paginate(
    request,
    (range) => readUsers(realm.segment.name, range),
    (user) => {
      const verdict = realm.segment.disabled ? undefined : sift(user, action, lineage);
      return verdict && { principal: user.name, via: via(verdict) };
    },
  );
}
