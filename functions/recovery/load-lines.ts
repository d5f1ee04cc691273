// Writes the lines of an export. They go to the store as they are: the history that they bring along tells their story.

import { createHash } from 'node:crypto';
import { Problem } from '../../shared/api/problem.ts';
import type { LoadRequest } from '../../shared/api/routes/tenancy.ts';
import type { ExportLine, LineOf } from '../../shared/api/schemas/export.ts';
import { administratorOf, answersTo, nameSet } from '../../shared/model/names.ts';
import { isHome, parentOf, SEGMENT_PATH } from '../../shared/model/paths.ts';
import { mapGroups } from '../../shared/model/policy.ts';
import { audienceOf, patchSecurity, type Security } from '../../shared/model/security.ts';
import type { RealmPlan } from '../../shared/operations/plan.ts';
import { writePolicy } from '../../shared/operations/policy.ts';
import { requireFewOwners } from '../../shared/operations/resolve-owners.ts';
import { requireFormat } from '../../shared/operations/segments.ts';
import { createSubjectFor, requireSubject } from '../../shared/operations/subjects.ts';
import { countSeat, requireSoundTimes } from '../../shared/operations/users.ts';
import { putGroup } from '../../shared/store/groups.ts';
import { putChange } from '../../shared/store/history.ts';
import { getLogin } from '../../shared/store/logins.ts';
import { FORMATS } from '../../shared/store/meta.ts';
import { getHead, getObject, putObject, SEGMENT_UID } from '../../shared/store/objects.ts';
import { getPolicyRecord } from '../../shared/store/policy.ts';
import type { Reader } from '../../shared/store/reader.ts';
import { getRealmName } from '../../shared/store/segments.ts';
import { getSubject, type Subject } from '../../shared/store/subjects.ts';
import { putUser } from '../../shared/store/users.ts';

type People = Pick<LoadRequest, 'logins' | 'samePeople'>;

const unfit = (cause: string): Problem => new Problem('invalid_request', cause);

/** A renamed administrator may have moved within a sorted list. */
export const sorted = (security: Security): Security => patchSecurity(security, {});

export async function subjectOfLogin(reader: Reader, name: string): Promise<Subject> {
  const login = await getLogin(reader, name);
  if (!login) throw new Problem('unknown_reference', `There is no login named ${name}.`);
  return requireSubject(reader, login.subject);
}

/** A name proves nothing, so a principal is someone who is known here only on root's word. */
async function subjectOf(plan: RealmPlan, user: LineOf<'user'>, { logins = [], samePeople }: People): Promise<Subject> {
  const { reader, segment } = plan;
  const login =
    user.name === administratorOf(segment)
      ? user.name
      : logins.find(({ principal }) => answersTo(user, principal))?.login;
  if (login) return subjectOfLogin(reader, login);
  const known = samePeople ? await getSubject(reader, user.subject.name) : undefined;
  if (known?.uid === user.subject.uid) return known;
  // The principals of one person get one new subject.
  const seed = createHash('sha256').update([segment, plan.realm.segment.createdAt, user.subject.uid].join('/'));
  const name = `person-${seed.digest('hex').slice(0, 16)}`;
  return (await getSubject(reader, name)) ?? createSubjectFor(plan, segment, name);
}

async function writeObject(plan: RealmPlan, { type, kept, ...object }: LineOf<'object'>): Promise<void> {
  const { reader, segment } = plan;
  const above = parentOf(object.path);
  const [taken, parent] = await Promise.all([
    getHead(reader, segment, object.path),
    above !== SEGMENT_PATH && getHead(reader, segment, above),
  ]);
  if (taken) throw unfit(`${object.path} comes twice.`);
  if (parent === undefined) throw unfit(`${object.path} comes without its parent.`);
  if (kept && !isHome(object.path)) throw unfit(`${object.path} is marked as kept, and is no home.`);
  const record = {
    ...object,
    security: sorted(object.security),
    parentUid: parent ? parent.uid : SEGMENT_UID,
    parked: kept,
  };
  requireFewOwners(record.security);
  // The parent may have got its first child after its own line was exported.
  const childless = parent && !parent.hasChildren && (await getObject(reader, segment, above));
  if (childless) await putObject(plan, segment, { ...childless, hasChildren: true }, childless);
  await putObject(plan, segment, record, undefined);
}

async function requireFreeName({ reader, segment }: RealmPlan, name: string): Promise<void> {
  if (await getRealmName(reader, segment, name)) throw unfit(`The name ${name} comes twice.`);
}

async function writeUser(plan: RealmPlan, line: LineOf<'user'>, people: People): Promise<void> {
  const [subject] = await Promise.all([subjectOf(plan, line, people), requireFreeName(plan, line.name)]);
  const { type, ...fields } = line;
  const user = {
    ...fields,
    groups: nameSet(line.groups),
    subject: subject.name,
    subjectUid: subject.uid,
    byRoot: false,
  };
  const stray = Object.keys(user.groupsUntil ?? {}).find((group) => !user.groups.includes(group));
  if (stray) throw unfit(`${user.name} has a time for ${stray}, which is not among its groups in that spelling.`);
  requireSoundTimes(plan, user);
  if (user.activeUntil || user.groupsUntil) await requireFormat(plan, FORMATS.expiry);
  if (!user.deleted) await countSeat(plan, user, 1);
  putUser(plan, plan.segment, user, undefined);
}

export async function writeLine(plan: RealmPlan, line: ExportLine, people: People): Promise<void> {
  switch (line.type) {
    case 'object':
      return writeObject(plan, line);
    case 'user':
      return writeUser(plan, line, people);
    case 'group': {
      const { type, ...group } = line;
      await requireFreeName(plan, group.name);
      plan.realm = putGroup(plan, plan.realm, { ...group, memberOf: nameSet(group.memberOf) }, undefined);
      return;
    }
    case 'policy': {
      const { type, ...record } = line;
      if (await getPolicyRecord(plan.reader, plan.segment)) throw unfit('The policy comes twice.');
      return writePolicy(plan, { ...record, collections: mapGroups(record.collections, nameSet) }, undefined);
    }
    case 'change': {
      const { type, ...change } = line;
      return putChange(plan, plan.segment, change);
    }
    case 'segment':
      throw unfit('The segment comes twice.');
  }
}

/** The most actions that a line adds to a transaction. */
export function actionsFor(line: ExportLine): number {
  return line.type === 'object'
    ? 6 + audienceOf(line.security).length
    : { user: 32, group: 13, policy: 11, change: 2, segment: 0 }[line.type];
}

/** Starts the reads that `writeLine` will need, so that many lines share a round trip. */
export function readsFor(reader: Reader, segment: string, line: ExportLine): Promise<unknown> | undefined {
  if (line.type === 'object') return getHead(reader, segment, line.path);
  return line.type === 'user' || line.type === 'group' ? getRealmName(reader, segment, line.name) : undefined;
}
