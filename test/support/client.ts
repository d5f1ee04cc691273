import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PASSWORD } from './rehearsal.ts';

export const fresh = (stem) => `${stem}-${randomBytes(4).toString('hex')}`;
export const pathsOf = (items) => items.map((item) => item.path);
export const namesOf = (items) => items.map((item) => item.name);

/** Tokens are ended by the second. */
export const nextSecond = () => sleep(1005 - (Date.now() % 1000));

/** A time that lies after all that has happened and before all that follows. */
export async function moment() {
  await sleep(15);
  const now = new Date().toISOString();
  await sleep(15);
  return now;
}

export async function until(condition, what) {
  for (let tries = 0; tries < 3000; tries++) {
    const value = await condition();
    if (value) return value;
    await sleep(50);
  }
  throw new Error(`Waited in vain for ${what}`);
}

export async function inParallel(items, work, width = 6) {
  const [results, queue] = [[], [...items].entries()];
  await Promise.all(
    Array.from({ length: width }, async () => {
      for (const [index, item] of queue) results[index] = await work(item, index);
    }),
  );
  return results;
}

export const range = (length) => Array.from({ length }, (_, index) => index);

/** Plain HTTP, on purpose not the SDK. A path that starts with "/" is under /v1, and any other under the segment. */
export class Api {
  constructor(url, { segment, headers = {}, ...facts } = {}) {
    Object.assign(this, facts, { url, segment, headers });
  }

  at = (url) => this.#copy({}, url);
  in = (segment) => this.#copy({ segment });
  with = (headers) => this.#copy({ headers: { ...this.headers, ...headers } });
  as = (role) => this.with({ 'x-role': encodeURIComponent(role) });
  runAs = (name) => this.with({ 'x-run-as': encodeURIComponent(name) });

  #copy(changes, url = this.url) {
    const { segment, headers, name, user, tokens } = this;
    return new Api(url, { segment, headers, name, user, tokens, ...changes });
  }

  async send(method, path, body) {
    const full = path.startsWith('/') ? path : `/segments/${this.segment}${path && path[0] !== '?' ? '/' : ''}${path}`;
    const payload = typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body);
    const response = await fetch(`${this.url}/v1${full}`, {
      method,
      headers: { 'content-type': 'application/json', ...this.headers },
      body: payload,
    });
    const text = await response.text();
    return { status: response.status, headers: response.headers, text, body: text ? JSON.parse(text) : undefined };
  }

  /** "204", or "404 not_found". */
  async outcome(method, path, body) {
    const answer = await this.send(method, path, body);
    return answer.status < 300 ? `${answer.status}` : `${answer.status} ${answer.body.code}`;
  }

  async ok(method, path, body) {
    const answer = await this.send(method, path, body);
    if (answer.status >= 300)
      throw new Error(`${method} ${path} answered ${answer.status} ${answer.text.slice(0, 400)}`);
    return answer.body;
  }

  get = (path) => this.ok('GET', path);
  post = (path, body = {}) => this.ok('POST', path, body);
  patch = (path, body) => this.ok('PATCH', path, body);
  delete = (path) => this.ok('DELETE', path);
  may = async (action, object, principal) => (await this.post('check', { action, object, principal })).allowed;

  /** Creates the object at a path. */
  make(path, security, fields = {}) {
    const cut = path.lastIndexOf('/');
    const collection = path.slice(0, cut).split('/').map(encodeURIComponent).join('/');
    return this.post(`objects/${collection}?force=true`, { id: path.slice(cut + 1), security, ...fields });
  }

  async pages(path) {
    const pages = [await this.get(path)];
    while (pages.at(-1).cursor)
      pages.push(await this.get(`${path}${path.includes('?') ? '&' : '?'}cursor=${pages.at(-1).cursor}`));
    return pages;
  }

  all = async (path) => (await this.pages(path)).flatMap((page) => page.items);
  lastChange = async (target, base = 'changes') =>
    (await this.get(`${base}?limit=1&target=${encodeURIComponent(target)}`)).items[0];

  finish({ id }) {
    return until(async () => {
      const job = await this.get(`jobs/${id}`);
      return job.status !== 'running' && job;
    }, `job ${id}`);
  }

  run = async (job) => this.finish(await this.post('jobs', job));
}

export async function signIn(url, username, password = PASSWORD) {
  const tokens = await new Api(url).post('/auth/login', { username, password });
  return new Api(url, { name: username, tokens, headers: { authorization: `Bearer ${tokens.accessToken}` } });
}

export async function newLogin(root, stem, fields = {}) {
  const { name } = await root.post('/logins', { name: fresh(stem), password: PASSWORD, ...fields });
  return signIn(root.url, name);
}

export async function tokenFor(url, client_id, client_secret) {
  const body = new URLSearchParams({ grant_type: 'client_credentials', client_id, client_secret });
  const response = await fetch(`${url}/v1/auth/token`, { method: 'POST', body });
  return { status: response.status, ...(await response.json()) };
}

export async function newApplication(root, access, segments = 'all') {
  const { name } = await root.post('/applications', { name: fresh('app'), access, segments });
  const { id, key } = await root.post(`/applications/${name}/keys`);
  const { access_token } = await tokenFor(root.url, name, key);
  return Object.assign(new Api(root.url, { name, headers: { authorization: `Bearer ${access_token}` } }), { id, key });
}

/** A new segment. Its people are roles of one login, which spares the pool; `person` has a login of its own. */
export async function newSegment(url, { groups = {}, people = {}, ...settings } = {}) {
  const name = fresh('Seg');
  const root = (await signIn(url, 'admin-Root')).in(name);
  await root.post('/segments', { name, administrator: { password: PASSWORD }, ...settings });
  const admin = (await signIn(url, `admin-${name}`)).in(name);
  let crew;
  const world = {
    name,
    root,
    admin,
    async role(principal, fields = {}) {
      crew ??= newLogin(root, 'crew');
      const login = await crew;
      const user = await admin.post('users', { name: principal, login: login.name, ...fields });
      return Object.assign(login.in(name).as(principal), { name: principal, user });
    },
    async person(stem, fields = {}) {
      const login = await newLogin(root, stem);
      return Object.assign(login.in(name), { user: await admin.post('users', { name: login.name, ...fields }) });
    },
  };
  for (const [group, spec] of Object.entries(groups))
    await admin.post('groups', { name: group, ...(Array.isArray(spec) ? { memberOf: spec } : spec) });
  for (const [principal, fields] of Object.entries(people)) world[principal] = await world.role(principal, fields);
  return world;
}
