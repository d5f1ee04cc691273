import { expect, test } from 'vitest';
import { collectionFault } from '../../shared/model/inline.ts';
import { mapGroups, Policy } from '../../shared/model/policy.ts';

const collections = () => ({
  '*': { actions: { update: { only: ['A'], always: ['B'] }, comment: { needs: 'browse' } } },
  bigDeals: {
    actions: { update: { only: ['C'], always: undefined }, draft: { needs: 'create' }, sign: { only: ['a'] } },
  },
  notes: { fields: { cost: { browse: ['D'] } } },
});

test('each part of a rule that a collection leaves out comes from the rule for every collection', () => {
  const policy = new Policy(collections());
  expect(['bigDeals', 'notes', 'other', ''].map((name) => policy.rulesOf(name).actions.get('update'))).toEqual([
    { only: ['C'], always: ['B'] },
    { only: ['A'], always: ['B'] },
    { only: ['A'], always: ['B'] },
    undefined,
  ]);
});

test('a custom action exists where it says what it needs', () => {
  const policy = new Policy(collections());
  const onObjects = ['browse', 'update', 'delete', 'changeSecurity', 'comment'];
  expect(['create', 'draft', 'sign', 'constructor'].map((action) => policy.knows(action))).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect([policy.actionsOn('bigDeals'), policy.actionsOn('notes')]).toEqual([onObjects, onObjects]);
  expect([policy.baseOf('bigDeals', 'draft'), policy.baseOf('notes', 'draft')]).toEqual(['create', undefined]);
});

test('a policy knows the groups that it names, and keeps a copy of them', () => {
  const given = collections();
  const policy = new Policy(given);
  given.bigDeals.actions.update.only.push('Everyone');
  expect([policy.groups, policy.collections]).toEqual([['A', 'B', 'C', 'D'], collections()]);
});

test('each list of groups is visited with its place', () => {
  const rules = (browse) => ({ notes: { actions: null, fields: { cost: { browse } } } });
  expect(mapGroups(rules(['D']), (groups, place) => [place, ...groups])).toEqual(
    rules(['collections.notes.fields.cost.browse', 'D']),
  );
});

test('under a policy, a collection must be given, well formed, and not a key of the policy in another case', () => {
  const faults = (rules) =>
    ['bigDeals', 'other', '', '*', 'bigdeals'].map((name) => collectionFault(new Policy(rules), name));
  expect(faults({})).toEqual(Array(5).fill(undefined));
  expect(faults(collections())).toEqual([
    undefined,
    undefined,
    expect.stringContaining('because the segment has a policy'),
    expect.stringContaining('must start with a lower-case'),
    "is bigdeals, which differs from the policy's bigDeals by case alone",
  ]);
});
