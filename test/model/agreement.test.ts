import * as fc from 'fast-check';
import { expect, inject, test } from 'vitest';
import { may } from '../../shared/model/decisions.ts';
import { actorIn, lineageIn } from '../support/in-memory.ts';
import { naiveModel } from '../support/naive.ts';
import { anyRuledWorld, anyWorld, checksOf } from '../support/worlds.ts';

test('every decision equals that of a naive reading of the model', () => {
  const property = fc.property(fc.oneof(anyWorld, anyRuledWorld), (world) => {
    const [naive, checks] = [naiveModel(world), checksOf(world)];
    for (const name of Object.keys(world.users)) {
      const actor = actorIn(world, name);
      expect(checks.map(({ action, object }) => may(actor, action, lineageIn(world, object)))).toEqual(
        checks.map(({ action, object }) => naive.may(name, action, object)),
      );
    }
  });
  return fc.assert(property, { seed: 1, numRuns: inject('worlds') ?? 400, endOnFailure: true });
});
