import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { type Group, GroupGraph, isBuiltIn, isImplied } from '../model/groups.ts';
import { fold } from '../model/names.ts';
import { Contention } from './contention.ts';
import { byName, partitions } from './keys.ts';
import { readRows } from './rows.ts';
import type { GraphStamp, Segment } from './segments.ts';
import type { Table } from './table.ts';
import { inDays, type Transaction } from './transaction.ts';

export const EMPTY_GRAPH: GraphStamp = { version: 0, digest: '0' };

/** What one version changed. Kept for a day, so that a warm instance reads only these, and a slow load can be put right. */
interface Edit {
  before?: Group;
  after: Group;
}

/** Past this many edits it is no dearer to read the graph itself. */
const MOST_EDITS = 2000;

// A stamp names one state of one graph for good, so an entry can be out of use but never out of date.
const graphs = new LRUCache<string, GroupGraph>({ maxSize: 200_000, sizeCalculation: (graph) => graph.size + 20 });
/** For each segment, the stamp that was met last: where to catch up from. */
const lastStamps = new LRUCache<string, GraphStamp>({ max: 10_000 });

export const graphId = ({ name, graph }: Pick<Segment, 'name' | 'graph'>): string =>
  `${fold(name)}/${graph.version}/${graph.digest}`;
const editKey = (version: number): string => `${version}`.padStart(12, '0');

function nodeOf({ name, memberOf, final, disabled, deleted }: Group): Group {
  return { name, memberOf, final, disabled, deleted };
}

function hashOf(group: Group | undefined): bigint {
  if (!group || isImplied(group)) return 0n;
  const hash = createHash('sha256').update(JSON.stringify(nodeOf(group)));
  return BigInt(`0x${hash.digest('hex').slice(0, 32)}`);
}

const digestOf = (groups: Iterable<Group | undefined>, start = '0'): string =>
  [...groups].reduce((digest, group) => digest ^ hashOf(group), BigInt(`0x${start}`)).toString(16);

async function editsAfter(
  table: Table,
  segment: string,
  version: number,
  most = Number.POSITIVE_INFINITY,
): Promise<Edit[]> {
  const edits: Edit[] = [];
  for await (const { value } of readRows<Edit>(partitions.graphEdits(segment), {
    table,
    after: editKey(version),
    first: Math.min(most, 1000),
  })) {
    if (edits.push(value) === most) break;
  }
  return edits;
}

async function catchUp(table: Table, { name, graph: wanted }: Segment): Promise<GroupGraph | undefined> {
  const last = lastStamps.get(fold(name));
  const base = last && graphs.get(graphId({ name, graph: last }));
  const behind = wanted.version - (last?.version ?? 0);
  if (!base || behind < 1 || behind > MOST_EDITS) return undefined;
  const edits = await editsAfter(table, name, last.version, behind);
  const digest = digestOf(
    edits.flatMap(({ before, after }) => [before, after]),
    last.digest,
  );
  return edits.length === behind && digest === wanted.digest
    ? base.with(...edits.map((edit) => edit.after))
    : undefined;
}

/** A query is not isolated from transactions. The digest proves that the result is the graph that the header means. */
async function readWhole(table: Table, { name, graph: wanted }: Segment): Promise<GroupGraph> {
  const groups = new Map<string, Group>();
  for await (const { position, value } of readRows<Group>(partitions.graph(name), { table, first: 5000 }))
    groups.set(position, value);
  if (digestOf(groups.values()) !== wanted.digest) {
    // Starting again could go on for ever while changes keep coming, so those that overlapped are taken back.
    for (const { before, after } of (await editsAfter(table, name, wanted.version)).reverse()) {
      if (before) groups.set(fold(after.name), before);
      else groups.delete(fold(after.name));
    }
    if (digestOf(groups.values()) !== wanted.digest) throw new Contention('The groups changed while they were read.');
  }
  return new GroupGraph(groups.values());
}

export async function loadGraph(table: Table, segment: Segment): Promise<GroupGraph> {
  let graph = graphs.get(graphId(segment));
  if (!graph) {
    graph = (await catchUp(table, segment)) ?? (await readWhole(table, segment));
    graphs.set(graphId(segment), graph);
  }
  lastStamps.set(fold(segment.name), segment.graph);
  return graph;
}

/** Writes a group's row in the graph. Returns the new stamp, for the header, unless the graph stays as it is. */
export function putNode(
  tx: Transaction,
  segment: Segment,
  graph: GroupGraph,
  before: Group | undefined,
  group: Group,
): { stamp: GraphStamp; graph: GroupGraph } | undefined {
  // The graph and the record are read at different moments, and the digest has to follow from both.
  if (hashOf(graph.get(group.name)) !== hashOf(before)) throw new Contention('The group changed while it was read.');
  if (hashOf(before) === hashOf(group)) return undefined;
  const { name } = segment;
  const [after, row] = [nodeOf(group), byName(partitions.graph(name), group.name)];
  if (isImplied(after)) tx.deleteRow(row);
  else tx.putRow(row, after);
  const stamp = { version: segment.graph.version + 1, digest: digestOf([before, after], segment.graph.digest) };
  // The built-in groups come with the segment, when nobody has an earlier graph and the transaction is nearly full.
  if (before || !isBuiltIn(after.name)) {
    tx.putRow(
      { pk: partitions.graphEdits(name), sk: editKey(stamp.version) },
      { before: before && nodeOf(before), after } satisfies Edit,
      inDays(1),
    );
  }
  const next = graph.with(after);
  graphs.set(graphId({ name, graph: stamp }), next);
  return { stamp, graph: next };
}
