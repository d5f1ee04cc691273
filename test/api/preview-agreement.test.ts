import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { build } from '../support/build-world.ts';
import { anyDamage } from '../support/damage.ts';
import { shared } from '../support/stacks.ts';
import { anyWorld, sample, USERS } from '../support/worlds.ts';

const regrouping = anyDamage.filter(([, path]) => /^(groups|users)/.test(path));
const runs = await sample(fc.tuple(anyWorld, fc.array(regrouping, { minLength: 20, maxLength: 20 })), 8, 4);

test.each(runs.map((run, index) => [index, ...run]))(
  'in random world %i, a preview names just the owners that the change then gives and takes',
  async (_, world, changes) => {
    const { admin } = await build(shared.url, world);
    const scopes = () => Promise.all(USERS.map((principal) => admin.get(`scope?principal=${principal}`)));
    const onlyOf = (a, b) =>
      a.flatMap((scope, index) => {
        const owners = ['basic', 'deep'].flatMap((level) =>
          scope[level].filter((name) => !b[index][level].includes(name)),
        );
        return owners.length ? { principal: scope.principal, owners: [...new Set(owners)].sort() } : [];
      });
    const named = (effects) =>
      USERS.flatMap((name) => effects.filter(({ principal, owners }) => owners && principal === name));
    let effects = 0;
    for (const [method, path, body] of changes) {
      const [before, preview] = [await scopes(), await admin.send(method, `${path}?dryRun=true`, body)];
      if (preview.status >= 400) continue;
      await admin.ok(method, path, body);
      const [after, { gained, lost }] = [await scopes(), preview.body.impact];
      expect([named(gained), named(lost)]).toEqual([onlyOf(after, before), onlyOf(before, after)]);
      effects += gained.length + lost.length;
    }
    expect(effects).toBeGreaterThan(0);
  },
);
