import { describe, expect, onTestFinished, test } from 'vitest';
import { build } from '../support/build-world.ts';
import { inParallel, newApplication, newSegment, pathsOf, range } from '../support/client.ts';
import { rehearse } from '../support/rehearsal.ts';
import { hasRelease, releaseBuild } from '../support/release.ts';
import { platform } from '../support/stacks.ts';
import { anyWorld, checksOf, FAR_OFF, sample, USERS } from '../support/worlds.ts';

const NARROWING = {
  'a policy': ({ admin }) => admin.ok('PUT', 'policy', { collections: { a: { actions: { create: { only: [] } } } } }),
  'an end for a user': ({ admin }) => admin.patch('users/rep', { activeUntil: FAR_OFF }),
  'an end for a membership': ({ admin }) =>
    admin.patch('users/rep', { groups: ['Sales'], groupsUntil: { Sales: FAR_OFF } }),
  'a new user with an end': (world) => world.role('temp', { activeUntil: FAR_OFF }),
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

  test("leaves a reader's index rows behind, and no list of paths trusts them", async () => {
    const stack = await rehearse(platform, { jobs: false });
    onTestFinished(stack.stop);
    const { admin, guest } = await newSegment(stack.url, { people: { guest: {} } });
    // So many that the guest's list goes by owner, and not through the collection.
    await inParallel(range(150), (index) => admin.make(`docs/a${index}`));
    for (const id of ['deleted', 'kept']) await admin.make(`docs/${id}`, { readers: ['guest.Group'] });
    await admin.at((await stack.addInstance(releaseBuild())).url).delete('objects/docs/deleted');
    expect(pathsOf(await guest.all('paths/docs?limit=5'))).toEqual(['docs/kept']);
  });

  test('answers as this release does, at the same read units, in a segment that uses nothing new', async () => {
    const stack = await rehearse(platform, { jobs: false });
    onTestFinished(stack.stop);
    const [world] = await sample(anyWorld, 21, 1);
    const { root } = await build(stack.url, world);
    const released = (await stack.addInstance(releaseBuild())).url;
    let units = 0;
    stack.intercept = async (call, pass) => {
      const answer = await pass(
        call.service === 'dynamodb' ? { ...call.input, ReturnConsumedCapacity: 'TOTAL' } : undefined,
      );
      for (const { CapacityUnits } of [answer.body.ConsumedCapacity ?? []].flat()) units += CapacityUnits;
      return answer;
    };
    async function warm(api, request) {
      await api.send(...request);
      units = 0;
      const { status, body } = await api.send(...request);
      return { status, body, units };
    }
    const requests = [
      ['POST', 'checks', { checks: checksOf(world) }],
      ...[false, true].map((explain) => ['POST', 'check', { action: 'update', object: 'a/1/n/1', explain }]),
      ...['scope', 'collections', 'objects/a/1', 'objects/a', 'objects/a/1/n'].map((path) => ['GET', path]),
    ];
    for (const api of USERS.map((name) => root.runAs(name)))
      for (const request of requests) {
        const [before, now] = [await warm(api.at(released), request), await warm(api, request)];
        expect(before.units).toBeGreaterThan(0);
        // An explanation also reads the labels of those whom it names.
        expect(now, request[1]).toMatchObject(request[2]?.explain ? { body: before.body } : before);
      }
  });
});
