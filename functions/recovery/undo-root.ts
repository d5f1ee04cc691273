import { isDeepStrictEqual } from 'node:util';
import { ROOT } from '../../shared/model/names.ts';
import { applicationState, changeApplication } from '../../shared/operations/applications.ts';
import { changeLogin, loginState } from '../../shared/operations/logins.ts';
import { type Plan, RealmPlan, requireIdle } from '../../shared/operations/plan.ts';
import { changeSegment, segmentTerms } from '../../shared/operations/segments.ts';
import {
  createSubject,
  deleteSubject,
  describeSubject,
  requireSubject,
  subjectState,
} from '../../shared/operations/subjects.ts';
import { readTarget, type Target } from '../../shared/operations/targets.ts';
import { getApplication } from '../../shared/store/applications.ts';
import type { Change } from '../../shared/store/history.ts';
import { getLogin } from '../../shared/store/logins.ts';
import { loadRealm } from '../../shared/store/realm.ts';
import { getSegment } from '../../shared/store/segments.ts';
import { getSubject } from '../../shared/store/subjects.ts';
import { cannotUndo, revert } from './revert.ts';

type Undo = (plan: Plan, name: string, change: Change, force: boolean) => Promise<Plan>;

const UNDO: Partial<Record<Target['kind'], Undo>> = {
  async subjects(plan, name, change, force) {
    const subject = await getSubject(plan.reader, name);
    if (subject && subject.uid !== change.uid) throw cannotUndo(`${name} is the name of another subject now`);
    const state = revert(change, subject ? subjectState(subject) : null, force);
    if (state && subject) describeSubject(plan, subject, `${state.description}`);
    else if (state) await createSubject(plan, name, `${state.description}`, change.uid);
    else if (subject) await deleteSubject(plan, subject);
    return plan;
  },

  async logins(plan, name, change, force) {
    if (!change.before) throw cannotUndo('delete the login instead');
    if (!change.after) throw cannotUndo('its password went with it; create the login again for the same subject');
    if (change.kind !== 'changed')
      throw cannotUndo('passwords, tokens and TOTP devices are not kept; set what is wanted on the login');
    const login = await getLogin(plan.reader, name);
    if (!login || login.uid !== change.uid) throw cannotUndo(`the login ${name} has been deleted since`);
    const state = revert(change, loginState(login), force) ?? login;
    if (state.email !== login.email) throw cannotUndo('the email is kept in Cognito too; set it on the login');
    if (
      state.subject !== login.subject &&
      (await requireSubject(plan.reader, state.subject)).createdAt > Date.parse(change.at)
    ) {
      throw cannotUndo(
        `${state.subject} has been deleted since, and the name may be someone else's now; set the subject on the login`,
      );
    }
    if (state.managedBy !== login.managedBy && state.managedBy !== ROOT) {
      const manager = await getSegment(plan.reader, state.managedBy);
      if (!manager) throw cannotUndo(`the segment ${state.managedBy} has been erased since`);
      requireIdle(manager);
    }
    await changeLogin(plan, login, loginState(state));
    return plan;
  },

  async applications(plan, name, change, force) {
    if (!change.before) throw cannotUndo('delete the application instead');
    const application = await getApplication(plan.reader, name);
    if (!application || application.uid !== change.uid)
      throw cannotUndo('the application has been deleted, and its keys with it; create it again');
    const current = applicationState(application);
    const { keys, ...state } = revert(change, current, force) ?? current;
    if (!isDeepStrictEqual(keys, current.keys)) throw cannotUndo('an ended key stays ended; make or end a key instead');
    changeApplication(plan, application, state);
    return plan;
  },

  async segments({ reader, author }, name, change, force) {
    const segment = await getSegment(reader, name);
    if (!segment || !change.after) throw cannotUndo(`${name} has been erased; load an export of it instead`);
    requireIdle(segment);
    if (!change.before) throw cannotUndo('disable the segment instead, and then erase it if it is not wanted');
    const plan = new RealmPlan(reader, author, await loadRealm(segment));
    changeSegment(plan, revert(change, segmentTerms(segment), force) ?? {});
    return plan;
  },
};

/** Returns the plan to commit. */
export function undoForRoot(plan: Plan, change: Change, force: boolean): Promise<Plan> {
  const target = readTarget(change.target);
  const undo = target && UNDO[target.kind];
  if (!undo) throw cannotUndo(`this release does not know the target ${change.target}`);
  return undo(plan, target.name, change, force);
}
