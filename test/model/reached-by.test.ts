import { expect, test } from 'vitest';
import { BUILT_IN_GROUPS, GroupGraph, plainGroup } from '../../shared/model/groups.ts';
import { fold } from '../../shared/model/names.ts';
import { matchOwner, namesIn, ownerSetOf, standingOf } from '../../shared/model/owner-sets.ts';
import { NO_POLICY } from '../../shared/model/policy.ts';
import { narrowActors } from '../../shared/model/reached-by.ts';
import { anyWorld, GROUPS, sample } from '../support/worlds.ts';

test('read backwards, the graph gives the same owner sets', async () => {
  const owners = [...GROUPS, ...BUILT_IN_GROUPS.map(({ name }) => name), 'u0.Group', 'u1.Group', 'Unknown'];
  for (const { groups, users, basicIncludesSubgroups } of await sample(anyWorld, 21, 400)) {
    const graph = new GroupGraph([
      ...BUILT_IN_GROUPS,
      ...Object.entries(groups).map(([name, group]) => ({ ...plainGroup(name), ...group })),
    ]);
    const narrow = narrowActors(graph, basicIncludesSubgroups, NO_POLICY);
    for (const [name, user] of Object.entries(users)) {
      const [whole, narrowed] = [
        standingOf({ name, ...user }, graph, basicIncludesSubgroups),
        narrow({ name, ...user }, owners),
      ];
      const seen = (standing) => [
        standing.administrator,
        ...['private', 'basic', 'deep'].map((level) =>
          [...owners, `${name}.User`].filter((owner) => standing.owners[level].has(fold(owner))),
        ),
      ];
      expect(seen(narrowed)).toEqual(seen(whole));
    }
  }
});

test('an owner matches in any spelling, a user only as the user, and a group only as a group', () => {
  const set = ownerSetOf(['Straße.User', 'Süd']);
  const match = (owningUser, ...owningGroups) => matchOwner(set, { owningUser, owningGroups })?.owner;
  expect([
    match('STRASSE.user'),
    match('x.User', 'SU\u0308D'),
    match('Süd'),
    match('x.User', 'Straße.User'),
    namesIn(set),
  ]).toEqual(['Straße.User', 'Süd', undefined, undefined, ['Straße.User', 'Süd']]);
});
