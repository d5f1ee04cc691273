import { type Fault, LIMITS } from './limits.ts';
import { compareText, longerThan, wordFault } from './text.ts';

/** A name in the form in which names are compared. */
export type Folded = string & { readonly folded: unique symbol };

export const ROOT = 'Root';
export const ROOT_LOGIN = 'admin-Root';
export const DEFAULT_REALM = 'Default';

/** Folding is slow, and the same few names come again and again. */
const remembered = new Map<string, Folded>();
const MOST_REMEMBERED = 50_000;

/**
 * Too long for a name even once it is composed, which joins at most four code points into one. Normalising takes time
 * that grows with the square of the length, so such text is never normalised.
 */
const isFarTooLong = (text: string): boolean => longerThan(text, 4 * (LIMITS.nameLength + '.Group'.length));

export const composed = (name: string): string => (isFarTooLong(name) ? name : name.normalize('NFC'));

export function fold(name: string): Folded {
  const known = remembered.get(name);
  if (known !== undefined) return known;
  if (isFarTooLong(name)) return name as Folded;
  // The trip through upper case joins letters that have several lower-case forms, such as "ß" and "ss".
  const lower = name.normalize('NFC').toLowerCase().toUpperCase().toLowerCase();
  const folded = lower.replaceAll('ς', 'σ').normalize('NFC') as Folded;
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  if (name.length <= 2 * LIMITS.nameLength) remembered.set(name, folded);
  return folded;
}

export function sameName(a: string, b: string): boolean {
  return a === b || fold(a) === fold(b);
}

/** An identity provider's ids can differ by case alone, so an external principal answers to one spelling only. */
export function answersTo(bearer: { name: string; external?: true }, name: string): boolean {
  return bearer.external ? bearer.name === composed(name) : sameName(bearer.name, name);
}

export function includesName(names: readonly string[], name: string): boolean {
  return names.some((other) => sameName(other, name));
}

/** Sorted, with each name once. */
export function nameSet(names: Iterable<string>): string[] {
  const byFold = new Map<Folded, string>();
  for (const name of names) if (!byFold.has(fold(name))) byFold.set(fold(name), name);
  return [...byFold.values()].sort(compareText);
}

export const userOf = (principal: string): string => `${principal}.User`;
export const personalGroupOf = (principal: string): string => `${principal}.Group`;
export const administratorOf = (segment: string): string => `admin-${segment}`;
export const isUserName = (name: string): boolean => fold(name).endsWith('.user');
export const isPersonalGroup = (name: string): boolean => fold(name).endsWith('.group');
export const isAdministratorLogin = (name: string): boolean => fold(name).startsWith('admin-');

/** The principal behind `<name>.User` or `<name>.Group`. */
export function principalOf(owner: string): string {
  return owner.slice(0, owner.lastIndexOf('.'));
}

/** For text that refers to something, which may bear a reserved name or ending. */
export function referenceFault(name: string): Fault | undefined {
  const ending = isUserName(name) || isPersonalGroup(name) ? name.length - name.lastIndexOf('.') : 0;
  const fault = wordFault(composed(name), LIMITS.nameLength + ending);
  if (fault) return fault;
  return name === name.trim() ? undefined : { message: 'must not begin or end with a space' };
}

/** For the name of a new subject, principal or group. */
export function nameFault(name: string): Fault | undefined {
  if (isUserName(name) || isPersonalGroup(name)) return { message: 'must not end in ".User" or ".Group"' };
  return referenceFault(name);
}

export function loginNameFault(name: string): Fault | undefined {
  const fault = nameFault(name);
  if (fault) return fault;
  if (!/^[\p{L}\p{M}\p{S}\p{N}\p{P}]+$/u.test(name)) return { message: 'must not contain spaces or invisible signs' };
  if (isAdministratorLogin(name)) return { message: 'must not begin with "admin-", which is reserved' };
  // Cognito is given the folded name, which can be the longer one.
  if (longerThan(fold(name), LIMITS.nameLength)) {
    return { message: `must have at most ${LIMITS.nameLength} characters in lower case`, limit: true };
  }
  return undefined;
}

export function segmentNameFault(name: string): Fault | undefined {
  if (!/^[A-Za-z0-9_-]+$/.test(name)) return { message: 'must consist of ASCII letters, digits, "_" and "-"' };
  if (sameName(name, ROOT) || sameName(name, DEFAULT_REALM)) return { message: 'is reserved' };
  // The login admin-<segment> has to fit the limit on names too.
  return wordFault(name, LIMITS.nameLength - administratorOf('').length);
}
