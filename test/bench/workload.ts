import { range } from '../support/client.ts';
import { treeOf } from '../support/large-graph.ts';
import { seeded } from '../support/seeded.ts';

const pick = seeded(2027);
const distinctGroups = (count) => {
  const names = new Set();
  while (names.size < count) names.add(`g${pick(1000)}`);
  return [...names];
};

/** A tenth of the groups have a second parent, always an earlier group, so there is no cycle. */
export const groups = treeOf(1000).map(([name, memberOf], index) => ({
  name,
  memberOf: [...new Set([...memberOf, ...(index % 10 === 9 ? [`g${pick(index)}`] : [])])],
}));
export const users = range(5000).map((index) => ({ name: `u${index}`, groups: distinctGroups(1 + pick(3)) }));

const allObjects = range(50_000).map((index) => ({
  id: `${pick(2 ** 31)
    .toString(36)
    .padStart(6, '0')}-${index}`,
  owner: `u${pick(5000)}`,
  groups: distinctGroups(2),
}));
export const [objects, moreObjects] = [allObjects.slice(0, 5000), allObjects.slice(5000)];

export const securityOf = ({ owner, groups: owningGroups }) => ({
  owningUser: `${owner}.User`,
  owningGroups,
  browse: 'basic',
  update: 'basic',
  delete: 'basic',
});

export const above = (name) => [name, ...groups[Number(name.slice(1))].memberOf.flatMap(above)];
for (const user of users) user.reach = [...new Set(user.groups.flatMap(above))];

/** The answers that every engine has to give. */
export const allows = (user, object) =>
  object.owner === user.name || object.groups.some((group) => user.reach.includes(group));
export const visibleTo = (user, among = objects) =>
  among
    .filter((object) => allows(user, object))
    .map(({ id }) => id)
    .sort();

function question(user, allowed) {
  for (;;) {
    const object = objects[pick(objects.length)];
    if (allows(user, object) === allowed) return { user, object, allowed };
  }
}

/** Every other check is allowed. */
export const checks = range(2000).map((index) => question(users[pick(users.length)], index % 2 === 0));
export const batches = range(40)
  .map(() => users[pick(users.length)])
  .map((user) => range(100).map((index) => question(user, index % 2 === 0)));
/** Users who see more than a full page. */
export const readers = users
  .slice(0, 400)
  .filter((user) => visibleTo(user).length > 100)
  .slice(0, 40);
