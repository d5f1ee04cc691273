import { isDeepStrictEqual } from 'node:util';
import { isPlainObject } from '../model/json.ts';

type Fields = Record<string, unknown>;

/** A field that is not set is left out of a state, so each of two states may have fields that the other lacks. */
export const keysOf = (...states: Fields[]): string[] => [...new Set(states.flatMap(Object.keys))];

/** The fields in which two states differ, nested ones as "security.browse". */
export function changedFields(a: Fields, b: Fields): string[] {
  return keysOf(a, b).flatMap((key) => {
    const [left, right] = [a[key], b[key]];
    if (isPlainObject(left) && isPlainObject(right))
      return changedFields(left, right).map((inner) => `${key}.${inner}`);
    return isDeepStrictEqual(left, right) ? [] : [key];
  });
}

/** `base`, with the values of `to` in just those fields in which `from` and `to` differ. */
export function carryOver<T extends Fields>(base: T, from: Fields, to: Fields): T {
  const entries = keysOf(base, to).map((key) => {
    const [value, left, right] = [base[key], from[key], to[key]];
    if (isPlainObject(value) && isPlainObject(left) && isPlainObject(right))
      return [key, carryOver(value, left, right)];
    return [key, isDeepStrictEqual(left, right) ? value : right];
  });
  return given(Object.fromEntries(entries)) as T;
}

/** Leaves out what is undefined, so that spreading it changes only the fields that were given. */
export function given<T extends object>(fields: T): Partial<T> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Partial<T>;
}

/** Here a field that is given as undefined is removed. */
export function patched<T extends object>(record: T, fields: Partial<NoInfer<T>>): T {
  return given({ ...record, ...fields }) as T;
}

/** In a request, null or empty text removes an optional field, and leaving it out changes nothing. */
export function removable<Key extends string, T>(key: Key, value: T | null | undefined): Partial<Record<Key, T>> {
  return value === undefined ? {} : ({ [key]: value || undefined } as Partial<Record<Key, T>>);
}

/** An entry with both of its states in another form. */
export function seenAs<T extends Record<'before' | 'after', Fields | null>>(
  entry: T,
  form: (state: Fields | null) => Fields | null,
): T {
  return { ...entry, before: form(entry.before), after: form(entry.after) };
}
