// The policy's rules for single attributes.
import type { Actor } from './decisions.ts';
import { isPlainObject, mergePatch, orderedJson } from './json.ts';
import { matchGroup } from './owner-sets.ts';
import type { FieldRule } from './policy.ts';

function fieldsOutside(actor: Actor, collection: string, parts: (keyof FieldRule)[]): string[] {
  if (actor.kind === 'root') return [];
  const isOutside = (groups: string[] | undefined): boolean =>
    !!groups && !(actor.kind === 'principal' && matchGroup(actor.memberOf, groups));
  const rules = [...actor.policy.rulesOf(collection).fields];
  return rules.flatMap(([field, rule]) => (parts.some((part) => isOutside(rule[part])) ? field : [])).sort();
}

export const hiddenFields = (actor: Actor, collection: string): string[] =>
  fieldsOutside(actor, collection, ['browse']);

/** The fields that the actor may not write, the hidden ones among them. */
export const lockedFields = (actor: Actor, collection: string): string[] =>
  fieldsOutside(actor, collection, ['browse', 'update']);

export function withoutFields<T>(attributes: T, fields: readonly string[]): T {
  if (!fields.length || !isPlainObject(attributes)) return attributes;
  return Object.fromEntries(Object.entries(attributes).filter(([key]) => !fields.includes(key))) as T;
}

const valueIn = (attributes: unknown, field: string): unknown =>
  isPlainObject(attributes) && Object.hasOwn(attributes, field) ? attributes[field] : undefined;

/**
 * The locked field that a merge patch would write, if there is one. For a hidden field the answer never depends on
 * its value, or on whether it has one. `current` is undefined for a new object.
 */
export function lockedFieldIn(actor: Actor, collection: string, current: unknown, patch: unknown): string | undefined {
  const [locked, hidden] = [lockedFields(actor, collection), hiddenFields(actor, collection)];
  if (patch === null || patch === undefined) return undefined;
  // Anything but an object would take the place of all fields.
  if (!isPlainObject(patch))
    return current === undefined || orderedJson(patch) === orderedJson(current) ? undefined : locked[0];
  return locked.find((field) => {
    const [given, held] = [valueIn(patch, field), valueIn(current, field)];
    if (given === undefined) return false;
    if (hidden.includes(field) || current === undefined) return true;
    return ![given, mergePatch(held, given)].some((value) => orderedJson(value) === orderedJson(held ?? null));
  });
}

/** A merge patch that leaves the locked fields as they are, even if it is null. */
export function patchAround(locked: readonly string[], current: unknown, patch: unknown): unknown {
  if (patch !== null) return mergePatch(current, withoutFields(patch, locked));
  return Object.fromEntries(
    locked.map((field) => [field, valueIn(current, field)]).filter(([, value]) => value !== undefined),
  );
}
