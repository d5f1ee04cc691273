import { isDeepStrictEqual } from 'node:util';
import { Problem } from '../api/problem.ts';
import { isLater, movedEnds, tellEnd } from '../model/expiry.ts';
import { isPersonalGroup, personalGroupOf } from '../model/names.ts';
import { isEnabled } from '../model/owner-sets.ts';
import { changeGroup, groupState } from '../operations/groups.ts';
import { objectState, putObjectBack } from '../operations/objects.ts';
import { followToObject, objectAt } from '../operations/places.ts';
import type { RealmPlan, State } from '../operations/plan.ts';
import { asOneField, putPolicyBack } from '../operations/policy.ts';
import { changeSegment, segmentState } from '../operations/segments.ts';
import { seenAs } from '../operations/states.ts';
import { readTarget, type Target } from '../operations/targets.ts';
import { changeUser, deleteUser, settingsIn, undoable, userState } from '../operations/users.ts';
import { getGroup } from '../store/groups.ts';
import { type Change, idFloor, readLog, readTrail } from '../store/history.ts';
import type { Job, Task } from '../store/jobs.ts';
import { getUser, type User } from '../store/users.ts';
import { stateAtMoment, stateToRestore } from './restore-state.ts';
import type { Unit, Units } from './unit.ts';

type RestoreTask = Extract<Task, { kind: 'restore' }>;

/** What became of one target after the moment. */
interface Story {
  plan: RealmPlan;
  unit: Unit;
  name: string;
  uid: string | undefined;
  to: number;
  /** The state to put back, given the one that it has now. `then` stands in for a target that is newer than the moment. */
  wanted<T extends Record<string, unknown>>(now: T | null, then?: T | null | false): T | null;
}

async function restoreGroup({ plan, name, to, wanted }: Story, onlyDelete: boolean): Promise<void> {
  const group = await getGroup(plan.reader, plan.segment, name);
  // A newer group stays, for newer objects may be owned by it, but it no longer links older groups.
  const newer = group !== undefined && group.createdAt > to && !isPersonalGroup(name);
  if (!group || (newer && group.deleted)) return;
  const now = groupState(group);
  const state = wanted(now, newer && now && { ...now, memberOf: [] });
  if (!state) changeGroup(plan, group, { deleted: true });
  else if (!onlyDelete)
    changeGroup(plan, group, { label: undefined, ...state, deleted: isPersonalGroup(name) && group.deleted });
}

async function restoreUser({ plan, unit, name, to, wanted }: Story, onlyDelete: boolean): Promise<void> {
  const user = await getUser(plan.reader, plan.segment, name);
  // A newer user stays, with no more than every user has.
  const newer = user !== undefined && user.createdAt > to;
  if (!user || (newer && user.deleted)) return;
  const now = undoable(userState(user));
  const state = wanted(
    now,
    newer && now && { ...now, primaryGroup: personalGroupOf(name), groups: [], delegate: false },
  );
  if (!state && !user.deleted) await deleteUser(plan, user);
  if (state && !onlyDelete) unit.notes = notesOn(user, await changeUser(plan, user, settingsIn(state)));
}

/** What an administrator would want to know, since someone may have been disabled or given an end for a reason. */
function notesOn(before: User, after: User): Unit['notes'] {
  const { name } = after;
  const was = before.deleted ? 'was deleted' : before.disabled ? 'was disabled' : 'had expired';
  const enabled = !isEnabled({ ...before }) && isEnabled({ ...after });
  return [
    ...(enabled ? [{ code: 'enabled', detail: `${name} ${was}, and is enabled again.` } as const] : []),
    ...movedEnds(before, after)
      .filter(isLater)
      .map((end) => ({ code: 'expiry_removed', detail: `For ${name}, ${tellEnd(end)}.` }) as const),
  ];
}

function restorePolicy({ plan, wanted }: Story): Promise<void> {
  return putPolicyBack(plan, wanted(asOneField({ collections: plan.realm.policy.collections })));
}

async function restoreSegment({ plan, wanted }: Story): Promise<void> {
  changeSegment(plan, wanted(segmentState(plan.realm.segment)) ?? {});
}

