import { expect, test, vi } from 'vitest';
import { applicationNameFault, newKey, readKey } from '../../shared/model/application-keys.ts';
import { passwordFault } from '../../shared/model/passwords.ts';

test('a key names its application and itself, and no two are alike', () => {
  const [key, other] = [newKey('a_b.c-1'), newKey('a_b.c-1')];
  expect(readKey(key)).toEqual({ application: 'a_b.c-1', id: key.slice(12, 28) });
  expect(key.slice(-64)).not.toBe(other.slice(-64));
  for (const spoilt of [` ${key}`, `${key}0`, key.slice(0, -1), '']) expect(readKey(spoilt)).toBeUndefined();
});

test('a key keeps its length when its bytes are small', () => {
  vi.spyOn(crypto, 'getRandomValues').mockImplementation((bytes) => bytes.fill(1));
  const key = newKey('a');
  vi.restoreAllMocks();
  expect(key).toBe(`rgk_a_${'01'.repeat(8)}_${'01'.repeat(32)}`);
});

test("an application's name is 1 to 64 plain characters", () => {
  expect(['a', '0._-', 'a'.repeat(64)].filter(applicationNameFault)).toEqual([]);
  for (const name of ['', '-a', 'a b', 'ü', 'a'.repeat(65)])
    expect(applicationNameFault(name).message).toContain('1 to 64');
});

test.each([
  ['a'.repeat(12), undefined],
  ['a'.repeat(256), undefined],
  ['😀'.repeat(11), 'must have 12 characters or more'],
  ['a'.repeat(257), 'must have at most 256 characters'],
  [`${'a'.repeat(12)} `, 'must not begin or end with a space'],
  ['a\tb'.repeat(4), 'must hold printable characters only'],
])('a password has its rules (%#)', (password, message) => {
  expect(passwordFault(password)?.message).toBe(message);
});
