// What an action asks of one object, once the policy has had its say. Decisions, lists and filters all follow these steps.
import { type Action, isBuiltInAction } from './actions.ts';
import { matchGroup, type Reach, type Standing } from './owner-sets.ts';
import type { Policy } from './policy.ts';

/** A rule of the policy, as it bears on one person. Without `admitted` it refuses them. */
export interface Ruling {
  rule: 'only' | 'always';
  action: Action;
  collection: string;
  admitted: Reach | undefined;
}

/** A ruling; one of the levels, which has to admit; or `parent`, which is `update` on the parent. */
export type Step = Ruling | 'browse' | 'update' | 'delete' | 'parent';

export type Asker = Standing & { policy: Policy };

function ordinaryTest(asker: Asker, collection: string, action: Action): Step[] {
  if (action === 'create') return ['parent'];
  if (action === 'changeSecurity') return [...stepsFor(asker, collection, 'update'), 'delete'];
  if (isBuiltInAction(action)) return [action as 'browse' | 'update' | 'delete'];
  const needs = asker.policy.baseOf(collection, action);
  if (!needs) return [{ rule: 'only', action, collection, admitted: undefined }];
  // Whatever is asked about has to be browsable anyway.
  if (needs === 'browse' || (needs === 'changeSecurity' && asker.administrator)) return [];
  return stepsFor(asker, collection, needs);
}

/** All of these have to pass. For any action but `browse`, the steps for browsing come first and are not among them. */
export function stepsFor(asker: Asker, collection: string, action: Action): Step[] {
  const { always, only } = asker.policy.rulesOf(collection).actions.get(action) ?? {};
  const exempt = asker.policy.baseOf(collection, action) && matchGroup(asker.memberOf, always);
  if (exempt) return [{ rule: 'always', action, collection, admitted: exempt }];
  const ordinary = ordinaryTest(asker, collection, action);
  return only
    ? [{ rule: 'only', action, collection, admitted: matchGroup(asker.memberOf, only) }, ...ordinary]
    : ordinary;
}

/** The steps that depend on the object. Undefined if the policy refuses, whatever the object. */
export function levelsIn(steps: readonly Step[]): Exclude<Step, Ruling>[] | undefined {
  if (steps.some((step) => typeof step === 'object' && !step.admitted)) return undefined;
  return steps.filter((step) => typeof step === 'string');
}
