import { isDeepStrictEqual } from 'node:util';
import { invalidField, Problem } from '../api/problem.ts';
import { type Group, isBuiltIn } from '../model/groups.ts';
import { LIMITS } from '../model/limits.ts';
import { isPersonalGroup } from '../model/names.ts';
import { type GroupRecord, putGroup } from '../store/groups.ts';
import type { Stored } from '../store/table.ts';
import type { RealmPlan } from './plan.ts';
import { given, patched } from './states.ts';
import { targetOf } from './targets.ts';

export type GroupState = Pick<GroupRecord, 'name' | 'label' | 'description' | 'memberOf' | 'final' | 'disabled'>;

/** A personal group comes and goes with its user, so the history shows only changes to its settings. */
export function groupState(group: Group & GroupState): GroupState | null {
  const { name, label, description, memberOf, final, disabled } = group;
  return group.deleted && !isPersonalGroup(name)
    ? null
    : { name, ...given({ label }), description, memberOf, final, disabled };
}

function requireSound({ realm }: RealmPlan, group: Group): void {
  if (isBuiltIn(group.name) && (group.deleted || group.disabled)) {
    throw new Problem('protected', `${group.name} is a built-in group, and can be neither deleted nor disabled.`);
  }
  const loop = group.deleted ? undefined : realm.graph.cycleThrough(group);
  if (loop) {
    const shown = loop.length > 12 ? [...loop.slice(0, 6), '…', ...loop.slice(-6)] : loop;
    throw new Problem(
      'cycle',
      `${group.name} would be a member of itself: ${shown.join(' in ')}. Remove one of these memberships first.`,
    );
  }
}

function write(
  plan: RealmPlan,
  before: Stored<GroupRecord> | undefined,
  after: Omit<GroupRecord, 'version' | 'changedAt'>,
): GroupRecord {
  requireSound(plan, after);
  const state = groupState(after);
  const earlier = before ? groupState(before) : isPersonalGroup(after.name) ? state : null;
  const group = {
    ...after,
    ...plan.track(before, {
      scope: plan.segment,
      target: targetOf('groups', after.name),
      before: earlier,
      after: state,
    }),
  };
  const realm = putGroup(plan, plan.realm, group, before);
  if (realm !== plan.realm && realm.graph.nested > LIMITS.nestedGroups) {
    throw invalidField('groups', `are limited to ${LIMITS.nestedGroups} in a segment; delete some first`, true);
  }
  plan.realm = realm;
  return group;
}

export function createGroup(plan: RealmPlan, group: Group & Partial<GroupState>): GroupRecord {
  return write(plan, undefined, patched({ description: '', ...group, createdAt: Date.now() }, {}));
}

/** Also deletes and revives. Writes nothing if nothing changes. */
export function changeGroup(
  plan: RealmPlan,
  before: Stored<GroupRecord>,
  fields: Partial<GroupState & { deleted: boolean }>,
): GroupRecord {
  const after = patched(before, fields);
  return isDeepStrictEqual(after, before) ? before : write(plan, before, after);
}
