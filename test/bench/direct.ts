// A check in the caller's own process: beside a bare read of its keys, and beside Cerbos.
import assert from 'node:assert/strict';
import { race } from './timing.ts';
import { above, checks } from './workload.ts';

const argumentsOf = ({ user, object }) => ['browse', `docs/${object.id}`, { principal: user.name }];

export async function measureDirect(realmgate, cerbos) {
  const { runs, ...units } = await realmgate.unitsOf('direct', [checks[0], ...checks].map(argumentsOf));
  const table = realmgate.environment.TABLE_NAME;
  const questions = checks.map((question, index) => ({
    ...question,
    keys: runs[index].inputs[0].RequestItems[table].Keys,
  }));
  const read = async (Keys) =>
    (await realmgate.dynamodb.batchGetItem({ RequestItems: { [table]: { Keys, ConsistentRead: true } } })).Responses[
      table
    ];

  /** Cerbos keeps no data. Its caller reads the user and the object, and has the groups' nesting in memory. */
  async function cerbosAfterRead({ keys }) {
    const items = await read(keys.filter(({ pk }) => !pk.S.startsWith('segment/')));
    const [user, { security }] = ['user/', 'object/'].map((kind) =>
      JSON.parse(items.find(({ pk }) => pk.S.startsWith(kind)).data.S),
    );
    return cerbos.check({
      user: { name: user.name, reach: [...new Set(user.groups.flatMap(above))] },
      object: { owner: security.owningUser.slice(0, -'.User'.length), groups: security.owningGroups },
    });
  }

  const direct = (question) => realmgate.direct.may(...argumentsOf(question));
  const verify = (answer, { allowed }, name) =>
    name === 'floor' ? assert.equal(answer.length, 3) : assert.equal(answer, allowed, name);
  return {
    units,
    beside: await race(questions, { direct, floor: ({ keys }) => read(keys) }, verify),
    against: await race(questions, { direct, cerbosAfterRead, cerbosAlone: cerbos.check }, verify),
  };
}
