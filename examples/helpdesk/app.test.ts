import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { RealmgateClient } from 'realmgate/client';
import { startRealmgate } from 'realmgate/testing';
import { createApp } from './app.ts';
import { openDatabase } from './database.ts';

const [{ url, key, stop }, db] = await Promise.all([startRealmgate(), openDatabase()]);
const app = createApp(db, new RealmgateClient({ url, key }));

type Person = { id: string; token: string };

async function call(who: Partial<Person>, method: string, path: string, body?: object) {
  const headers = { authorization: `Bearer ${who.token}` };
  const response = await app.request(path, { method, headers, body: JSON.stringify(body) });
  return { code: response.status, ...(response.status !== 204 && (await response.json())) };
}

/** A company of made-up people, with one ticket that has a reply and an internal comment. */
async function company() {
  const lead: Person = await call({}, 'POST', '/sign-up', { name: 'Lea' });
  const add = (name: string, ...groups: string[]): Promise<Person> => call(lead, 'POST', '/people', { name, groups });
  const [billing, technical] = [await add('Bill', 'Agents', 'Billing'), await add('Tess', 'Agents', 'Technical')];
  const [customer, stranger] = [await add('Cara'), await add('Sam')];
  const { id } = await call(customer, 'POST', '/tickets', { title: 'Charged twice', team: 'Billing' });
  const ticket = `/tickets/${id}`;
  await call(billing, 'POST', `${ticket}/comments`, { body: 'Sorry!' });
  await call(billing, 'POST', `${ticket}/comments`, { body: 'Our fault.', internal: true });
  return { lead, billing, technical, customer, stranger, ticket };
}

const total = async (who: Person) => (await call(who, 'GET', '/tickets')).total;
const comments = async (who: Person) =>
  (await call(who, 'GET', '/comments')).items.map((comment: { body: string }) => comment.body);

test('a ticket is seen by its customer, its team and the leads of its company', async () => {
  const [{ customer, billing, lead, technical, stranger, ticket }, other] = [await company(), await company()];
  assert.deepEqual(await Promise.all([customer, billing, lead, technical, stranger].map(total)), [1, 1, 1, 0, 0]);
  for (const who of [stranger, other.lead, other.billing]) assert.equal((await call(who, 'GET', ticket)).code, 404);
  assert.equal((await call({}, 'GET', ticket)).code, 401);
});

test('the list is sorted, counted and paged', async () => {
  const { customer } = await company();
  for (let n = 1; n <= 20; n++) await call(customer, 'POST', '/tickets', { title: `No. ${n}`, team: 'Technical' });
  const first = await call(customer, 'GET', '/tickets');
  const second = await call(customer, 'GET', `/tickets?before=${first.items[19].id}`);
  assert.deepEqual([first.total, first.items[0].title, second.items[0].title], [21, 'No. 20', 'Charged twice']);
});

test('roles decide who closes, deletes, refunds and adds people', async () => {
  const { customer, billing, lead, ticket } = await company();
  assert.equal((await call(billing, 'PATCH', ticket, { refund: 30 })).code, 403);
  assert.equal((await call(lead, 'PATCH', ticket, { refund: 30 })).code, 200);
  assert.equal((await call(billing, 'GET', ticket)).refund, 30);
  assert.equal((await call(customer, 'GET', ticket)).refund, undefined);
  assert.equal((await call(customer, 'POST', `${ticket}/close`)).code, 403);
  assert.equal((await call(billing, 'POST', `${ticket}/close`)).status, 'closed');
  assert.equal((await call(billing, 'DELETE', ticket)).code, 403);
  assert.equal((await call(lead, 'DELETE', ticket)).code, 204);
  assert.equal((await call(billing, 'POST', '/people', { name: 'Eve', groups: ['Leads'] })).code, 403);
});

test('internal comments stay with the team, and only agents write them', async () => {
  const { customer, billing, ticket } = await company();
  assert.deepEqual([await comments(customer), await comments(billing)], [['Sorry!'], ['Our fault.', 'Sorry!']]);
  assert.equal((await call(customer, 'POST', `${ticket}/comments`, { body: 'Psst', internal: true })).code, 403);
});

test('someone with whom a ticket is shared can read it, and do no more', async () => {
  const { customer, stranger, ticket } = await company();
  const share = `${ticket}/readers/${stranger.id}`;
  await call(customer, 'PUT', share);
  await call(customer, 'POST', `${ticket}/comments`, { body: 'Thanks.' });
  assert.deepEqual([await total(stranger), await comments(stranger)], [1, ['Thanks.', 'Sorry!']]);
  assert.equal((await call(stranger, 'POST', `${ticket}/comments`, { body: 'Me too' })).code, 403);
  assert.equal((await call(stranger, 'PUT', share)).code, 403);
  await call(customer, 'DELETE', share);
  assert.deepEqual([await total(stranger), await comments(stranger)], [0, []]);
});

test('an agent who leaves a team loses its tickets with the next request', async () => {
  const { lead, billing } = await company();
  await call(lead, 'PUT', `/people/${billing.id}/groups`, ['Agents', 'Technical']);
  assert.deepEqual([await total(billing), await comments(billing)], [0, []]);
});

after(() => Promise.all([stop(), db.$client.close()]));
