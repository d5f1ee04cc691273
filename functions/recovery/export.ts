import { Problem } from '../../shared/api/problem.ts';
import type { tenancyRoutes } from '../../shared/api/routes/tenancy.ts';
import type { ExportLine, LineOf } from '../../shared/api/schemas/export.ts';
import { fromArray, inTurn, paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { fold } from '../../shared/model/names.ts';
import { homeOf, isWithin } from '../../shared/model/paths.ts';
import { requireIdle } from '../../shared/operations/plan.ts';
import { type Visit, WHOLE_SEGMENT, walk } from '../../shared/operations/walk.ts';
import { readGroups } from '../../shared/store/groups.ts';
import { readLog } from '../../shared/store/history.ts';
import { getHead, getObject, type Link, type ObjectRecord } from '../../shared/store/objects.ts';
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

async function* objectLines(segment: string, visits: AsyncIterable<{ head: Link }>): Lines {
  let gone: string | undefined;
  for await (const [{ head }, object] of withReads(visits, (reader, each) =>
    getObject(reader, segment, each.head.path),
  )) {
    // What lies under an object that was deleted just now would have no parent in the file.
    if (gone !== undefined && isWithin(head.path, gone)) continue;
    if (object?.uid === head.uid) yield { position: head.path, value: objectLine(object) };
    else gone = head.path;
  }
}

async function* underKeptHome(segment: string, principal: string, after?: string): AsyncGenerator<Pick<Visit, 'head'>> {
  const home = await getHead(new Reader(), segment, homeOf(principal));
  if (!home?.parked) return;
  if (after === undefined) yield { head: home };
  yield* walk(segment, home, after, { kept: true });
}

async function* keptHomeLines(segment: string, { after }: Range): Lines {
  const resumed = after?.split('/')[1];
  if (resumed) yield* objectLines(segment, underKeptHome(segment, resumed, after));
  for await (const { position, value: entry } of readRealmNames(segment, { after: resumed ? fold(resumed) : after })) {
    if (entry.kind === 'login' && entry.deleted) yield* objectLines(segment, underKeptHome(segment, entry.name));
    else yield { position, value: undefined };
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
      ({ after }) => objectLines(name, walk(name, WHOLE_SEGMENT, after)),
      (range) => keptHomeLines(name, range),
      (range) => userLines(name, range),
      (range) => policyLines(name, range),
      (range) => groupLines(name, range),
      (range) => changeLines(name, range),
    );
    return paginate(request, source, (line) => line);
  },
};
