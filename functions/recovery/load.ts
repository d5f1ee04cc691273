import { invalidField, orProblem, Problem } from '../../shared/api/problem.ts';
import type { LoadRequest, tenancyRoutes } from '../../shared/api/routes/tenancy.ts';
import { type ExportLine, exportLine } from '../../shared/api/schemas/export.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { validate } from '../../shared/http/validation.ts';
import { BUILT_IN_GROUPS } from '../../shared/model/groups.ts';
import { administratorOf, sameName, segmentNameFault } from '../../shared/model/names.ts';
import { createLogin, requireFreeLogin } from '../../shared/operations/logins.ts';
import { RealmPlan, requireIdle } from '../../shared/operations/plan.ts';
import {
  planNewSegment,
  recordSegment,
  requireFormat,
  requireFreeSegmentName,
} from '../../shared/operations/segments.ts';
import { createOwnSubject } from '../../shared/operations/subjects.ts';
import { readTarget } from '../../shared/operations/targets.ts';
import { Contention } from '../../shared/store/contention.ts';
import type { Author } from '../../shared/store/history.ts';
import { FORMATS } from '../../shared/store/meta.ts';
import { Reader } from '../../shared/store/reader.ts';
import { loadRealm } from '../../shared/store/realm.ts';
import {
  getLoadProgress,
  getSegment,
  getTombstone,
  putLoadProgress,
  type Segment,
} from '../../shared/store/segments.ts';
import type { Stored } from '../../shared/store/table.ts';
import { MOST_ACTIONS } from '../../shared/store/transaction.ts';
import { getUser } from '../../shared/store/users.ts';
import { actionsFor, readsFor, sorted, subjectOfLogin, writeLine } from './load-lines.ts';
import { renamer } from './load-rename.ts';

interface Load extends LoadRequest {
  name: string;
  author: Author;
}

const TIME_MS = 8000;
/** For the progress, and for the check of the header. */
const ACTIONS_KEPT_FREE = 2;
const LINES_READ_AHEAD = 50;

const atLine = (index: number, { code, message }: Problem): Problem =>
  new Problem(code, message, { errors: [{ field: `lines.${index}`, message }] });

/** The lines as they are to be written under this name. */
function checkedLines({ lines, from, name, start, total }: Load): ExportLine[] {
  if (start + lines.length > total) throw invalidField('lines', 'go on past the total');
  const rename = renamer(from, name);
  const checked = (line: ExportLine, index: number): ExportLine => {
    if ((line.type === 'segment') !== (start + index === 0))
      throw invalidField('type', 'must be "segment" in the first line, and in no other');
    if (line.type === 'change' && !readTarget(line.target))
      throw invalidField('target', 'is not one that the history knows');
    if (from === name) return line;
    if (
      (line.type === 'user' || line.type === 'group') &&
      line.name !== administratorOf(from) &&
      sameName(line.name, administratorOf(name))
    )
      throw invalidField(
        'name',
        `is ${line.name}, which the new segment needs for its administrator; load it under another name`,
      );
    return validate(exportLine, rename(line), 'body');
  };
  return lines.map((line, index) => {
    const result = orProblem(() => checked(line, index));
    if (result instanceof Problem) throw atLine(index, result);
    return result;
  });
}

/** The segment that this load has begun, or undefined if it may begin one. */
async function begunSegment(
  reader: Reader,
  { name, from, fingerprint, author }: Load,
): Promise<Stored<Segment> | undefined> {
  const [segment, tombstone] = await Promise.all([getSegment(reader, name), getTombstone(reader, name)]);
  if (segment?.busy?.with === 'load' && segment.loadedFrom === fingerprint) return segment;
  if (segment) requireIdle(segment);
  if (segment?.loadedFrom === fingerprint) return segment;
  if (!(tombstone && author.root && sameName(from, name))) await requireFreeSegmentName(reader, name);
  await requireFreeLogin(reader, administratorOf(name));
  return undefined;
}

