import { isPersonalGroup } from '../../shared/model/names.ts';
import { changeGroup, groupState } from '../../shared/operations/groups.ts';
import { objectState, putObjectBack } from '../../shared/operations/objects.ts';
import { findPlace, followToObject, objectAt } from '../../shared/operations/places.ts';
import type { RealmPlan } from '../../shared/operations/plan.ts';
import { asOneField, putPolicyBack } from '../../shared/operations/policy.ts';
import { changeSegment, segmentState } from '../../shared/operations/segments.ts';
import { seenAs } from '../../shared/operations/states.ts';
import { readTarget, type Target } from '../../shared/operations/targets.ts';
import { changeUser, deleteUser, settingsIn, undoable, userState } from '../../shared/operations/users.ts';
import { getGroup } from '../../shared/store/groups.ts';
import type { Change } from '../../shared/store/history.ts';
import { getUser } from '../../shared/store/users.ts';
import { cannotUndo, revert } from './revert.ts';

type Undo = (plan: RealmPlan, name: string, change: Change, force: boolean) => Promise<void>;

const UNDO: Partial<Record<Target['kind'], Undo>> = {
  async objects(plan, path, change, force) {
    if (!change.before) throw cannotUndo('that would throw away the data in the object; delete it instead');
    if (!change.after)
      throw cannotUndo(
        'the history holds no attributes; a home returns with its user, and anything else from a backup',
      );
    const place = change.uid && (await followToObject(plan, { path, uid: change.uid }));
    if (!place) throw cannotUndo(`${path} has been deleted since`);
    const object = await objectAt(plan, place);
    const state = revert(change, objectState(object), force);
    if (state) await putObjectBack(plan, object, state);
  },

  async groups(plan, name, change, force) {
    const group = await getGroup(plan.reader, plan.segment, name);
    if (!group || (group.deleted && isPersonalGroup(name)))
      throw cannotUndo(`the user of ${name} has been deleted since; undo that first`);
    const state = revert(change, groupState(group), force);
    changeGroup(plan, group, state ? { label: undefined, ...state, deleted: false } : { deleted: true });
  },

  async users(plan, name, change, force) {
    const user = await getUser(plan.reader, plan.segment, name);
    if (!user) throw cannotUndo(`there is no user ${name}`);
    const state = revert(seenAs(change, undoable), undoable(userState(user)), force);
    if (!state && !user.deleted) await deleteUser(plan, user);
    if (!state) return;
    const contact = state.contact === user.contact.path ? user.contact : (await findPlace(plan, state.contact))?.node;
    if (!contact) throw cannotUndo(`the earlier contact, ${state.contact}, has been deleted since`);
    await changeUser(plan, user, { ...settingsIn(state), contact: { path: contact.path, uid: contact.uid } });
  },

  async policy(plan, _name, change, force) {
    const current = asOneField({ collections: plan.realm.policy.collections });
    await putPolicyBack(plan, revert(seenAs(change, asOneField), current, force));
  },

  async segment(plan, _name, change, force) {
    if (!change.before) throw cannotUndo('root can disable the segment instead');
    changeSegment(plan, revert(change, segmentState(plan.realm.segment), force) ?? {});
  },
};

/** It goes through the same operations as any other change, and so obeys today's rules. Returns an object's path. */
export async function undoInSegment(plan: RealmPlan, change: Change, force: boolean): Promise<string | undefined> {
  const target = readTarget(change.target);
  const undo = target && UNDO[target.kind];
  if (!undo) throw cannotUndo(`this release does not know the target ${change.target}`);
  await undo(plan, target.name, change, force);
  return target.kind === 'objects' ? target.name : undefined;
}
