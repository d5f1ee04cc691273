import { expect, test } from 'vitest';
import {
  ancestry,
  anyPathFault,
  childOf,
  collectionOf,
  collectionPathFault,
  homeOf,
  idOf,
  isHome,
  isWithin,
  objectPathFault,
  parentOf,
} from '../../shared/model/paths.ts';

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

test('a fault says what is wrong, and in which part', () => {
  expect([
    ...['a/b/c!', 'a/..', `a/${'x'.repeat(129)}`, 'a'.repeat(769), 'a/'.repeat(16)].map(anyPathFault),
    objectPathFault('a'),
    objectPathFault('A'),
    collectionPathFault('a/1'),
    collectionPathFault('a/.'),
    collectionPathFault('a/1/b'),
  ]).toEqual([
    { message: expect.stringMatching(/^part 3 is a collection and must start with a lower-case/) },
    { message: 'part 2 is an id and must not be "." or ".."' },
    { message: 'part 2 is an id and must have at most 128 characters', limit: true },
    { message: 'must have at most 768 bytes', limit: true },
    { message: 'must have at most 8 pairs of collection and id', limit: true },
    { message: expect.stringMatching(/^must name an object/) },
    { message: expect.stringMatching(/^part 1 is a collection/) },
    { message: expect.stringMatching(/^must name a collection/) },
    { message: expect.stringMatching(/^part 2 is an id/) },
    undefined,
  ]);
});

test('paths are put together and taken apart', () => {
  expect([childOf('', 'a/1'), childOf('a/1', 'b'), idOf('a/1/b/22'), homeOf('ana')]).toEqual([
    'a/1',
    'a/1/b',
    '22',
    'homes/ana',
  ]);
});

test('a path lies within itself, its ancestors and the segment, and not within one that only begins alike', () => {
  expect(['a/11/b/2', 'a/11', '', 'a/1', 'b/2'].filter((top) => isWithin('a/11/b/2', top))).toEqual([
    'a/11/b/2',
    'a/11',
    '',
  ]);
});
