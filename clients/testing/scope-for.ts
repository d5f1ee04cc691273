import { scopeOf } from '../../shared/operations/scope.ts';
import { Scope } from '../sdk/index.ts';
import { buildSegment, type TestSegment } from './test-segment.ts';

export type { TestSegment, TestUser } from './test-segment.ts';

/** Checks the whole segment once, for any number of scopes. */
export function scopesIn(setup: TestSegment): (principal: string) => Scope {
  const { segment, find } = buildSegment(setup);
  return (principal) => {
    const { actor, user } = find(principal);
    return new Scope(scopeOf({ segment, policy: actor.policy }, { actor, user }));
  };
}

/** The scope that the service would give this principal in such a segment. It needs no server. */
export const scopeFor = (setup: TestSegment, principal: string): Scope => scopesIn(setup)(principal);
