import * as fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { newName } from '../../shared/api/schemas/fields.ts';
import {
  fold,
  loginNameFault,
  nameFault,
  nameSet,
  referenceFault,
  sameName,
  segmentNameFault,
} from '../../shared/model/names.ts';
import { ancestry, anyPathFault, collectionOf, isHome, objectPathFault, parentOf } from '../../shared/model/paths.ts';
import { compareText } from '../../shared/model/text.ts';

test.each([
  ['Sales', 'SALES'],
  ['S\u00fcd', 'SU\u0308D'],
  ['Straße', 'STRASSE'],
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
  '',
  '.',
  '..',
  'a/b',
  ' a',
  'a ',
  'a\n',
  'a\u202eb',
  'a\u200b',
  '\ud800',
  'x.User',
  'x.GROUP',
  'x'.repeat(129),
])('%j is no name', (name) => {
  expect(nameFault(name)).toBeDefined();
});

test('logins and segments have stricter names', () => {
  expect(['two words', 'admin-x', 'ADMIN-x', 'ß'.repeat(65)].filter((name) => !loginNameFault(name))).toEqual([]);
  expect(['root', 'DEFAULT', 'Süd', 'a b', 'x'.repeat(123)].filter((name) => !segmentNameFault(name))).toEqual([]);
  expect([loginNameFault('a.b+c@example.com'), segmentNameFault('x'.repeat(122))]).toEqual([undefined, undefined]);
});

test('a set of names is sorted and keeps the first spelling', () => {
  expect(nameSet(['b', 'Sales', 'sales', 'A'])).toEqual(['A', 'Sales', 'b']);
});

test.each(['', 'a/', '/a/b', 'A/b', '1a/b', 'a//c/d', 'a/..', 'a/b\t', 'N/P'])('%j is no path', (path) => {
  expect(anyPathFault(path)).toBeDefined();
});

test('a path has at most 8 pairs and 768 bytes', () => {
  const pairs = (count) => Array(count).fill('a/b').join('/');
  const wide = (last) => `a/${'é'.repeat(128)}/a/${'é'.repeat(128)}/a/${'é'.repeat(124)}${last}`;
  expect([pairs(8), wide('')].map(objectPathFault)).toEqual([undefined, undefined]);
  expect([pairs(9), wide('x')].map((path) => objectPathFault(path).limit)).toEqual([true, true]);
});

test('paths know their parents', () => {
  expect(['a/1/b/2', 'a/1/b', 'a/1', 'a'].map(parentOf)).toEqual(['a/1', 'a/1', '', '']);
  expect(['a/1/b/2', 'a/1/b'].map(collectionOf)).toEqual(['b', 'b']);
  expect(ancestry('a/1/b/2')).toEqual(['a/1', 'a/1/b/2']);
  expect(['homes/x', 'homes/x/notes/1', 'homesick/x', 'a/1/homes/x'].map(isHome)).toEqual([true, false, false, false]);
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
