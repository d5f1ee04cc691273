import type { Impact, Preview } from '../api/schemas/recovery.ts';
import { type Actor, may } from '../model/decisions.ts';
import { USERS } from '../model/groups.ts';
import { fold, isUserName, nameSet, personalGroupOf } from '../model/names.ts';
import { isEnabled, namesIn, standingOf } from '../model/owner-sets.ts';
import { SEGMENT_PATH } from '../model/paths.ts';
import { byteLength } from '../model/text.ts';
import type { Change } from '../store/history.ts';
import { Reader } from '../store/reader.ts';
import type { Realm } from '../store/realm.ts';
import { getUser, readUsers, type User } from '../store/users.ts';
import { actorOf, groupsIn, narrowerOf } from './actors.ts';
import {
  effectsOfPolicies,
  effectsOnObjects,
  effectsOnOwners,
  effectsOnUser,
  type Pair,
  type Shown,
  type Side,
} from './effects.ts';
import { findPlace, placeOf, type View } from './places.ts';
import type { Session } from './session.ts';
import { readTarget } from './targets.ts';
import { walk } from './walk.ts';

/** Writes that were planned and not sent. Its reader and realm show the segment as it would be. */
export interface Rehearsal extends View {
  changes: Change[];
  users: User[];
  /** The planning itself was cut short. */
  truncated?: boolean;
}

const MOST_EFFECTS = 5000;
const MOST_BYTES = 1_500_000;
const MOST_CHILDREN = 50;
const TIME_MS = 8000;

/** The objects whose security changes, and some of those under one whose browse level changes. */
async function affectedPaths(session: Session, before: View, after: Rehearsal, impact: Impact): Promise<Set<string>> {
  const paths = new Set<string>();
  for (const change of after.changes) {
    const target = readTarget(change.target);
    if (change.kind === 'changed' && (target?.kind === 'objects' || target?.kind === 'segment')) paths.add(target.name);
  }
  let room = MOST_CHILDREN;
  const deadline = Date.now() + TIME_MS / 2;
  for (const path of [...paths]) {
    const [old, planned] = await Promise.all([findPlace(before, path), findPlace(after, path)]);
    if (!old || old.node.security.browse === planned?.node.security.browse) continue;
    for await (const visit of walk(before.realm.segment.name, old.node)) {
      const shown = session.administrator || may(session.actor, 'browse', placeOf(before.realm, visit.heads).lineage);
      visit.descend &&= shown;
      const adds = shown && !paths.has(visit.head.path);
      if ((adds && room-- === 0) || Date.now() > deadline) {
        impact.truncated = true;
        return paths;
      }
      if (adds) paths.add(visit.head.path);
    }
  }
  return paths;
}

/** The users whose rights may differ: those that the plan writes first, and then everyone else. */
async function* usersOf(before: View, after: Rehearsal): AsyncGenerator<Pair<User | undefined> & { name: string }> {
  const { name: segment } = before.realm.segment;
  const rewritten = new Map(after.users.map((user) => [fold(user.name), user]));
  for (const user of rewritten.values())
    yield { name: user.name, before: await getUser(before.reader, segment, user.name), after: user };
  const reshared = after.changes.some((change) => change.target.startsWith('objects/') && change.kind === 'changed');
  if (before.realm === after.realm && !reshared) return;
  for await (const { value: user } of readUsers(segment)) {
    if (!rewritten.has(fold(user.name))) yield { name: user.name, before: user, after: user };
  }
}

/** Past this many owners, it is quicker to work each person's sets out whole. */
const MOST_NARROWED = 300;

/** The groups that a change of the graph can bring into anyone's reach, or take out of it. Undefined stands for all. */
function groupsAtStake(realms: Pair<Realm>, changes: Change[]): string[] | undefined {
  const { before, after } = realms;
  if (before.segment.basicIncludesSubgroups !== after.segment.basicIncludesSubgroups) return undefined;
  if (before.graph === after.graph) return [];
  const changed = changes.flatMap(({ target }) => {
    const { kind, name = '' } = readTarget(target) ?? {};
    return kind === 'groups' ? name : kind === 'users' ? personalGroupOf(name) : [];
  });
  const groups = changed.flatMap((name) => [
    name,
    ...[before, after].flatMap(({ graph }) => graph.get(name)?.memberOf ?? []),
  ]);
  const everywhere = { name: '', primaryGroup: USERS, groups };
  return [before, after].flatMap(({ graph }) =>
    namesIn(standingOf(everywhere, graph, true).owners.deep).filter((name) => !isUserName(name)),
  );
}

/** Who would gain and lose what. Effects on `focus`, the object that the request names, carry no path. */
export async function previewOf(session: Session, after: Rehearsal, focus: string = SEGMENT_PATH): Promise<Preview> {
  const before: View = { reader: new Reader(), realm: session.realm };
  const impact: Impact = { gained: [], lost: [], truncated: !!after.truncated };
  const objects = await Promise.all(
    [...(await affectedPaths(session, before, after, impact))].map(async (path): Promise<Shown> => {
      const [old, planned] = await Promise.all([findPlace(before, path), findPlace(after, path)]);
      return { path, before: old?.lineage, after: planned?.lineage };
    }),
  );
  const realms = { before: before.realm, after: after.realm };
  const atStake = groupsAtStake(realms, after.changes);
  const owning = objects.flatMap((object) => [...groupsIn(object.before), ...groupsIn(object.after)]);
  const owners = atStake && nameSet([...atStake, ...owning]);
  const narrow = { before: narrowerOf(realms.before), after: narrowerOf(realms.after) };

  const policyEffects = effectsOfPolicies({ before: realms.before.policy, after: realms.after.policy });
  const deadline = Date.now() + TIME_MS;
  let bytes = 0;
  for await (const users of usersOf(before, after)) {
    if (impact.gained.length + impact.lost.length >= MOST_EFFECTS || Date.now() > deadline) return cutShort(impact);
    const rewritten = users.before !== users.after;
    const regrouped = rewritten || atStake?.length !== 0;
    const actorOn = (side: Side): Actor => {
      const user = users[side];
      const few = !rewritten && owners && owners.length <= MOST_NARROWED && isEnabled(user);
      return few ? narrow[side](user, owners) : actorOf(realms[side], users.name, user);
    };
    const actors = { before: actorOn('before'), after: actorOn('after') };
    for (const [list, has] of [
      [impact.gained, 'after'],
      [impact.lost, 'before'],
    ] as const) {
      const effects = [
        ...effectsOnUser(users, has),
        ...(regrouped ? effectsOnOwners(actors, has) : []),
        ...(regrouped || realms.before.policy !== realms.after.policy ? policyEffects(actors, has) : []),
        ...effectsOnObjects(actors, has, objects, focus),
      ];
      bytes += byteLength(JSON.stringify(effects));
      if (bytes > MOST_BYTES) return cutShort(impact);
      list.push(...effects);
    }
  }
  return { dryRun: true, impact };
}

const cutShort = (impact: Impact): Preview => ({ dryRun: true, impact: { ...impact, truncated: true } });
