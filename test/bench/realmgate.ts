// The built handlers, called in this process as Lambda would call them.
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { RealmgateDirect } from '../../dist/direct.js';
import { DataFolder } from '../../infra/local/data-folder.ts';
import { startDeploymentServices } from '../../infra/local/deployment.ts';
import { startEmulators } from '../../infra/local/emulators.ts';
import { LocalFunction } from '../../infra/local/functions.ts';
import { connectionTo, ensurePool, ensureTable } from '../../infra/local/resources.ts';
import { environmentFor, functionSpec, ISSUER } from '../../infra/local/services.ts';
import { gatewayRoutes, routes } from '../../shared/api/all-routes.ts';
import { routeKey } from '../../shared/api/route.ts';
import { inParallel, range } from '../support/client.ts';
import { startProxy } from '../support/proxy.ts';
import { PASSWORD } from '../support/rehearsal.ts';
import { median } from './timing.ts';
import { groups, objects, securityOf, users } from './workload.ts';

export const SEGMENT = 'Bench';
const LOGINS = 4;
const FUNCTION_OF = new Map(gatewayRoutes().map((route) => [`${route.method} ${route.path}`, route.function]));

const pick = ({ endpoint, region, credentials }) => ({ endpoint, region, credentials });

function eventFor(operation, { token, role, body, path, name, query = '', segment = SEGMENT }) {
  const headers = {
    authorization: `Bearer ${token}`,
    'content-type': 'application/json',
    ...(role && { 'x-role': role }),
  };
  return {
    routeKey: routeKey(routes[operation]),
    rawQueryString: query,
    pathParameters: { segment, path, name },
    headers,
    requestContext: {},
    body: JSON.stringify(body),
  };
}

function bodyOf({ statusCode, body }) {
  if (statusCode >= 300) throw new Error(`Realmgate answered ${statusCode}: ${body}`);
  return body && JSON.parse(body);
}

/** DynamoDB charges a transaction two units for each kilobyte of each item. */
const writeUnits = (actions) =>
  actions.reduce(
    (sum, { Put }) =>
      sum +
      2 *
        Math.ceil(
          Buffer.byteLength(
            Object.entries(Put?.Item ?? { key: { S: '' } })
              .map(([name, { S, N }]) => name + (S ?? N))
              .join(''),
          ) / 1024,
        ),
    0,
  );