async function restoreObject({ plan, name, uid, wanted }: Story): Promise<void> {
  const place = uid && (await followToObject(plan, { path: name, uid }));
  if (!place) throw new Problem('not_found', 'It has been deleted since, and the history holds no attributes.');
  const object = await objectAt(plan, place);
  const state = wanted(objectState(object));
  if (state) await putObjectBack(plan, object, state);
}

/** What has to go goes first, and a group comes back before its members do. */
const PHASES: Partial<Record<Target['kind'], (story: Story) => Promise<void>>>[] = [
  { groups: (story) => restoreGroup(story, true), users: (story) => restoreUser(story, true) },
  { groups: (story) => restoreGroup(story, false) },
  { users: (story) => restoreUser(story, false), segment: restoreSegment, policy: restorePolicy },
  { objects: restoreObject },
];

/** Where a restore's fields are not just those of the history. */
const FORMS: Partial<Record<Target['kind'], (state: State) => State>> = { users: undoable, policy: asOneField };

/** Entries from a writer whose clock is a little ahead still count as made before the job. */
const CLOCK_SKEW_MS = 1000;

/** The target's entries after the moment, or none if `change` is not the first of them. */
async function entriesFrom(segment: string, change: Change, to: number): Promise<Change[]> {
  const entries: Change[] = [];
  for await (const { value } of readTrail(segment, change.target, { after: idFloor(to + 1), first: 8 })) {
    if (value.uid !== change.uid) continue;
    if (!entries.length && value.id !== change.id) break;
    entries.push(value);
  }
  return entries;
}

/** Plans one target. A target's first change after the moment holds, as its `before`, the state at that moment. */
async function unitFor(segment: string, job: Job, task: RestoreTask, first: Change): Promise<Unit> {
  const target = readTarget(first.target);
  const restore = target && PHASES[task.phase]?.[target.kind];
  const newerObject = target?.kind === 'objects' && first.before === null;
  const found = restore && !newerObject && first.job !== job.id ? await entriesFrom(segment, first, task.to) : [];
  const entries = found.map((entry) => seenAs(entry, (target && FORMS[target.kind]) ?? ((state) => state)));
  const unit: Unit = { task };
  if (!restore || !entries.length) return unit;

  const byRoot = job.author.root ? [] : entries.filter((entry) => entry.root);
  const wanted: Story['wanted'] = (now, stoodIn) => {
    const then = stoodIn || (stateAtMoment(entries) as typeof now);
    const state = stateToRestore(then, now, byRoot);
    if (!isDeepStrictEqual(state, then)) unit.skip = 'What root has changed here since was left as root decided.';
    return state;
  };
  unit.apply = async (plan) => {
    try {
      await restore({ plan, unit, name: target.name, uid: first.uid, to: task.to, wanted });
    } catch (error) {
      const waits = error instanceof Problem && error.code === 'cycle';
      if (waits && task.round !== 'last') unit.task = { ...task, waiting: true };
      // A later round repeats only what had to wait, and the rest has been reported.
      else if (task.phase && (waits || !task.round)) unit.target = first.target;
      throw error;
    }
    if (!plan.empty) unit.task = { ...task, moved: true };
    if (task.phase && (!task.round || !plan.empty)) unit.target = first.target;
  };
  return unit;
}

/**
 * A group gets its memberships back all at once or not at all. If they would close a cycle with a group that has yet
 * to be put back, it waits for another round. Each round puts back at least the topmost of those that wait, unless
 * the cycle runs through something that stays; a last round reports those.
 */
function nextPass({ kind, to, phase, waiting, moved }: RestoreTask): RestoreTask {
  return waiting ? { kind, to, phase, round: moved ? 'again' : 'last' } : { kind, to, phase: phase + 1 };
}

export const restoreUnits: Units<'restore'> = async function* (segment, job) {
  const end = idFloor(Date.parse(job.startedAt) + CLOCK_SKEW_MS);
  for (let { task } = job; task.phase < PHASES.length; task = nextPass(task)) {
    for await (const { value: first } of readLog(segment, { after: task.after ?? idFloor(task.to + 1) })) {
      if (first.id > end) break;
      const unit = await unitFor(segment, job, { ...task, after: first.id }, first);
      yield unit;
      task = unit.task as RestoreTask;
    }
  }
};