async function begin(reader: Reader, { name, author, fingerprint }: Load, line: ExportLine | undefined): Promise<void> {
  if (line?.type !== 'segment')
    throw invalidField('start', 'must be 0, with the first line, for a load that has not begun');
  const plan = planNewSegment(reader, author, name, await getTombstone(reader, name));
  await requireFormat(plan, FORMATS.loadAndErase);
  const login = administratorOf(name);
  await createLogin(plan, { name: login, subject: (await createOwnSubject(plan, login)).name });
  const { basicIncludesSubgroups, adminsCreateLogins } = line;
  const settings = { security: sorted(line.security), basicIncludesSubgroups, adminsCreateLogins, disabled: true };
  recordSegment(plan, undefined, {
    ...plan.realm.segment,
    ...settings,
    busy: { with: 'load' },
    loadedFrom: fingerprint,
    createdAt: Date.now(),
  });
  putLoadProgress(plan, name, 1, undefined);
  await plan.commit();
}

/** The history may have had gaps where it came from, so no restore reaches back past this moment. */
async function finish(plan: RealmPlan): Promise<void> {
  const { segment, graph } = plan.realm;
  const administrator = await getUser(plan.reader, segment.name, administratorOf(segment.name));
  if (!administrator || BUILT_IN_GROUPS.some(({ name }) => !graph.exists(name)))
    throw invalidField('lines', 'have ended without the administrator or a built-in group');
  recordSegment(plan, segment, { ...segment, busy: undefined, disabled: false, createdAt: Date.now() });
}

/** One transaction of the load. Returns how many lines are in, and whether another transaction has work to do. */
async function advance(load: Load, lines: ExportLine[]): Promise<{ loaded: number; more: boolean }> {
  const reader = new Reader();
  const [segment, progress] = await Promise.all([begunSegment(reader, load), getLoadProgress(reader, load.name)]);
  if (!segment) {
    await begin(reader, load, lines[0]);
    return { loaded: 1, more: true };
  }
  if (!segment.busy) return { loaded: load.total, more: false };
  if (!progress) throw new Contention('The load moved on while it was read.');
  const plan = Object.assign(new RealmPlan(reader, load.author, await loadRealm(segment)), { exclusive: true });
  let { loaded } = progress;
  if (loaded === load.total) {
    await finish(plan);
    putLoadProgress(plan, load.name, undefined, progress);
    await plan.commit();
    return { loaded, more: false };
  }

  const next = loaded < load.start ? [] : lines.slice(loaded - load.start, loaded - load.start + LINES_READ_AHEAD);
  if (!next.length) return { loaded, more: false };
  await Promise.all(next.map((line) => readsFor(reader, load.name, line)));
  for (const line of next) {
    if (plan.size + actionsFor(line) > MOST_ACTIONS - ACTIONS_KEPT_FREE) break;
    await writeLine(plan, line, load).catch((error: unknown) => {
      throw error instanceof Problem && !error.transient ? atLine(loaded - load.start, error) : error;
    });
    loaded++;
  }
  putLoadProgress(plan, load.name, loaded, progress);
  await plan.commit();
  return { loaded, more: true };
}

export const loadHandlers: HandlersOf<typeof tenancyRoutes, 'load'> = {
  async loadSegment({ params, query, body, reader, author, noteChange }) {
    const fault = segmentNameFault(params.segment);
    if (fault) throw invalidField('segment', fault.message, fault.limit);
    if (!author.root && (body.samePeople || body.logins?.length))
      throw new Problem('forbidden', 'Only root may say that a principal is someone who has a login here.');
    // Rows carry the name as it was spelled, so a tenant that is put back gets that spelling again.
    const known = (await getSegment(reader, params.segment)) ?? (await getTombstone(reader, params.segment));
    const load = { ...body, author, name: known?.name ?? params.segment };
    const lines = checkedLines(load);
    if (query.dryRun) {
      await Promise.all([
        begunSegment(reader, load),
        ...(body.logins ?? []).map(({ login }) => subjectOfLogin(reader, login)),
      ]);
      return { loaded: 0 };
    }
    const deadline = Date.now() + TIME_MS;
    for (;;) {
      const { loaded, more } = await advance(load, lines);
      // The last step enables the segment, and the total is reported only after it.
      if (!more || (Date.now() > deadline && loaded < load.total)) return { loaded };
      noteChange();
    }
  },
};
