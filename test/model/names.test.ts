import * as fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { newName } from '../../shared/api/schemas/fields.ts';
import {
  answersTo,
  fold,
  isAdministratorLogin,
  loginNameFault,
  nameFault,
  nameSet,
  principalOf,
  referenceFault,
  sameName,
  segmentNameFault,
} from '../../shared/model/names.ts';
import { compareText, inWords } from '../../shared/model/text.ts';

test.each([
  ['Sales', 'SALES'],
  ['S\u00fcd', 'SU\u0308D'],
  ['Straße', 'STRASSE'],
  ['STRAẞE', 'strasse'],
  ['ΟΔΟΣ.User', 'οδος.user'],
])('%s and %s are one name', (a, b) => {
  expect(sameName(a, b)).toBe(true);
});

test('folding twice changes nothing more, and an ending folds by itself', () => {
  const property = fc.property(
    fc.string({ unit: 'binary' }),
    (name) => fold(fold(name)) === fold(name) && fold(`${name}.User`) === `${fold(name)}.user`,
  );
  return fc.assert(property, { seed: 2, numRuns: 5000 });
});

test('text is ordered as its UTF-8 bytes are', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '\uff5e', '😀', '😁') });
  return fc.assert(
    fc.property(text, text, (a, b) => Math.sign(compareText(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b))),
    { seed: 3 },
  );
});

test.each(['Vertrieb Süd', '営業', 'a#b|c', '👩‍👧', '__proto__', '😀'.repeat(128)])('%s is a name', (name) => {
  expect(nameFault(name)).toBeUndefined();
});

test.each([
  ['must not be empty', ['']],
  ['must not be "." or ".."', ['.', '..']],
  ['must not contain "/"', ['a/b']],
  ['must not begin or end with a space', [' a', 'a ']],
  ['must hold printable characters only', ['a\n', 'a\u202eb', 'a\u200b', '\ud800', 'a\u2028b']],
  ['must not end in ".User" or ".Group"', ['x.User', 'x.GROUP']],
  ['must have at most 128 characters', ['x'.repeat(129), `${'x'.repeat(127)}.y`]],
])('a name %s', (message, names) => {
  for (const name of names) expect([nameFault(name).message, loginNameFault(name).message]).toEqual([message, message]);
});

test('a reference may be longer than a name by its ending', () => {
  const faults = (length) => ['.User', '.Group'].map((ending) => !!referenceFault('x'.repeat(length) + ending));
  expect([faults(128), faults(129)]).toEqual([
    [false, false],
    [true, true],
  ]);
});

test('logins and segments have stricter names', () => {
  expect(['two words', 'ADMIN-x', 'ß'.repeat(65)].map(loginNameFault)).toEqual([
    { message: 'must not contain spaces or invisible signs' },
    { message: 'must not begin with "admin-", which is reserved' },
    { message: 'must have at most 128 characters in lower case', limit: true },
  ]);
  expect(['root', 'DEFAULT', 'Süd', 'a b', 'x'.repeat(123)].map((name) => segmentNameFault(name).message)).toEqual([
    ...Array(2).fill('is reserved'),
    ...Array(2).fill('must consist of ASCII letters, digits, "_" and "-"'),
    'must have at most 122 characters',
  ]);
  expect([loginNameFault('a.b+c@example.com'), segmentNameFault('x'.repeat(122))]).toEqual([undefined, undefined]);
  expect(['admin-Root', 'x-admin-'].map(isAdministratorLogin)).toEqual([true, false]);
});

test('an external principal answers to one spelling, however it is composed', () => {
  const answers = (external) =>
    ['Süd', 'Su\u0308d', 'süd', 'Nord'].map((name) => answersTo({ name: 'Süd', external }, name));
  expect([answers(true), answers(undefined)]).toEqual([
    [true, true, false, false],
    [true, true, true, false],
  ]);
});

test('a name folds to lower case, and an owner knows its principal', () => {
  expect([fold('ΟΔΟΣ Süd'), principalOf('a.b.User')]).toEqual(['οδοσ süd', 'a.b']);
});

test('a list reads as words', () => {
  expect([[], ['a'], ['a', 'b'], ['a', 'b', 'c', 'd']].map(inWords)).toEqual(['', 'a', 'a and b', 'a, b, c and d']);
});

test('a set of names is sorted and keeps the first spelling', () => {
  expect(nameSet(['b', 'Sales', 'sales', 'A'])).toEqual(['A', 'Sales', 'b']);
});

test('text that is far too long for a name is refused without being normalised', () => {
  const normalize = vi.spyOn(String.prototype, 'normalize');
  const text = `a${'\u0301\u0316'.repeat(400)}`;
  for (const faultOf of [referenceFault, nameFault, loginNameFault])
    expect(faultOf(text)).toMatchObject({ limit: true });
  expect([newName.safeParse(text).success, normalize.mock.contexts.filter((each) => each.length > 600)]).toEqual([
    false,
    [],
  ]);
  normalize.mockRestore();
  expect(nameFault('ᾂ'.repeat(128).normalize('NFD'))).toBeUndefined();
});
