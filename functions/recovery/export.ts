import { Problem } from '../../shared/api/problem.ts';
import type { tenancyRoutes } from '../../shared/api/routes/tenancy.ts';
import type { ExportLine, LineOf } from '../../shared/api/schemas/export.ts';
import { fromArray, inTurn, paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { fold } from '../../shared/model/names.ts';
import { HOMES, homeOf, isWithin } from '../../shared/model/paths.ts';
import { requireIdle } from '../../shared/operations/plan.ts';
import { WHOLE_SEGMENT, walk } from '../../shared/operations/walk.ts';
import { readGroups } from '../../shared/store/groups.ts';
import { readLog } from '../../shared/store/history.ts';
import { getHead, getObject, type Head, type Link, type ObjectRecord } from '../../shared/store/objects.ts';
import { getPolicyRecord } from '../../shared/store/policy.ts';
import { Reader } from '../../shared/store/reader.ts';
import type { Range, Row } from '../../shared/store/rows.ts';
import { getSegment, readRealmNames, type Segment } from '../../shared/store/segments.ts';
import { getUser, type User } from '../../shared/store/users.ts';

/** A row without a line only moves the cursor on. */
type Lines = AsyncGenerator<Row<ExportLine | undefined>>;

const READ_AT_ONCE = 50;

/** Reads what belongs to each of many things, a batch at a time. */
async function* withReads<T, Found>(
  source: AsyncIterable<T>,
  read: (reader: Reader, each: T) => Promise<Found>,
): AsyncGenerator<[T, Found]> {
  const batch: T[] = [];
  const flush = (reader = new Reader()): Promise<[T, Found][]> =>
    Promise.all(batch.splice(0).map(async (each): Promise<[T, Found]> => [each, await read(reader, each)]));
  for await (const each of source) if (batch.push(each) === READ_AT_ONCE) yield* await flush();
  yield* await flush();
}

function objectLine(object: ObjectRecord): LineOf<'object'> {
  const { path, uid, security, attributes, refs, assignedTo, trackers, origin, hasChildren, parked } = object;
  const { createdAt, createdBy, updatedAt, updatedBy, version, changedAt } = object;
  const content = { attributes, refs, assignedTo, trackers, origin, hasChildren, kept: parked };
  return {
    type: 'object',
    path,
    uid,
    security,
    ...content,
    createdAt,
    createdBy,
    updatedAt,
    updatedBy,
    version,
    changedAt,
  };
}

/** Where the cursor comes by, and the object there if it is to be written. */
type Stops = AsyncGenerator<Row<Link | undefined>>;

async function* objectLines(segment: string, stops: Stops): Lines {
  let gone: string | undefined;
  const read = async (reader: Reader, { value }: Row<Link | undefined>): Promise<ObjectRecord | undefined> =>
    value && getObject(reader, segment, value.path);
  for await (const [{ position, value: head }, object] of withReads(stops, read)) {
    // What lies under an object that was deleted just now would have no parent in the file.
    if (gone !== undefined && isWithin(position, gone)) continue;
    if (object?.uid === head?.uid) yield { position, value: object && objectLine(object) };
    else gone = position;
  }
}

async function* outsideHomes(segment: string, { after }: Range): Stops {
  for await (const visit of walk(segment, WHOLE_SEGMENT, after)) {
    const outside = !isWithin(visit.head.path, HOMES);
    visit.descend &&= outside;
    yield { position: visit.head.path, value: outside ? visit.head : undefined };
  }
}

/**
 * The index leaves out the kept homes of deleted users, so every home is found by its user's name. That way it comes
 * once, even if the user is deleted or brought back during the export.
 */
async function* inHomes(segment: string, { after }: Range): Stops {
  async function* under(home: Link | undefined, from?: string): Stops {
    if (!home) return;
    for await (const { head } of walk(segment, home, from, { kept: true })) yield { position: head.path, value: head };
  }
  const resumed = after?.split('/')[1];
  if (resumed) yield* under(await getHead(new Reader(), segment, homeOf(resumed)), after);
  const read = async (reader: Reader, { value }: Row<{ kind: string; name: string }>): Promise<Head | undefined> =>
    value.kind === 'login' ? getHead(reader, segment, homeOf(value.name)) : undefined;
  const names = readRealmNames(segment, { after: resumed ? fold(resumed) : after });
  for await (const [{ position }, home] of withReads(names, read)) {
    yield { position: home?.path ?? position, value: home };
    if (home?.hasChildren) yield* under(home);
  }
}

function userLine(user: User): LineOf<'user'> {
  const { name, external, erased, label, primaryGroup, groups, contact, delegate, disabled, deleted } = user;
  const { groupsUntil, activeUntil, createdAt, version, changedAt } = user;
  const subject = { name: user.subject, uid: user.subjectUid };
  return {
    type: 'user',
    name,
    external,
    erased,
    label,
    subject,
    primaryGroup,
    groups,
    groupsUntil,
    activeUntil,
    contact,
    delegate,
    disabled,
    deleted,
    createdAt,
    version,
    changedAt,
  };
}

/** The list of users leaves the deleted ones out, and the list of names does not. */
async function* userLines(segment: string, range: Range): Lines {
  const read = async (reader: Reader, { value }: Row<{ kind: string; name: string }>): Promise<User | undefined> =>
    value.kind === 'login' ? getUser(reader, segment, value.name) : undefined;
  for await (const [{ position }, user] of withReads(readRealmNames(segment, range), read))
    yield { position, value: user && userLine(user) };
}

async function* groupLines(segment: string, range: Range): Lines {
  for await (const { position, value } of readGroups(segment, range)) {
    const { name, label, description, memberOf, final, disabled, deleted, createdAt, version, changedAt } = value;
    yield {
      position,
      value: {
        type: 'group',
        name,
        label,
        description,
        memberOf,
        final,
        disabled,
        deleted,
        createdAt,
        version,
        changedAt,
      },
    };
  }
}

async function* policyLines(segment: string, { after }: Range): Lines {
  const record = after === undefined && (await getPolicyRecord(new Reader(), segment));
  if (!record) return;
  const { collections, version, changedAt } = record;
  yield { position: '-', value: { type: 'policy', collections, version, changedAt } };
}

async function* changeLines(segment: string, range: Range): Lines {
  for await (const { position, value } of readLog(segment, range)) {
    const { expires, ...change } = value;
    yield { position, value: { type: 'change', ...change } };
  }
}

function segmentLine({ name, security, basicIncludesSubgroups, adminsCreateLogins }: Segment): LineOf<'segment'> {
  return { type: 'segment', name, security, basicIncludesSubgroups, adminsCreateLogins };
}

export const exportHandlers: HandlersOf<typeof tenancyRoutes, 'export'> = {
  async exportSegment(request) {
    const segment = await getSegment(request.reader, request.params.segment);
    if (!segment) throw new Problem('not_found', `There is no segment named ${request.params.segment}.`);
    requireIdle(segment);
    const { name } = segment;
    // Whatever is named comes after what names it. So a name that is given out meanwhile is still in the file, and stays taken.
    const source = inTurn<ExportLine | undefined>(
      fromArray([segmentLine(segment)]),
      (range) => objectLines(name, outsideHomes(name, range)),
      (range) => objectLines(name, inHomes(name, range)),
      (range) => userLines(name, range),
      (range) => policyLines(name, range),
      (range) => groupLines(name, range),
      (range) => changeLines(name, range),
    );
    return paginate(request, source, (line) => line);
  },
};
