// From AuthZEN's subjects, actions and resources to ours.

import { invalidField, orProblem, Problem } from '../../shared/api/problem.ts';
import type { Evaluation } from '../../shared/api/routes/authzen.ts';
import { inline } from '../../shared/api/schemas/decisions.ts';
import { validate } from '../../shared/http/validation.ts';
import type { Action } from '../../shared/model/actions.ts';
import type { Inline } from '../../shared/model/inline.ts';
import { isPlainObject } from '../../shared/model/json.ts';
import { findLookAlike } from '../../shared/model/look-alikes.ts';
import { referenceFault, sameName } from '../../shared/model/names.ts';
import { collectionPathFault, objectPathFault, parentOf } from '../../shared/model/paths.ts';
import type { Policy } from '../../shared/model/policy.ts';
import { wordFault } from '../../shared/model/text.ts';
import type { Check } from '../../shared/operations/questions.ts';
import type { Realm } from '../../shared/store/realm.ts';

export const USER = 'user';

export function principalOf({ type, id }: Evaluation['subject']): string | undefined {
  return type === USER && !referenceFault(id) ? id : undefined;
}

export const actionOf = (name: string): Action => (name === 'read' ? 'browse' : name);

/** The actions that a search offers. A custom one with nothing but `needs` is another name for that, and takes its place. */
export function actionNames(policy: Policy, collection: string): string[] {
  const rules = [...policy.rulesOf(collection).actions.values()];
  const renamed = rules.flatMap(({ needs, only, always }) => (needs && !only && !always?.length ? needs : []));
  return ['read', ...policy.actionsOn(collection)].filter((name) => !renamed.some((needs) => needs === actionOf(name)));
}

function securityFields(properties: unknown): unknown {
  if (!isPlainObject(properties)) return properties;
  const lookAlike = findLookAlike(properties);
  if (lookAlike) throw invalidField(lookAlike.key, `stands where "${lookAlike.field}" is missing; give it that name`);
  const { owningSegment, owningUser, owningGroups, browse, update, delete: remove, parent } = properties;
  // A caller may have properties of its own under these two names.
  const readers = Array.isArray(properties.readers) ? properties.readers : undefined;
  const collection = typeof properties.collection === 'string' ? properties.collection : undefined;
  return {
    owningSegment,
    owningUser,
    owningGroups,
    readers,
    collection,
    browse,
    update,
    delete: remove,
    parent: securityFields(parent),
  };
}

/** A batch's default resource serves up to a thousand entries, and is read once. A refusal is kept too. */
const records = new WeakMap<object, Inline | Problem>();

function recordIn(properties: object): Inline {
  const record = records.get(properties) ?? orProblem(() => validate(inline, securityFields(properties), 'body'));
  records.set(properties, record);
  if (record instanceof Problem) throw record;
  return record;
}

/** Undefined where the resource can name nothing, which is a denial. Half a set of owners is an error. */
export function checkOf(
  segment: string,
  policy: Policy,
  name: string,
  resource: Evaluation['resource'],
): Check | undefined {
  const { type, id, properties } = resource;
  const action = actionOf(name);
  const collection = type.slice(type.lastIndexOf('/') + 1);
  if (properties?.owningUser !== undefined || properties?.owningGroups !== undefined) {
    const record = { ...recordIn(properties), collection };
    if (record.parent !== undefined || !type.includes('/')) return { action, object: record };
    // A nested type names the parent, which would otherwise be passed over.
    return collectionPathFault(type) ? undefined : { action, object: { ...record, parent: parentOf(type) } };
  }
  if (collectionPathFault(type) || namesOtherSegment(segment, resource)) return undefined;
  if (policy.baseOf(collection, action) === 'create') {
    // Passing the parent over would decide about the top level, where most people may create.
    if (properties?.parent !== undefined && !type.includes('/'))
      throw invalidField(
        'parent',
        'needs owningUser and owningGroups beside it; or name the parent in the type, as in tickets/7/comments',
      );
    return { action, object: type };
  }
  return wordFault(id) || objectPathFault(`${type}/${id}`) ? undefined : { action, object: `${type}/${id}` };
}

export function namesOtherSegment(
  segment: string,
  { properties }: Pick<Evaluation['resource'], 'properties'>,
): boolean {
  const named = properties?.owningSegment;
  return named !== undefined && (typeof named !== 'string' || !sameName(named, segment));
}

/** Undefined for an action that is not known too, which AuthZEN takes as a denial and not as an error. */
export function knownCheckOf(
  { segment, policy }: Realm,
  name: string,
  resource: Evaluation['resource'],
): Check | undefined {
  return policy.knows(actionOf(name)) ? checkOf(segment.name, policy, name, resource) : undefined;
}
