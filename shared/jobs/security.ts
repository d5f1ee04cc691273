import { Problem } from '../api/problem.ts';
import { type Lineage, may } from '../model/decisions.ts';
import { includesName } from '../model/names.ts';
import { ancestry, isWithin } from '../model/paths.ts';
import { patchSecurity } from '../model/security.ts';
import { inWords } from '../model/text.ts';
import { openApplicationSession } from '../operations/application-session.ts';
import { changeObject, guardAgainstLockOut } from '../operations/objects.ts';
import { findPlace, objectAt, objectReads, type Place, resecured } from '../operations/places.ts';
import type { RealmPlan } from '../operations/plan.ts';
import { openSession, type Session } from '../operations/session.ts';
import { targetOf } from '../operations/targets.ts';
import { walk } from '../operations/walk.ts';
import { getApplication } from '../store/applications.ts';
import type { Earlier } from '../store/jobs.ts';
import { getLogin } from '../store/logins.ts';
import { Abandoned, type Unit, type Units } from './unit.ts';

/** The starter's rights as they are now, so that a revocation stops the job too. */
async function starter({ reader, author, segment }: RealmPlan, role: string | undefined): Promise<Session> {
  const gone = new Abandoned(`${author.actor}, who started the job, can no longer act in this segment.`);
  const wish = { segment, role, runAs: author.runAs };
  const open = async (): Promise<Session> => {
    if (author.application) {
      const application = await getApplication(reader, author.application);
      if (!application || application.disabled || (!wish.runAs && application.access !== 'manage')) throw gone;
      return openApplicationSession(reader, application, wish);
    }
    const login = author.login ? await getLogin(reader, author.login) : undefined;
    if (!login || login.disabled || (!role && !login.root)) throw gone;
    return openSession(reader, login, wish);
  };
  return open().catch((error: unknown) => {
    throw error instanceof Problem && !error.transient ? gone : error;
  });
}

/** The job's own changes further up must not hide the rest of the subtree from it. Anyone else's do. */
function lineageBeforeJob({ heads, lineage }: Place, earlier: Earlier[]): Place['lineage'] {
  return lineage.map((entry, depth) => {
    const head = heads[depth - 1];
    const changed = earlier.find(({ uid, changedAt }) => uid === head?.uid && changedAt === head.changedAt);
    return changed ? { ...entry, security: changed.security } : entry;
  });
}

/**
 * Whoever gave a child fewer owning groups than its parent has meant it to be internal. All the way from the shared
 * object is looked at, because a step may begin under a child that the step before it has skipped.
 */
function requireNotInternal(fromTop: Lineage): void {
  const groups = fromTop.map(({ security }) => security.owningGroups);
  for (const [index, child] of groups.slice(1).entries()) {
    const lacking = (groups[index] as string[]).filter((group) => !includesName(child, group));
    if (!lacking.length) continue;
    const cause = index < groups.length - 2 ? 'It lies under an object that' : 'It';
    throw new Problem(
      'protected',
      `${cause} is not owned by ${inWords(lacking)} as its parent is, so it and all under it stay internal.`,
    );
  }
}

/** Applies a patch to all under `top` that the starter may change. What they cannot browse is not even counted. */
export const securityUnits: Units<'security'> = async function* (segment, { task }) {
  let { earlier } = task;
  for await (const visit of walk(segment, task.top, task.after)) {
    const { path } = visit.head;
    earlier = earlier.filter((ancestor) => isWithin(path, ancestor.path));
    const unit: Unit = {
      task: { ...task, earlier, after: path },
      async apply(plan) {
        const [session] = await Promise.all([starter(plan, task.role), objectReads(plan.reader, segment, path)]);
        const place = await findPlace(plan, path);
        const lineage = place && lineageBeforeJob(place, earlier);
        visit.descend = false;
        if (!place || !(session.administrator || may(session.actor, 'browse', lineage))) return;
        const before = await objectAt(plan, place);
        unit.target = targetOf('objects', path);
        if (task.keepInternal && lineage) requireNotInternal(lineage.slice(ancestry(task.top.path).length));
        visit.descend = before.hasChildren;
        if (!may(session.actor, 'changeSecurity', lineage)) {
          throw new Problem('forbidden', `${session.actor.name} may not change its security.`);
        }
        const security = patchSecurity(before.security, task.patch);
        if (!task.force) guardAgainstLockOut(session.actor, path, resecured(place, security));
        const { uid, changedAt } = await changeObject(plan, before, { security });
        earlier = [...earlier, { path, uid, changedAt, security: before.security }];
        unit.task = { ...task, earlier, after: path };
      },
    };
    yield unit;
  }
};
