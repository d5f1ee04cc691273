import { NO_POLICY, Policy } from '../../../shared/model/policy.ts';
import type { SegmentClient } from '../../sdk/index.ts';

/** Only administrators may read the policy. A scope names all of its collections and actions, but only one's own groups. */
export async function loadOwnPolicy(segment: SegmentClient): Promise<Policy> {
  const { policy } = (await segment.scope()).data;
  return policy ? new Policy(policy.collections) : NO_POLICY;
}
