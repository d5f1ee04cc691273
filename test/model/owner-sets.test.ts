import { expect, test } from 'vitest';
import { fold } from '../../shared/model/names.ts';
import {
  directGroups,
  isEnabled,
  matchGroup,
  matchOwner,
  namesIn,
  ownerSetOf,
  ownerSets,
  primaryGroupOf,
  standingOf,
} from '../../shared/model/owner-sets.ts';
import vectors from '../fixtures/opencrx-owner-sets.json' with { type: 'json' };
import { graphOf } from '../support/in-memory.ts';

const standing = (graph, groups, subgroups = false) =>
  standingOf({ name: 'u', primaryGroup: 'u.Group', groups }, graph, subgroups);

test('all 288 owner sets equal those that openCRX computes', () => {
  let compared = 0;
  for (const realm of vectors.realms) {
    const graph = graphOf({
      Unspecified: { final: realm.unspecifiedIsFinal },
      ...Object.fromEntries(realm.groups.map((group) => [group.name, group])),
    });
    for (const user of realm.users) {
      const { owners } = standingOf(
        { ...user, primaryGroup: `${user.name}.Group` },
        graph,
        realm.basicIncludesSubgroups,
      );
      for (const level of ['private', 'basic', 'deep']) {
        expect(namesIn(owners[level])).toEqual(user[level]);
        compared++;
      }
    }
  }
  expect(compared).toBe(288);
});

test('deep is one pass down and one pass up, not a fixed point', () => {
  const graph = graphOf({ A: {}, B: {}, Both: { memberOf: ['A', 'B'] }, OnlyB: { memberOf: ['B'] } });
  const deep = namesIn(standing(graph, ['A']).owners.deep);
  expect(deep).toContain('B');
  expect(deep).not.toContain('OnlyB');
  expect(standing(graph, ['A']).owners.deep.get('b')).toMatchObject({ how: 'supergroup', from: { how: 'subgroup' } });
});

test.each(['disabled', 'deleted'])('no path runs through a %s group, also not to Administrators', (flag) => {
  const graph = graphOf({ Middle: { memberOf: ['Administrators'], [flag]: true }, Team: { memberOf: ['Middle'] } });
  const { owners, administrator } = standing(graph, ['Team', 'Middle', 'Unknown']);
  expect(namesIn(owners.deep)).toEqual(['Public', 'Team', 'Unassigned', 'Unspecified', 'Users', 'u.Group', 'u.User']);
  expect(administrator).toBe(false);
});

test('reaching Administrators as a subgroup makes nobody an administrator', () => {
  const graph = graphOf({ Board: {}, Administrators: { memberOf: ['Board'] } });
  const { owners, administrator } = standing(graph, ['Board'], true);
  expect([namesIn(owners.basic).includes('Administrators'), administrator]).toEqual([true, false]);
});

test("a stored group that bears a user's name leads that user nowhere", () => {
  const graph = graphOf({ 'u.User': { memberOf: ['Administrators'] } });
  expect(standing(graph, []).administrator).toBe(false);
});

test('an owner matches in any spelling, a user only as the user, and a group only as a group', () => {
  const set = ownerSetOf(['Straße.User', 'Süd']);
  const match = (owningUser, ...owningGroups) => matchOwner(set, { owningUser, owningGroups })?.owner;
  expect([
    match('STRASSE.user'),
    match('x.User', 'SU\u0308D'),
    match('Süd'),
    match('x.User', 'Straße.User'),
    matchGroup(set),
    namesIn(set),
  ]).toEqual(['Straße.User', 'Süd', undefined, undefined, undefined, ['Straße.User', 'Süd']]);
});

test("an external principal's user and personal group match in one spelling, and its other groups in any", () => {
  const member = { name: 'aB', primaryGroup: 'Sales', groups: [] };
  const matches = (external) => {
    const { basic } = standingOf({ ...member, external }, graphOf({ Sales: {} }), false).owners;
    const match = (owningUser, ...owningGroups) => !!matchOwner(basic, { owningUser, owningGroups });
    return [match('aB.User'), match('', 'aB.Group'), match('', 'SALES'), match('ab.User'), match('', 'ab.Group')];
  };
  expect([matches(true), matches(undefined)]).toEqual([[true, true, true, false, false], Array(5).fill(true)]);
});

test('the deep set is made once, when it is first needed', () => {
  let made = 0;
  const sets = ownerSets(new Map(), new Map(), () => ownerSetOf([`G${++made}`]));
  expect([made, sets.deep.has(fold('G1')), sets.deep.has(fold('G1')), made]).toEqual([0, true, true, 1]);
});

test('a membership that has run out is no direct group', () => {
  const member = { name: 'u', primaryGroup: 'A', groups: ['B', 'C'], groupsUntil: { B: '2001-01-01T00:00:00Z' } };
  expect(directGroups(member)).toEqual(['A', 'C', 'Public', 'Users', 'u.Group']);
});

test('a deleted or unknown primary group gives way to the personal group', () => {
  const graph = graphOf({ Kept: {}, Gone: { deleted: true } });
  const primary = (primaryGroup) => primaryGroupOf({ name: 'u', primaryGroup, groups: [] }, graph);
  expect(['Kept', 'Gone', 'Unknown'].map(primary)).toEqual(['Kept', 'u.Group', 'u.Group']);
});

test('what is missing, disabled, deleted or past its end is not enabled', () => {
  const items = [undefined, { disabled: true }, { deleted: true }, { activeUntil: '2001-01-01T00:00:00Z' }];
  expect([...items, { activeUntil: '2099-01-01T00:00:00Z' }].map(isEnabled)).toEqual([
    false,
    false,
    false,
    false,
    true,
  ]);
});
