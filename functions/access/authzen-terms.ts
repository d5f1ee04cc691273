// From AuthZEN's subjects, actions and resources to ours.
import { invalidField, orProblem, Problem } from '../../shared/api/problem.ts';
import type { Evaluation } from '../../shared/api/routes/authzen.ts';
import { inline } from '../../shared/api/schemas/decisions.ts';
import { validate } from '../../shared/http/validation.ts';
import { ACTIONS, type Action } from '../../shared/model/decisions.ts';
import type { Inline } from '../../shared/model/inline.ts';
import { isPlainObject } from '../../shared/model/json.ts';
import { findLookAlike } from '../../shared/model/look-alikes.ts';
import { referenceFault, sameName } from '../../shared/model/names.ts';
import { collectionPathFault, objectPathFault, parentOf } from '../../shared/model/paths.ts';
import { wordFault } from '../../shared/model/text.ts';
import type { Check } from './questions.ts';

export const USER = 'user';

export function principalOf({ type, id }: Evaluation['subject']): string | undefined {
  return type === USER && !referenceFault(id) ? id : undefined;
}

export function actionOf(name: string): Action | undefined {
  return name === 'read' ? 'browse' : ACTIONS.find((action) => action === name);
}

function securityFields(properties: unknown): unknown {
  if (!isPlainObject(properties)) return properties;
  const lookAlike = findLookAlike(properties);
  if (lookAlike) throw invalidField(lookAlike.key, `stands where "${lookAlike.field}" is missing; give it that name`);
  const { owningSegment, owningUser, owningGroups, browse, update, delete: remove, parent } = properties;
  return { owningSegment, owningUser, owningGroups, browse, update, delete: remove, parent: securityFields(parent) };
}

/** A batch's default resource serves up to a thousand entries, and is read once. A refusal is kept too. */
const records = new WeakMap<object, Inline | Problem>();

function recordIn(properties: object): Inline {
  const record = records.get(properties) ?? orProblem(() => validate(inline, securityFields(properties), 'body'));
  records.set(properties, record);
  if (record instanceof Problem) throw record;
  return record;
}

/** Undefined where the action or resource can name nothing, which is a denial. Half a set of owners is an error. */
export function checkOf(segment: string, name: string, resource: Evaluation['resource']): Check | undefined {
  const { type, id, properties } = resource;
  const action = actionOf(name);
  if (!action) return undefined;
  if (properties?.owningUser !== undefined || properties?.owningGroups !== undefined) {
    const record = recordIn(properties);
    if (record.parent !== undefined || !type.includes('/')) return { action, object: record };
    // A nested type names the parent, which would otherwise be passed over.
    return collectionPathFault(type) ? undefined : { action, object: { ...record, parent: parentOf(type) } };
  }
  if (collectionPathFault(type) || namesOtherSegment(segment, resource)) return undefined;
  if (action === 'create') return { action, object: type };
  return wordFault(id) || objectPathFault(`${type}/${id}`) ? undefined : { action, object: `${type}/${id}` };
}

export function namesOtherSegment(
  segment: string,
  { properties }: Pick<Evaluation['resource'], 'properties'>,
): boolean {
  const named = properties?.owningSegment;
  return named !== undefined && (typeof named !== 'string' || !sameName(named, segment));
}
