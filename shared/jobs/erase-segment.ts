// Finds all of a segment without a scan. Whatever leads to an item is removed after it, so the job can start anywhere again.
import { setTimeout as sleep } from 'node:timers/promises';
import { administratorOf, ROOT, sameName } from '../model/names.ts';
import { ancestry, childOf, homeOf, SEGMENT_PATH } from '../model/paths.ts';
import type { Security } from '../model/security.ts';
import type { RealmPlan } from '../operations/plan.ts';
import { readTarget, targetOf } from '../operations/targets.ts';
import { WHOLE_SEGMENT } from '../operations/walk.ts';
import { type Change, readLog, readTrail, removeChange, rewriteChange } from '../store/history.ts';
import { readJobs, type Task } from '../store/jobs.ts';
import { type Key, keys, LOG_SHARDS, partitions } from '../store/keys.ts';
import { getLogin, readLogins } from '../store/logins.ts';
import { type Entry, indexKeys, ownedKeys, securityOf } from '../store/object-index.ts';
import { getHead, type Link, SEGMENT_UID } from '../store/objects.ts';
import { Reader } from '../store/reader.ts';
import { queryRows, type Row } from '../store/rows.ts';
import { putTombstone, readRealmNames } from '../store/segments.ts';
import { getSubject, putSubject } from '../store/subjects.ts';
import { getUser, removeUser } from '../store/users.ts';
import { removeStory, storyOf, wipeLogin, wipeSubjectIfEmpty } from './erase-logins.ts';
import { inPhases, type Phase, type Unit, type Units } from './unit.ts';

type Erasure = Extract<Task, { kind: 'eraseSegment' }>;

const ROWS_AT_ONCE = 90;

function removing(task: Task, doomed: Key[]): Unit {
  return {
    task,
    count: doomed.length,
    async apply(plan) {
      for (const key of doomed) plan.deleteAhead(key);
    },
  };
}

/** The first rows of a partition, again and again until the caller has removed them all. */
async function* untilEmpty<T>(pk: string): AsyncGenerator<Row<T>[]> {
  for (;;) {
    const { rows } = await queryRows<T>(pk, { first: ROWS_AT_ONCE });
    if (!rows.length) return;
    yield rows;
  }
}

async function* emptyPartition(task: Task, pk: string): AsyncGenerator<Unit> {
  for await (const rows of untilEmpty(pk))
    yield removing(
      task,
      rows.map(({ position }) => ({ pk, sk: position })),
    );
}

async function* emptyTree(segment: string, task: Task, parent: Link): AsyncGenerator<Unit> {
  for await (const rows of untilEmpty<Entry>(partitions.children(segment, parent.uid))) {
    const reader = new Reader();
    const heads = await Promise.all(
      rows.map(({ position }) => getHead(reader, segment, childOf(parent.path, position))),
    );
    const doomed: Key[] = [];
    for (const [index, { position, value }] of rows.entries()) {
      const child = { path: childOf(parent.path, position), uid: value.u ?? '' };
      // The path may hold a later object, which its own parent leads to.
      const head = heads[index]?.uid === child.uid ? heads[index] : undefined;
      if (head?.hasChildren !== false) yield* emptyTree(segment, task, child);
      if (head) doomed.push(keys.object(segment, child.path), keys.head(segment, child.path));
      doomed.push(
        ...indexKeys(segment, { ...child, parentUid: parent.uid, security: securityOf(value), assignee: value.a }),
      );
    }
    yield removing(task, doomed);
  }
  yield* emptyPartition(task, partitions.marks(segment, parent.uid));
}

/** The uids of all objects that have had this path. */
async function uidsAt(segment: string, path: string): Promise<Set<string>> {
  if (path === SEGMENT_PATH) return new Set([SEGMENT_UID]);
  const uids = new Set([(await getHead(new Reader(), segment, path))?.uid]);
  for await (const { value } of readTrail(segment, targetOf('objects', path), {})) uids.add(value.uid);
  return new Set([...uids].filter((uid) => uid !== undefined));
}

/** A former owner's index row lingers for a day, and only the history leads to it. */
const formerOwners: Phase<Erasure> = async function* (segment, { task }, at) {
  await sleep(Math.max(0, task.notBefore - Date.now()));
  for await (const { value: entry } of readLog(segment, { after: task.after })) {
    const { kind, name: path = '' } = readTarget(entry.target) ?? {};
    const reshared = kind === 'objects' && entry.kind === 'changed' && Array.isArray(entry.before?.owningGroups);
    const parents = reshared ? await uidsAt(segment, ancestry(path).at(-2) ?? SEGMENT_PATH) : [];
    const security = entry.before as unknown as Security;
    const rows = [...parents].flatMap((parentUid) => ownedKeys(segment, { path, uid: '', parentUid, security }));
    yield rows.length ? removing(at(entry.id), rows) : { task: at(entry.id) };
  }
};

