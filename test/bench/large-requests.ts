// Requests that are small to send, and routes in a segment of ten times the usual size. None should cost seconds.

import { routes } from '../../shared/api/all-routes.ts';
import { routeKey } from '../../shared/api/route.ts';
import { inParallel, range } from '../support/client.ts';
import { plantGroups, treeOf } from '../support/large-graph.ts';

const segment = 'Crowded';
const [GROUPS, USERS] = [4000, 3200];

async function plant(realmgate) {
  const call = (operation, request) => realmgate.call(operation, { ...realmgate.root, segment, ...request });
  await realmgate.createSegment(segment);
  const apart = ['Left', 'Right'].map((name) => [name, []]);
  await plantGroups(realmgate.dynamodb, realmgate.environment.TABLE_NAME, segment, [...treeOf(GROUPS), ...apart]);
  await inParallel(
    range(USERS),
    (index) =>
      call('createUser', {
        body: {
          name: `u${index}`,
          login: `login${index % 4}`,
          groups: [`g${GROUPS - 1 - index}`, apart[index % 2][0]],
        },
      }),
    2,
  );
  await call('createGroup', { body: { name: 'Extra' } });
  // Half of the users reach the parent and the other half the child, so only trying them all shows that nobody gets in.
  for (const [path, id, group] of [
    ['a', '1', 'Left'],
    ['a/1/n', '1', 'Right'],
  ])
    await call('createObject', { path, body: { id, security: { owningGroups: [group] } } });
}

const marks = (count) => `a${'\u0301'.repeat(count)}${'\u0316'.repeat(count)}`;
const keys = (count, value = 0) => Object.fromEntries(range(count).map((index) => [`k${index}`, value]));
const question = { subject: { type: 'user', id: 'u0' }, action: { name: 'read' }, resource: { type: 'a', id: '1' } };
const evaluations = Array(1000).fill({});
const record = (depth) => ({
  owningUser: 'x.User',
  owningGroups: range(32).map((index) => `g${index}`),
  ...(depth && { parent: record(depth - 1) }),
});

const CASES = {
  'a user name of 160 KB of combining marks': ['login', { body: { username: marks(40_000), password: 'x' } }],
  '900 names of combining marks': ['createUser', { body: { name: 'x', groups: Array(900).fill(marks(260)) } }],
  '300,000 entries in a list of checks': ['checks', { body: { checks: Array(300_000).fill({}) } }],
  '200,000 entries in a list of groups': ['createUser', { body: { name: 'x', groups: Array(200_000).fill('/') } }],
  '80,000 unknown fields': ['createGroup', { body: keys(80_000) }],
  '60,000 references': ['createObject', { path: 'a', body: { refs: keys(60_000, 'a/1') } }],
  '50,000 large numbers': ['createObject', { path: 'a', body: { attributes: Array(50_000).fill(2 ** 53) } }],
  'AuthZEN: a default context of 8,000 members': [
    'evaluateMany',
    { body: { ...question, context: keys(8000), evaluations } },
  ],
  'AuthZEN: a default resource of 8,000 members': [
    'evaluateMany',
    {
      body: {
        ...question,
        resource: { ...question.resource, properties: { ...record(7), ...keys(8000) } },
        evaluations,
      },
    },
  ],
  'AuthZEN: a default subject of 8,000 members': [
    'evaluateMany',
    { body: { ...question, subject: { ...question.subject, ...keys(8000) }, evaluations } },
  ],
  'AuthZEN: 1,000 subjects': [
    'evaluateMany',
    {
      body: { ...question, evaluations: range(1000).map((index) => ({ subject: { type: 'user', id: `u${index}` } })) },
    },
  ],
  'AuthZEN: a subject search': ['searchSubjects', { body: { ...question, resource: { type: 'a/1/n', id: '1' } } }],
  findings: ['listFindings'],
  'who, where nobody may': ['listWho', { path: 'a/1/n/1' }],
  'who, where half may': ['listWho', { path: 'a/1', query: 'limit=1000' }],
  scope: ['getScope', { query: 'principal=u1' }],
  'a page of 1,000 users': ['listUsers', { query: 'limit=1000' }],
  'the members of a group': ['listMembers', { name: 'Extra' }],
  'a page of 1,000 contacts': ['listObjects', { path: 'contacts', query: 'limit=1000' }],
  'a page of 1,000 changes': ['listChanges', { query: 'limit=1000' }],
  'the history of an actor who did nothing': ['listChanges', { query: 'actor=nobody' }],
  'a preview of new owners': [
    'updateSecurity',
    { path: 'a/1', query: 'dryRun=true', body: { owningGroups: ['Right'] } },
  ],
  'a preview of a new membership of a group': [
    'updateGroup',
    { name: 'Extra', query: 'dryRun=true', body: { memberOf: ['Left'] } },
  ],
};

/** Milliseconds for each case, once, after the instance has loaded the segment. */
export async function measureLargeRequests(realmgate) {
  await plant(realmgate);
  const times = {};
  for (const [name, [operation, request]] of Object.entries(CASES)) {
    const event = realmgate.eventFor(operation, { ...realmgate.root, segment, ...request });
    const start = performance.now();
    const { statusCode } = await realmgate.invoke(event);
    times[name] = performance.now() - start;
    if (statusCode >= 500) throw new Error(`${routeKey(routes[operation])} answered ${statusCode} to ${name}.`);
  }
  return times;
}
