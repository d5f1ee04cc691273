// Types do not bind a JavaScript caller, and what is misspelt or has gone missing must never mean more access.
import { isPlainObject } from '../../shared/model/json.ts';
import { RealmgateError } from './errors.ts';

export const invalid = (message: string, cause?: unknown): RealmgateError =>
  new RealmgateError('invalid_request', message, { cause });

/** What a value is, without repeating what may be a secret. */
export function kindOf(value: unknown): string {
  if (value === undefined || value === null) return `${value}`;
  if (typeof value === 'string') return value ? 'text' : 'empty text';
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Promise) return 'a promise';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** With `known`, any other key is an error. */
export function requireOptions<T extends object>(what: string, options: T, known?: readonly string[]): T {
  // A promise or a Map has no keys, and would pass for "no options".
  if (!isPlainObject(options) || Object.prototype.toString.call(options) !== '[object Object]')
    throw invalid(`${what} must be given as an object, and not as ${kindOf(options)}.`);
  const unknown = known && Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw invalid(`${what} cannot hold "${unknown}". Known are: ${known?.join(', ')}.`);
  return options;
}

export function requireText(what: string, value: unknown): string {
  if (typeof value !== 'string' || !value) throw invalid(`${what} must be given as text, and is ${kindOf(value)}.`);
  if (/\p{Cs}/u.test(value)) throw invalid(`${what} holds half of a Unicode character.`);
  return value;
}

/** The text under a key that may be left out. A value that has gone missing on the way must not count as left out. */
export function textIfGiven<Key extends string>(options: Partial<Record<Key, unknown>>, key: Key): string | undefined {
  const value = options[key];
  if (!(key in options) || typeof value === 'string') return value as string | undefined;
  const remedy = key === 'principal' || key === 'runAs' ? 'Name a principal' : 'Give it as text';
  throw invalid(`${key} is ${kindOf(value)}. ${remedy}, or leave the key out.`);
}

export function requireList<T>(what: string, list: readonly T[]): readonly T[] {
  if (!Array.isArray(list)) throw invalid(`${what} must be given as a list, and not as ${kindOf(list)}.`);
  return list;
}

export function requireFunctions<T extends object>(options: T, ...keys: (keyof T & string)[]): void {
  const wrong = keys.find((key) => options[key] !== undefined && typeof options[key] !== 'function');
  if (wrong) throw invalid(`${wrong} must be a function, and is ${kindOf(options[wrong])}.`);
}

export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch (cause) {
    throw invalid('The request cannot be written as JSON: it holds a BigInt, or it holds itself.', cause);
  }
}
