import { describe, expect, onTestFinished, test } from 'vitest';
import { newApplication, newSegment } from '../support/client.ts';
import { rehearse } from '../support/rehearsal.ts';
import { hasRelease, releaseBuild } from '../support/release.ts';
import { platform } from '../support/stacks.ts';

const NARROWING = {
  'an external principal': ({ admin }) => admin.post('users', { name: 'idp|1', external: true }),
  'the erasure of a person': ({ admin }) => admin.post('users/rep/erase'),
  async 'the erasure of a segment'({ root }) {
    await root.patch('', { disabled: true });
    await root.delete('');
  },
};

describe.skipIf(!hasRelease)('the first release', () => {
  test.each(Object.entries(NARROWING))(
    'serves a table of this release until %s, and then refuses it, warm or cold',
    async (_, use) => {
      const stack = await rehearse(platform, { jobs: false });
      onTestFinished(stack.stop);
      const world = await newSegment(stack.url, {
        groups: { Sales: { label: 'Sales team' } },
        people: { rep: { label: 'A rep' } },
      });
      const [other, app] = [await newSegment(stack.url), await newApplication(world.root, 'manage')];
      const question = ['POST', 'check', { action: 'create', object: 'a' }];
      const warm = (await stack.addInstance(releaseBuild())).url;
      expect([
        await world.root.at(warm).outcome(...question),
        await app
          .in(world.name)
          .at(warm)
          .outcome(...question),
      ]).toEqual(['200', '401 unauthenticated']);

      await use(world);
      const cold = (await stack.addInstance(releaseBuild())).url;
      expect([await world.root.at(warm).outcome(...question), await other.admin.at(cold).outcome(...question)]).toEqual(
        Array(2).fill('503 unavailable'),
      );
    },
  );
});
