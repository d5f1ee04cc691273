import { GroupGraph } from '../model/groups.ts';
import { NO_POLICY, type Policy } from '../model/policy.ts';
import { loadGraph } from './graph.ts';
import { loadPolicy } from './policy.ts';
import type { Segment } from './segments.ts';
import { ownTable, type Stored, type Table } from './table.ts';

/** A segment's header, with the group graph and the policy that go with it. */
export interface Realm {
  segment: Stored<Segment>;
  graph: GroupGraph;
  policy: Policy;
}

export const emptyRealm = (segment: Stored<Segment>): Realm => ({
  segment,
  graph: new GroupGraph([]),
  policy: NO_POLICY,
});

export async function loadRealm(segment: Stored<Segment>, table: Table = ownTable()): Promise<Realm> {
  // An erasure takes both apart, and nothing is decided meanwhile.
  if (segment.busy?.with === 'erasure') return emptyRealm(segment);
  const [graph, policy] = await Promise.all([loadGraph(table, segment), loadPolicy(table, segment)]);
  return { segment, graph, policy };
}
