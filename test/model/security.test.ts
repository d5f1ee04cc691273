import { expect, test } from 'vitest';
import {
  contactDefaults,
  homeDefaults,
  objectDefaults,
  securityAtBirth,
  segmentDefaults,
} from '../../shared/model/defaults.ts';
import { audienceOf, groupsPatchBetween, LEVELS, patchGroups, patchSecurity } from '../../shared/model/security.ts';
import { secured } from '../support/in-memory.ts';

const shared = secured({ owningGroups: ['Sales', 'Users'], readers: ['Finance'] });

test('the levels are in the order of their numbers', () => {
  expect(LEVELS.join()).toBe('none,private,basic,deep,global');
});

test('a patch changes what it names and keeps the rest', () => {
  const whole = {
    owningUser: 'a.User',
    owningGroups: ['A'],
    readers: ['B'],
    browse: 'none',
    update: 'deep',
    delete: 'global',
  };
  expect([patchSecurity(shared, {}), patchSecurity(shared, whole)]).toStrictEqual([shared, whole]);
  const patch = { addGroups: ['West'], removeGroups: ['users'], addReaders: ['A'], removeReaders: ['Finance'] };
  expect(patchSecurity(shared, patch)).toEqual({ ...shared, owningGroups: ['Sales', 'West'], readers: ['A'] });
});

test('where there are no readers, the key is left out', () => {
  expect([patchSecurity(secured(), {}), patchSecurity(secured({ readers: ['A'] }), { readers: [] })]).toStrictEqual([
    secured(),
    secured(),
  ]);
});

test('removal wins over addition, and the patch between two lists leaves further groups alone', () => {
  expect(patchGroups(['A'], { addGroups: ['B', 'a'], removeGroups: ['B'] })).toEqual(['A']);
  expect(groupsPatchBetween(['A', 'B'], ['b', 'C'])).toEqual({ addGroups: ['C'], removeGroups: ['A'] });
});

test("an object's audience is its owners and its readers", () => {
  expect([shared, secured()].map(audienceOf)).toEqual([['other.User', 'Sales', 'Users', 'Finance'], ['other.User']]);
});

const born = (more) =>
  objectDefaults({
    creator: { name: 'ana', primaryGroup: 'West' },
    parent: shared,
    topLevel: false,
    trackers: [],
    ...more,
  });

test("a new object gets its creator, its primary group and its parent's audience, but not Users from the segment", () => {
  const expected = secured({ owningUser: 'ana.User', owningGroups: ['Sales', 'Users', 'West'], readers: ['Finance'] });
  expect([born(), born({ topLevel: true })]).toEqual([expected, { ...expected, owningGroups: ['Sales', 'West'] }]);
});

test("under a home it is the home's user's, and trackers replace its whole audience", () => {
  const trackers = [secured({ owningGroups: ['B'], readers: ['C'] }), secured({ owningGroups: ['A', 'B'] })];
  expect(born({ home: homeDefaults('boss'), trackers })).toStrictEqual(
    secured({ owningUser: 'boss.User', owningGroups: ['A', 'B'] }),
  );
});

test('whoever names the owning groups of a new object gives it no inherited readers', () => {
  const readers = (given) => securityAtBirth(shared, given).readers;
  expect([{ update: 'none' }, { owningGroups: [] }, { owningGroups: [], readers: ['A'] }].map(readers)).toEqual([
    ['Finance'],
    undefined,
    ['A'],
  ]);
});

test('a segment, a home and a contact have defaults of their own', () => {
  const both = ['Administrators', 'Users'];
  expect([segmentDefaults('A'), homeDefaults('ana'), contactDefaults('ana')]).toEqual([
    { owningUser: 'admin-A.User', owningGroups: both, browse: 'deep', update: 'deep', delete: 'private' },
    { owningUser: 'ana.User', owningGroups: ['Administrators'], browse: 'basic', update: 'basic', delete: 'none' },
    { owningUser: 'ana.User', owningGroups: both, browse: 'deep', update: 'private', delete: 'none' },
  ]);
});