export async function startRealmgate(defer) {
  const emulators = startEmulators({ issuer: ISSUER }, () => {});
  defer(emulators.stop);
  const [endpoints, { id }] = [await emulators.ready, new DataFolder().state];
  const environment = environmentFor(endpoints, id, await ensurePool(connectionTo(endpoints.cognito, id), 'bench'));
  const connection = connectionTo(endpoints.dynamodb, id);
  await ensureTable(connection, environment.TABLE_NAME);
  const deployment = await startDeploymentServices(PASSWORD);
  await deployment.deploy(functionSpec('bootstrap', environment)).finally(deployment.stop);
  Object.assign(process.env, environment);

  const handlers = {};
  for (const name of ['auth', 'directory', 'objects', 'access', 'recovery'])
    handlers[name] = (await import(pathToFileURL(functionSpec(name, {}).file))).handler;
  const invoke = (event) => handlers[FUNCTION_OF.get(event.routeKey)](event, {});
  const call = async (operation, request) => bodyOf(await invoke(eventFor(operation, request)));

  // Units are counted on other instances, behind a proxy, so that counting adds nothing to what is timed.
  let [seen, delay, inFlight, waves] = [[], 0, 0, 0];
  const proxy = await startProxy(endpoints, async ({ service, input }, pass) => {
    if (service !== 'dynamodb') return pass();
    if (inFlight++ === 0) waves++;
    if (delay) await sleep(delay);
    const answer = await pass({ ...input, ReturnConsumedCapacity: 'TOTAL' });
    inFlight--;
    const reported = [answer.body.ConsumedCapacity ?? []].flat().reduce((sum, each) => sum + each.CapacityUnits, 0);
    // DynamoDB charges for a key or query that finds nothing, whatever DynamoDB Local reports.
    const least = Object.values(input.RequestItems ?? {})[0]?.Keys.length ?? 1;
    seen.push({
      input,
      read: input.TransactItems ? 0 : Math.max(reported, least),
      written: writeUnits(input.TransactItems ?? []),
    });
    return answer;
  });
  defer(proxy.stop);
  const metered = Object.fromEntries(
    ['objects', 'access'].map((name) => [
      name,
      new LocalFunction(functionSpec(name, { ...environment, AWS_ENDPOINT_URL_DYNAMODB: proxy.url })),
    ]),
  );
  defer(() => Promise.all(Object.values(metered).map((each) => each.stop())));
  const meteredDirect = new RealmgateDirect({
    table: environment.TABLE_NAME,
    ...pick(connectionTo(proxy.url, id)),
  }).segment(SEGMENT);

  /** `added` delays each call, in milliseconds. The operation "direct" is a direct check. */
  async function meter(operation, request, added = 0) {
    [seen, delay, waves] = [[], added, 0];
    const event = operation !== 'direct' && eventFor(operation, request);
    const answer = event
      ? bodyOf(await metered[FUNCTION_OF.get(event.routeKey)].invoke(event))
      : await meteredDirect.may(...request);
    const total = (key) => seen.reduce((sum, each) => sum + each[key], 0);
    return { answer, waves, inputs: seen.map(({ input }) => input), read: total('read'), written: total('written') };
  }

  /** Medians, with the first request as a warm-up. */
  async function unitsOf(operation, requests) {
    await meter(operation, requests[0]);
    const runs = [];
    for (const request of requests.slice(1)) runs.push(await meter(operation, request));
    const middle = (of) => median(runs.map(of));
    return {
      runs,
      read: middle((run) => run.read),
      written: middle((run) => run.written),
      roundTrips: middle((run) => run.inputs.length),
    };
  }

  const dynamodb = new DynamoDB(connection);
  /** The reads of a metered run with no handler around them: its keys together, and then its queries together. */
  async function replay({ inputs }) {
    await Promise.all(inputs.filter((input) => input.RequestItems).map((input) => dynamodb.batchGetItem(input)));
    await Promise.all(inputs.filter((input) => !input.RequestItems).map((input) => dynamodb.query(input)));
  }

  const signIn = async (username) => (await call('login', { body: { username, password: PASSWORD } })).accessToken;
  const token = await signIn('admin-Root');
  const tokens = [];
  for (const index of range(LOGINS)) {
    await call('createLogin', { token, body: { name: `login${index}`, password: PASSWORD } });
    tokens.push(await signIn(`login${index}`));
  }
  const loginOf = (user) => Number(user.name.slice(1)) % LOGINS;
  const createSegment = (name, security) =>
    call('createSegment', { token, body: { name, security, administrator: { password: PASSWORD } } });

  return {
    call,
    invoke,
    meter,
    direct: new RealmgateDirect({ table: environment.TABLE_NAME, ...pick(connection) }).segment(SEGMENT),
    unitsOf,
    eventFor,
    createSegment,
    environment,
    root: { token },
    dynamodb,
    replay,
    as: (user) => ({ token: tokens[loginOf(user)], role: user.name }),
    async load() {
      await createSegment(SEGMENT, { browse: 'basic' });
      for (const body of groups) await call('createGroup', { token, body });
      await inParallel(
        users,
        (user) =>
          call('createUser', { token, body: { name: user.name, groups: user.groups, login: `login${loginOf(user)}` } }),
        2,
      );
      await inParallel(
        objects,
        (object) =>
          call('createObject', {
            token,
            path: 'docs',
            body: {
              id: object.id,
              attributes: { name: `Made-up document ${object.id}` },
              security: securityOf(object),
            },
          }),
        3,
      );
    },
    /** Twenty collections, among them the one that is measured. It changes no answer. */
    setPolicy() {
      const rules = (index) => ({
        actions: {
          browse: { only: ['Users'], always: ['Administrators'] },
          update: { only: ['Users'] },
          approve: { needs: 'update', only: [`g${index}`] },
        },
        fields: { margin: { browse: [`g${index}`] } },
      });
      const collections = Object.fromEntries(
        range(20).map((index) => [index ? `other${index}` : 'docs', rules(index)]),
      );
      return call('putPolicy', { token, body: { collections } });
    },
    /** Through the store, a dozen to a transaction and without history entries, which no page reads. */
    async grow(more) {
      const [{ Reader }, { Transaction, newUid }, store] = await Promise.all(
        ['reader', 'transaction', 'objects'].map((name) => import(`../../shared/store/${name}.ts`)),
      );
      const reader = new Reader();
      const model = await store.getObject(reader, SEGMENT, `docs/${objects[0].id}`);
      await inParallel(
        range(Math.ceil(more.length / 12)),
        async (chunk) => {
          const tx = new Transaction(new Reader());
          await Promise.all(
            more.slice(12 * chunk, 12 * chunk + 12).map((object) =>
              store.putObject(tx, SEGMENT, {
                ...model,
                uid: newUid(),
                path: `docs/${object.id}`,
                security: securityOf(object),
              }),
            ),
          );
          await tx.commit();
        },
        2,
      );
    },
  };
}
