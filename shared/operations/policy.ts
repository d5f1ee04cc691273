import { orderedJson } from '../model/json.ts';
import { type Collections, Policy } from '../model/policy.ts';
import { FORMATS } from '../store/meta.ts';
import { getPolicyRecord, type PolicyRecord, putPolicyRecord } from '../store/policy.ts';
import { putSegment } from '../store/segments.ts';
import type { Stored } from '../store/table.ts';
import type { Basis } from '../store/transaction.ts';
import type { RealmPlan, State } from './plan.ts';
import { requireFormat } from './segments.ts';
import { POLICY_TARGET } from './targets.ts';

export const NEVER_SET: PolicyRecord = { collections: {}, version: 0, changedAt: 0 };

export async function writePolicy(plan: RealmPlan, record: PolicyRecord, basis: Basis): Promise<void> {
  const digest = putPolicyRecord(plan, plan.segment, record, basis);
  if (digest) await requireFormat(plan, FORMATS.policy);
  const segment = putSegment(plan, { ...plan.realm.segment, policy: digest }, plan.realm.segment);
  plan.realm = { ...plan.realm, segment, policy: new Policy(record.collections) };
}

/** Writes nothing if nothing changes. */
export async function changePolicy(plan: RealmPlan, collections: Collections): Promise<PolicyRecord> {
  const before: Stored<PolicyRecord> | undefined = await getPolicyRecord(plan.reader, plan.segment);
  const current = before ?? NEVER_SET;
  if (orderedJson(current.collections) === orderedJson(collections)) return current;
  const entry = {
    scope: plan.segment,
    target: POLICY_TARGET,
    before: { collections: current.collections },
    after: { collections },
  };
  const record = { collections, ...plan.track(before, entry) };
  await writePolicy(plan, record, before);
  return record;
}

/** Undo and restore take the policy as one field. Parts of two policies could allow what neither does. */
export const asOneField = (state: State): { policy: string } | null =>
  state && { policy: orderedJson(state.collections) };

export async function putPolicyBack(plan: RealmPlan, state: { policy: string } | null): Promise<void> {
  if (state) await changePolicy(plan, JSON.parse(state.policy));
}
