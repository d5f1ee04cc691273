import { invalidField, Problem } from '../../shared/api/problem.ts';
import type { ChangesQuery, recoveryRoutes } from '../../shared/api/routes/recovery.ts';
import type { ChangeView } from '../../shared/api/schemas/recovery.ts';
import { conclude } from '../../shared/http/conclude.ts';
import { type Page, type Paged, paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { ROOT, sameName } from '../../shared/model/names.ts';
import { Plan, RealmPlan, type State } from '../../shared/operations/plan.ts';
import { authorOf } from '../../shared/operations/session.ts';
import { readTarget } from '../../shared/operations/targets.ts';
import { type Change, getChange, idFloor, readLog, readTrail } from '../../shared/store/history.ts';
import type { Link } from '../../shared/store/objects.ts';
import type { Reader } from '../../shared/store/reader.ts';
import { undoInSegment } from './undo.ts';
import { undoForRoot } from './undo-root.ts';

/** Trackers are kept with their uids, and shown as paths. */
function shown(state: State): State {
  return state?.trackers ? { ...state, trackers: (state.trackers as Link[]).map(({ path }) => path) } : state;
}

function view(change: Change): ChangeView {
  const { id, at, actor, login, application, runAs, root, kind, target, before, after, job, undoes } = change;
  return {
    id,
    at,
    actor,
    login,
    application,
    runAs,
    root,
    kind,
    target,
    before: shown(before),
    after: shown(after),
    job,
    undoes,
  };
}

function listChanges(request: Paged & { query: ChangesQuery }, scope: string): Promise<Page<ChangeView>> {
  const { target, actor, since } = request.query;
  if (target !== undefined && !readTarget(target)) {
    const forms =
      scope === ROOT
        ? 'subjects/<name>, logins/<name>, applications/<name> or segments/<name>'
        : 'objects/<path>, users/<name>, groups/<name>, policy or segment';
    throw invalidField('target', `must be ${forms}`);
  }
  const oldest = idFloor(since ? Date.parse(since) : 0);
  return paginate(
    request,
    async function* (range) {
      const backwards = { ...range, descending: true };
      for await (const row of target ? readTrail(scope, target, backwards) : readLog(scope, backwards)) {
        if (row.position < oldest) return;
        yield row;
      }
    },
    (change) =>
      !actor || [change.actor, change.runAs].some((name) => name && sameName(name, actor)) ? view(change) : undefined,
  );
}

async function find(reader: Reader, scope: string, id: string): Promise<Change> {
  const change = await getChange(reader, scope, id);
  if (!change) throw new Problem('not_found', `This history has no change ${id}.`);
  return change;
}

function outcome({ changes }: Plan, { target }: Change): ChangeView {
  const change = changes.find((each) => each.target === target);
  if (!change) throw new Problem('conflict', `${target} is already as it was before this change.`);
  return view(change);
}

export const changeHandlers: HandlersOf<typeof recoveryRoutes, 'Change'> = {
  listChanges: (request) => listChanges(request, request.session.realm.segment.name),

  listRootChanges: (request) => listChanges(request, ROOT),

  async undoChange(request) {
    const { reader, author, realm } = request.session;
    const change = await find(reader, realm.segment.name, request.params.id);
    const plan = new RealmPlan(reader, { ...author, undoes: change.id }, realm);
    const focus = await undoInSegment(plan, change, !!request.query.force);
    return conclude(request, plan, outcome(plan, change), focus);
  },

  async undoRootChange({ params, query, reader, login }) {
    const change = await find(reader, ROOT, params.id);
    const plan = await undoForRoot(new Plan(reader, { ...authorOf(login), undoes: change.id }), change, !!query.force);
    const result = outcome(plan, change);
    await plan.commit();
    return result;
  },
};
