import { childOf } from '../model/paths.ts';
import type { RealmPlan } from '../operations/plan.ts';
import { targetOf } from '../operations/targets.ts';
import type { Task } from '../store/jobs.ts';
import { firstChild, removeMarks, securityOf, unindexObject } from '../store/object-index.ts';
import { getHead, type Link, removeObject } from '../store/objects.ts';
import type { Unit, Units } from './unit.ts';

/**
 * Removes the next piece under the innermost deleted object, and returns the new stack. A head goes before its
 * children, so that none can be added behind the job, and its index row goes after them, to be found again.
 */
async function removeNext(plan: RealmPlan, stack: Link[], parent: Link, deletedAt: number): Promise<Link[]> {
  const { segment } = plan;
  const row = await firstChild(segment, parent.uid);
  if (!row?.value.u) {
    await removeMarks(plan, segment, parent.uid);
    return plan.empty ? stack.slice(0, -1) : stack;
  }
  const child = { path: childOf(parent.path, row.position), uid: row.value.u };
  const found = await getHead(plan.reader, segment, child.path);
  const head = found?.uid === child.uid ? found : undefined;
  if (head) {
    removeObject(plan, segment, head);
    if (head.hasChildren) return [...stack, child];
  } else {
    if (await firstChild(segment, child.uid)) return [...stack, child];
    await removeMarks(plan, segment, child.uid);
    if (!plan.empty) return stack;
  }
  const last = head ?? { ...child, parentUid: parent.uid, security: securityOf(row.value), assignee: row.value.a };
  unindexObject(plan, segment, last);
  plan.track(
    head,
    {
      scope: segment,
      target: targetOf('objects', child.path),
      uid: child.uid,
      before: { ...last.security },
      after: null,
    },
    deletedAt,
  );
  return stack;
}

/** Frees what lay under the deleted objects on a task's stack. Readers stopped seeing it when the objects went. */
export async function* freeStack(start: Extract<Task, { stack: Link[] }>): AsyncGenerator<Unit> {
  let task = start;
  for (let parent = task.stack.at(-1); parent; parent = task.stack.at(-1)) {
    const innermost = parent;
    const unit: Unit = {
      task,
      async apply(plan) {
        task = { ...task, stack: await removeNext(plan, task.stack, innermost, task.deletedAt) };
        unit.task = task;
      },
    };
    yield unit;
  }
}

export const cleanupUnits: Units<'cleanup'> = (_segment, { task }) => freeStack(task);
