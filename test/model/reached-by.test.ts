import { expect, test } from 'vitest';
import { BUILT_IN_GROUPS } from '../../shared/model/groups.ts';
import { fold } from '../../shared/model/names.ts';
import { standingOf } from '../../shared/model/owner-sets.ts';
import { Policy } from '../../shared/model/policy.ts';
import { narrowActors } from '../../shared/model/reached-by.ts';
import { graphOf } from '../support/in-memory.ts';
import { anyWorld, GROUPS, sample } from '../support/worlds.ts';

test('read backwards, the graph gives the same owner sets', async () => {
  const owners = [...GROUPS.slice(1), ...BUILT_IN_GROUPS.map(({ name }) => name), 'u0.Group', 'u1.Group', 'Unknown'];
  const policy = new Policy({ a: { actions: { update: { only: ['G0'] } } } });
  for (const { groups, users, basicIncludesSubgroups } of await sample(anyWorld, 21, 400)) {
    const graph = graphOf(groups);
    const narrow = narrowActors(graph, basicIncludesSubgroups, policy);
    for (const [name, user] of Object.entries(users)) {
      const among = (set, ...more) => [...owners, `${name}.User`, ...more].filter((owner) => set.has(fold(owner)));
      const seen = ({ kind, administrator, memberOf, owners: sets }) => [
        kind,
        administrator,
        among(memberOf, 'G0'),
        ...['private', 'basic', 'deep'].map((level) => among(sets[level])),
      ];
      const whole = standingOf({ name, ...user }, graph, basicIncludesSubgroups);
      expect(seen(narrow({ name, ...user }, owners))).toEqual(seen({ kind: 'principal', ...whole }));
    }
  }
});
