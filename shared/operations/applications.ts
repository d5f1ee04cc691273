import { createHash, timingSafeEqual } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { invalidField, Problem } from '../api/problem.ts';
import { readKey } from '../model/application-keys.ts';
import { LIMITS } from '../model/limits.ts';
import { ROOT } from '../model/names.ts';
import { type Application, getApplication, putApplication, removeApplication } from '../store/applications.ts';
import type { Tracked } from '../store/history.ts';
import type { Stored } from '../store/table.ts';
import { newUid } from '../store/transaction.ts';
import type { Plan } from './plan.ts';
import { targetOf } from './targets.ts';

type Draft = Omit<Application, keyof Tracked>;
export type ApplicationState = Pick<Application, 'name' | 'description' | 'access' | 'segments' | 'disabled'> & {
  keys: string[];
};

/** The history has the ids of the keys, and nothing of the keys themselves. */
export function applicationState({ name, description, access, segments, disabled, keys }: Draft): ApplicationState {
  return { name, description, access, segments, disabled, keys: keys.map(({ id }) => id) };
}

function track(plan: Plan, { name, uid }: Draft, before: Application | undefined, after: Draft | undefined): Tracked {
  const states = { before: before ? applicationState(before) : null, after: after ? applicationState(after) : null };
  return plan.track(before, { scope: ROOT, target: targetOf('applications', name), uid, ...states });
}

export async function createApplication(
  plan: Plan,
  fields: Pick<Draft, 'name' | 'access' | 'segments'> & Partial<Draft>,
): Promise<Stored<Application>> {
  const taken = await getApplication(plan.reader, fields.name);
  if (taken) throw new Problem('already_exists', `An application named ${taken.name} exists already.`);
  const draft = { description: '', disabled: false, keys: [], ...fields, uid: newUid() };
  return putApplication(plan, { ...draft, ...track(plan, draft, undefined, draft) }, undefined);
}

/** Writes nothing if nothing changes. */
export function changeApplication(
  plan: Plan,
  before: Stored<Application>,
  fields: Partial<Draft>,
): Stored<Application> {
  const after = { ...before, ...fields };
  if (isDeepStrictEqual(after, before)) return before;
  return putApplication(plan, { ...after, ...track(plan, before, before, after) }, before);
}

export function deleteApplication(plan: Plan, application: Stored<Application>): void {
  track(plan, application, application, undefined);
  removeApplication(plan, application);
}

const hashOf = (key: string): Buffer => createHash('sha256').update(key).digest();

/** Returns the key's id. */
export function addKey(plan: Plan, application: Stored<Application>, key: string): string {
  const id = readKey(key)?.id;
  if (!id) throw new Error('What was made as a key does not have the form of one.');
  if (application.keys.length >= LIMITS.applicationKeys)
    throw invalidField('keys', `are limited to ${LIMITS.applicationKeys} for an application; end one first`, true);
  const added = { id, hash: hashOf(key).toString('base64'), createdAt: new Date().toISOString() };
  changeApplication(plan, application, { keys: [...application.keys, added] });
  return id;
}

export function holdsKey(application: Application | undefined, key: string): application is Application {
  const id = readKey(key)?.id;
  const held = application?.keys.find((each) => each.id === id);
  return !!held && timingSafeEqual(Buffer.from(held.hash, 'base64'), hashOf(key));
}
