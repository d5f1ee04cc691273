import { ancestry, childOf, SEGMENT_PATH } from '../model/paths.ts';
import { readChildren } from '../store/object-index.ts';
import { getAncestry, getHead, type Head, isChildOf, type Link, SEGMENT_UID } from '../store/objects.ts';
import { Reader } from '../store/reader.ts';
import type { Stored } from '../store/table.ts';

export const WHOLE_SEGMENT: Link = { path: SEGMENT_PATH, uid: SEGMENT_UID };

export interface Visit {
  head: Stored<Head>;
  /** From the top-level ancestor to the object. They were read a moment ago: whoever writes reads them again. */
  heads: Stored<Head>[];
  /** Whether the walk goes on into the object's children. The visitor may set it. */
  descend: boolean;
}

const BATCH = 100;

async function* childHeads(segment: string, parent: Link, after: string | undefined): AsyncGenerator<Stored<Head>> {
  const load = async (paths: string[]): Promise<Stored<Head>[]> => {
    const reader = new Reader();
    const heads = await Promise.all(paths.map((path) => getHead(reader, segment, path)));
    return heads.filter((head) => isChildOf(parent.uid, head));
  };
  const paths: string[] = [];
  for await (const { position } of readChildren(segment, parent.uid, { after, first: BATCH })) {
    if (paths.push(childOf(parent.path, position)) === BATCH) yield* await load(paths.splice(0));
  }
  yield* await load(paths);
}

async function* below(segment: string, above: Stored<Head>[], after?: string): AsyncGenerator<Visit> {
  for await (const head of childHeads(segment, above.at(-1) ?? WHOLE_SEGMENT, after))
    yield* subtree(segment, above, head);
}

async function* subtree(segment: string, above: Stored<Head>[], head: Stored<Head>): AsyncGenerator<Visit> {
  const visit = { head, heads: [...above, head], descend: head.hasChildren };
  yield visit;
  if (visit.descend) yield* below(segment, visit.heads);
}

/** Everything under `top`, parents before children. It can go on after any earlier visit, or `revisit` it first.
 * With `kept`, `top` may be the kept home of a deleted user. */
export async function* walk(
  segment: string,
  top: Link,
  after: string = top.path,
  { revisit = false, kept = false } = {},
): AsyncGenerator<Visit> {
  const heads = await getAncestry(new Reader(), segment, after, kept);
  const [floor, parts] = [ancestry(top.path).length, after.split('/')];
  if ((heads[floor - 1]?.uid ?? SEGMENT_UID) !== top.uid) return;
  for (let depth = heads.length; depth >= floor; depth--) {
    const head = heads[depth - 1];
    if (revisit && head?.path === after) yield* subtree(segment, heads.slice(0, -1), head);
    else yield* below(segment, heads.slice(0, depth), parts.slice(2 * depth, 2 * depth + 2).join('/') || undefined);
  }
}
