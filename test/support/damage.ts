import * as fc from 'fast-check';
import { anyPolicy, anySecurity, FAR_OFF, GROUPS, someGroups, USERS } from './worlds.ts';

const anyUser = fc.constantFrom(...USERS);
const anyGroup = fc.constantFrom(...GROUPS, 'u0.Group', 'u1.Group', 'Unspecified', 'Users');
const request = (method, path, body = fc.constant(undefined)) => fc.tuple(fc.constant(method), path, body);
const under = (prefix, name) => name.map((each) => `${prefix}/${each}`);
const partly = (fields) => fc.record(fields, { requiredKeys: [] });

/** Many of these are refused, as cycles or for naming something deleted. That is part of the game. */
export const anyDamage = fc.oneof(
  request(
    'PATCH',
    under('security', fc.constantFrom('a/1', 'a/2', 'b/1', 'a/1/n/1', 'a/1/n/1/m/1', 'homes/u0')),
    anySecurity,
  ),
  request(
    'PATCH',
    under('groups', anyGroup),
    partly({ memberOf: someGroups(), final: fc.boolean(), disabled: fc.boolean() }),
  ),
  request('PATCH', under('groups', anyGroup), fc.record({ memberOf: someGroups(GROUPS) })),
  request(
    'PATCH',
    under('users', anyUser),
    partly({ groups: someGroups(), primaryGroup: anyGroup, disabled: fc.boolean(), delegate: fc.boolean() }),
  ),
  request('DELETE', fc.oneof(under('groups', anyGroup), under('users', anyUser))),
  request('POST', fc.constant('groups'), fc.record({ name: fc.constantFrom('New1', 'New2'), memberOf: someGroups() })),
  request('PATCH', fc.constant(''), partly({ security: anySecurity, basicIncludesSubgroups: fc.boolean() })),
  request(
    'POST',
    fc.constant('jobs'),
    fc.oneof(
      fc.constant({ kind: 'reset', path: 'a/1' }),
      fc.record({ kind: fc.constant('transfer'), from: anyUser, to: anyUser }),
    ),
  ),
);

/** The same, and damage to the policy, to readers and to times. */
export const anyRuledDamage = fc.oneof(
  anyDamage,
  request('PUT', fc.constant('policy'), fc.record({ collections: anyPolicy })),
  request(
    'POST',
    under('share', fc.constantFrom('a/1', 'a/2', 'a/1/n/1')),
    fc.record({ with: fc.tuple(fc.oneof(anyUser, anyGroup)), access: fc.constantFrom('read', 'edit', 'none') }),
  ),
  request('PATCH', under('security', fc.constantFrom('a/1', 'a/3', 'b/1')), fc.record({ readers: someGroups() })),
  request(
    'PATCH',
    under('users', anyUser),
    fc.oneof(
      fc.record({ activeUntil: fc.constantFrom(null, FAR_OFF) }),
      fc.constant({ groupsUntil: null }),
      fc.constantFrom(...GROUPS).map((group) => ({ addGroups: [group], groupsUntil: { [group]: FAR_OFF } })),
    ),
  ),
);
