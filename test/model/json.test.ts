import { expect, test } from 'vitest';
import { deeperThan, mergePatch, orderedJson } from '../../shared/model/json.ts';

test('arrays and objects both count towards depth', () => {
  const value = { flat: 1, none: null, deep: [{ text: 'abc', none: null }] };
  expect([0, 2, 3].map((depth) => deeperThan(value, depth))).toEqual([true, true, false]);
});

test('a merge patch joins objects, removes at null, and replaces all else', () => {
  const target = { a: { b: 1, c: 2 }, list: [1, 2], text: 'abc', kept: 0 };
  expect(mergePatch(target, { a: { b: null }, list: [3], text: { d: 4, e: null } })).toStrictEqual({
    a: { c: 2 },
    list: [3],
    text: { d: 4 },
    kept: 0,
  });
  expect(JSON.stringify(mergePatch({}, JSON.parse('{"__proto__":{"a":1}}')))).toBe('{"__proto__":{"a":1}}');
});

test('members are ordered at every depth, and lists keep their order', () => {
  expect(orderedJson({ b: [2, { y: 1, x: null }], c: 1, a: 1 })).toBe('{"a":1,"b":[2,{"x":null,"y":1}],"c":1}');
});