/** A job that never ended may be all that leads to what lay under a deleted object. */
const jobsAndObjects: Phase<Erasure> = async function* (segment, { id, task }) {
  for await (const { value: job } of readJobs(segment, {})) {
    if (job.id === id) continue;
    for (const top of 'stack' in job.task ? job.task.stack : []) yield* emptyTree(segment, task, top);
    if (job.noted) yield* emptyPartition(task, partitions.notes(segment, job.id));
    const steps = Array.from({ length: job.step }, (_, index) => keys.step(segment, job.id, index + 1));
    yield removing(task, [...steps, { pk: partitions.jobs(segment), sk: job.id }]);
  }
  yield* emptyTree(segment, task, WHOLE_SEGMENT);
};

async function removePrincipal(plan: RealmPlan, name: string): Promise<void> {
  const { reader, segment } = plan;
  const user = await getUser(reader, segment, name);
  if (!user) return;
  for (const key of [keys.object, keys.head]) plan.deleteRow(key(segment, homeOf(name)));
  removeUser(plan, segment, user);
  const before = await getSubject(reader, user.subject);
  if (before?.uid !== user.subjectUid) return;
  const subject = putSubject(plan, { ...before, principals: before.principals - Number(!user.deleted) }, before);
  if (subject.madeFor === segment) await wipeSubjectIfEmpty(plan, subject);
}

const principals: Phase<Erasure> = async function* (segment, { task }, at) {
  let stands = task;
  for await (const { position, value: entry } of readRealmNames(segment, { after: task.after })) {
    if (entry.kind !== 'login') continue;
    const kept = entry.deleted && (await getHead(new Reader(), segment, homeOf(entry.name)));
    if (kept) yield* emptyTree(segment, stands, kept);
    stands = at(position);
    yield { task: stands, count: 1, apply: (plan) => removePrincipal(plan, entry.name) };
  }
};

const isOwnLogin = (segment: string, login: Record<string, unknown> | null | undefined): boolean =>
  !!login && (login.managedBy === segment || sameName(`${login.name}`, administratorOf(segment)));

const logins: Phase<Erasure> = async function* (segment, { task }, at) {
  for await (const { position, value: listed } of readLogins({ after: task.after })) {
    const apply = async (plan: RealmPlan): Promise<void> => {
      const login = await getLogin(plan.reader, listed.name);
      if (login && isOwnLogin(segment, { ...login })) await wipeSubjectIfEmpty(plan, await wipeLogin(plan, login));
    };
    yield { task: at(position), ...(isOwnLogin(segment, { ...listed }) && { count: 1, apply }) };
  }
};

/** A login of the segment's that was deleted earlier is forgotten. One that root took over stays, less who made it. */
async function forgetEarlierLogin(plan: RealmPlan, entry: Change): Promise<void> {
  const { reader, segment } = plan;
  const story = await storyOf(entry.target, entry.uid);
  const name = `${(entry.after ?? entry.before)?.subject}`;
  let subjectUid: string | undefined;
  for await (const { value } of readTrail(ROOT, targetOf('subjects', name), {})) {
    if (!subjectUid || value.at <= entry.at) subjectUid = value.uid;
  }
  const last = story.at(-1);
  const forgotten = last?.after === null && isOwnLogin(segment, last.before);
  const subject = await getSubject(reader, name);
  const subjectGoes = forgotten && (subject?.uid !== subjectUid || (!subject?.principals && !subject?.logins.length));
  if (subjectGoes && subject?.uid === subjectUid) await wipeSubjectIfEmpty(plan, subject);
  else if (subjectGoes) await removeStory(plan, targetOf('subjects', name), subjectUid);
  if (forgotten) await removeStory(plan, entry.target, entry.uid);

  const staying = [
    ...(forgotten || !last ? [] : [entry]),
    ...(subjectGoes ? [] : (await storyOf(targetOf('subjects', name), subjectUid)).slice(0, 1)),
  ];
  for (const each of staying.filter(({ root, actor, application }) => !root && !application && actor !== segment))
    rewriteChange(plan, ROOT, { ...each, actor: segment, login: undefined });
}

const rootHistory: Phase<Erasure> = async function* (segment, { task }, at) {
  for await (const { value: entry } of readLog(ROOT, { after: task.after })) {
    const own =
      entry.target.startsWith('logins/') && [entry.before, entry.after].some((state) => isOwnLogin(segment, state));
    yield { task: at(entry.id), ...(own && { count: 1, apply: (plan) => forgetEarlierLogin(plan, entry) }) };
  }
};

const theRest: Phase<Erasure> = async function* (segment, { task }) {
  for (let shard = 0; shard < LOG_SHARDS; shard++) {
    for await (const rows of untilEmpty<Change>(partitions.log(segment, shard)))
      yield {
        task,
        count: rows.length,
        async apply(plan) {
          for (const { value } of rows) removeChange(plan, segment, value);
        },
      };
  }
  const { users, groups, graph, graphEdits, names } = partitions;
  for (const partition of [users, groups, graph, graphEdits, names]) yield* emptyPartition(task, partition(segment));
  yield* emptyPartition(task, keys.policy(segment).pk);
  yield { task, last: true, apply: async (plan) => putTombstone(plan, plan.realm.segment) };
};

export const eraseSegmentUnits: Units<'eraseSegment'> = inPhases<Erasure>(
  formerOwners,
  jobsAndObjects,
  principals,
  logins,
  rootHistory,
  theRest,
);
