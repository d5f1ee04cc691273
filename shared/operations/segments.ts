import { isDeepStrictEqual } from 'node:util';
import { Problem } from '../api/problem.ts';
import type { SegmentView } from '../api/schemas/identity.ts';
import { segmentDefaults } from '../model/defaults.ts';
import { ROOT } from '../model/names.ts';
import { EMPTY_GRAPH } from '../store/graph.ts';
import type { Author } from '../store/history.ts';
import { getJob } from '../store/jobs.ts';
import { FORMATS, raiseTableFormat } from '../store/meta.ts';
import type { Reader } from '../store/reader.ts';
import { emptyRealm } from '../store/realm.ts';
import { getLoadProgress, getSegment, getTombstone, putSegment, type Segment } from '../store/segments.ts';
import type { Basis } from '../store/transaction.ts';
import { jobView } from './jobs.ts';
import { RealmPlan } from './plan.ts';
import { requireFewOwners } from './resolve-owners.ts';
import { SEGMENT_TARGET, targetOf } from './targets.ts';

/** What a segment's administrators decide. It goes into the segment's history. */
export type SegmentState = Pick<Segment, 'security' | 'basicIncludesSubgroups'>;
/** What only root decides. It goes into root's history, out of reach of a segment's undo and restore. */
export type SegmentTerms = Pick<Segment, 'name' | 'adminsCreateLogins' | 'disabled'>;

export const segmentState = ({ security, basicIncludesSubgroups }: SegmentState): SegmentState => ({
  security,
  basicIncludesSubgroups,
});
export const segmentTerms = ({ name, adminsCreateLogins, disabled }: SegmentTerms): SegmentTerms => ({
  name,
  adminsCreateLogins,
  disabled,
});

/** Adds the history entries for the plan's segment, and writes it. `before` is undefined for a new one. */
export function recordSegment(plan: RealmPlan, before: Segment | undefined, after: Segment): void {
  requireFewOwners(after.security);
  const entries = [
    {
      scope: after.name,
      target: SEGMENT_TARGET,
      before: before ? segmentState(before) : null,
      after: segmentState(after),
    },
    {
      scope: ROOT,
      target: targetOf('segments', after.name),
      before: before ? segmentTerms(before) : null,
      after: segmentTerms(after),
    },
  ];
  const changedAt = Math.max(...entries.map((entry) => plan.track(before, entry).changedAt));
  const segment = putSegment(
    plan,
    { ...after, version: (before?.version ?? 0) + 1, changedAt },
    before && plan.realm.segment,
  );
  plan.realm = { ...plan.realm, segment };
}

export function changeSegment(plan: RealmPlan, fields: Partial<SegmentState & SegmentTerms>): void {
  const before = plan.realm.segment;
  const after = { ...before, ...fields };
  if (!isDeepStrictEqual(after, before)) recordSegment(plan, before, after);
}

/** To be called by whatever first uses a feature that an older release would get wrong. */
export async function requireFormat(plan: RealmPlan, format: number): Promise<void> {
  const { segment } = plan.realm;
  if (segment.format >= format) return;
  await raiseTableFormat(plan, format);
  plan.realm = { ...plan.realm, segment: putSegment(plan, { ...plan.realm.segment, format }, segment) };
}

/** A plan that makes a segment, on condition that the name is free or holds just this tombstone. */
export function planNewSegment(reader: Reader, author: Author, name: string, tombstone?: Basis): RealmPlan {
  const settings = { basicIncludesSubgroups: false, adminsCreateLogins: false, disabled: false };
  const blank = {
    name,
    format: FORMATS.first,
    security: segmentDefaults(name),
    ...settings,
    createdAt: 0,
    graph: EMPTY_GRAPH,
    version: 0,
    changedAt: 0,
  };
  const plan = new RealmPlan(reader, author, emptyRealm({ ...blank, rev: '' }));
  // The first write of an item sets its condition.
  putSegment(plan, blank, tombstone);
  return plan;
}

export async function requireFreeSegmentName(reader: Reader, name: string): Promise<void> {
  const [taken, erased] = await Promise.all([getSegment(reader, name), getTombstone(reader, name)]);
  if (taken) throw new Problem('already_exists', `A segment named ${taken.name} exists already.`);
  if (!erased) return;
  const detail = `${erased.name} is the name of an erased segment, and rows may still carry it. Choose another name. Only root can put that tenant back, by loading its export.`;
  throw new Problem('already_exists', detail);
}

export async function segmentView(reader: Reader, segment: Segment): Promise<SegmentView> {
  const { name, busy, createdAt, version } = segment;
  const view = {
    ...segmentTerms(segment),
    ...segmentState(segment),
    createdAt: new Date(createdAt).toISOString(),
    version,
  };
  if (!busy) return view;
  if (busy.with === 'load') return { ...view, load: { loaded: (await getLoadProgress(reader, name))?.loaded ?? 0 } };
  const job = await getJob(reader, name, busy.job);
  const { status, examined = 0, error } = job ? jobView(job) : {};
  return { ...view, erasure: { status: status === 'failed' ? status : 'running', removed: examined, error } };
}
