// One tenant and its naive twin. A change is repeated until it is acknowledged, and only then enters the twin.
import assert from 'node:assert/strict';
import { build, runOut } from '../support/build-world.ts';
import { moment, pathsOf, until } from '../support/client.ts';
import { naiveModel } from '../support/naive.ts';
import { actionsIn, checksOf, collectionsOf, GROUPS, parentOf, USERS } from '../support/worlds.ts';

const collectionOf = (path) => path.slice(0, path.lastIndexOf('/'));
/** Sent as a merge patch, so what is left out has to be removed by name. */
const userPatch = ({ activeUntil, groupsUntil, ...user }) => ({
  disabled: false,
  ...user,
  activeUntil: activeUntil ?? null,
});

export class Tenant {
  /** `run` has the instances, the weather, the direct client, and the worlds to draw new values from. */
  static async create(run, pick) {
    const world = structuredClone(run.worlds[pick(run.worlds.length)]);
    const { root, name } = await build(run.urls[0], world);
    run.weather.exposed.add(name.toLowerCase());
    return Object.assign(new Tenant(), { run, pick, world, root, name });
  }

  one = (list) => list[this.pick(list.length)];
  get other() {
    return structuredClone(this.one(this.run.worlds));
  }

  /** `already` is the status with which a repeat says that an earlier try went through. */
  async send(method, path, body, { runAs, already } = {}) {
    for (let tries = 0; tries < 50; tries++) {
      const api = this.root.at(this.one(this.run.urls));
      const answer = await (runAs ? api.runAs(runAs) : api).send(method, path, body);
      if (answer.status < 300 || (tries && answer.status === already)) return answer.body;
      if (![429, 503].includes(answer.status))
        throw Object.assign(new Error(`${method} ${path}: ${answer.text}`), { status: answer.status });
    }
    throw new Error(`${method} ${path} never went through`);
  }

  async all(path, options) {
    const items = [];
    for (let page; !page || page.cursor; items.push(...page.items))
      page = await this.send('GET', `${path}${page ? `&cursor=${page.cursor}` : ''}`, undefined, options);
    return items;
  }

  /** Waits for all of its jobs, and resumes one that was killed too often. */
  async settle(job) {
    await this.run.weather.jobsOf(this.name);
    if (job && (await this.send('GET', `jobs/${job.id}`)).status !== 'done')
      await this.settle(await this.send('POST', `jobs/${job.id}/resume`, {}));
  }

  expect(actual, expected, what) {
    assert.deepEqual(
      actual,
      expected,
      `${this.name}, ${what}: ${JSON.stringify(actual)} departs from ${JSON.stringify(expected)}`,
    );
  }

  question() {
    return { ...this.one(checksOf(this.world)), principal: this.one(USERS) };
  }

  may = ({ principal, action, object }) => naiveModel(this.world).may(principal, action, object);

  async check() {
    const question = this.question();
    this.expect((await this.send('POST', 'check', question)).allowed, this.may(question), JSON.stringify(question));
  }

  async directCheck() {
    const { action, object, principal } = this.question();
    const allowed = await this.run.direct.segment(this.name).may(action, object, { principal });
    this.expect(allowed, this.may({ action, object, principal }), `direct ${principal} ${action} ${object}`);
  }

  async who() {
    const { action, object } = this.question();
    const named = (await this.all(`who/${object}?action=${action}`)).map(({ principal }) => principal);
    const expected = USERS.filter((principal) => this.may({ principal, action, object }));
    this.expect(
      named.filter((name) => USERS.includes(name)),
      expected,
      `who ${action} ${object}`,
    );
  }

  async list() {
    const [collection, principal] = [this.one(collectionsOf(this.world)), this.one(USERS)];
    const action = this.one(actionsIn(this.world, collection));
    const allowed = Object.keys(this.world.objects)
      .filter((object) => collectionOf(object) === collection && this.may({ principal, action, object }))
      .sort();
    const query = `${collection}?action=${action}&limit=${1 + this.pick(5)}`;
    // Running as an administrator gives no power over security, and a list of objects is asked for in that way.
    if (
      this.pick(2) ||
      !['browse', 'update', 'delete'].includes(action) ||
      !this.may({ principal, action: 'browse', object: parentOf(`${collection}/x`) })
    )
      return this.expect(
        pathsOf(await this.all(`paths/${query}&principal=${principal}`)),
        allowed,
        `paths/${query} of ${principal}`,
      );
    const browsable = allowed.filter((object) => this.may({ principal, action: 'browse', object }));
    this.expect(
      pathsOf(await this.all(`objects/${query}`, { runAs: principal })),
      browsable,
      `objects/${query} of ${principal}`,
    );
  }

  async secure(path = this.one(Object.keys(this.world.objects))) {
    const security = this.other.objects[path];
    await this.send('PATCH', `security/${path}?force=true`, security);
    this.world.objects[path] = security;
  }

  async secureRecursively() {
    const top = this.one(Object.keys(this.world.objects));
    const { readers, ...security } = this.other.objects[top];
    await this.settle(await this.send('PATCH', `security/${top}?force=true&recursive=true`, security));
    for (const [path, object] of Object.entries(this.world.objects))
      if (`${path}/`.startsWith(`${top}/`)) Object.assign(object, security);
  }

  /** Creates an object, or deletes it with all under it. `b/1` stays, so that there is always something to ask about. */
  async createOrDelete() {
    const { objects } = this.other;
    const path = this.one(
      Object.keys(objects).filter((each) => each !== 'b/1' && (!parentOf(each) || this.world.objects[parentOf(each)])),
    );
    this.checkpoint = undefined;
    if (!this.world.objects[path]) {
      const body = { id: path.split('/').at(-1), security: objects[path] };
      await this.send('POST', `objects/${collectionOf(path)}?force=true`, body, { already: 409 });
      this.world.objects[path] = objects[path];
    } else if (this.pick(3) === 0) {
      await this.send('DELETE', `objects/${path}`, undefined, { already: 404 });
      for (const each of Object.keys(this.world.objects))
        if (`${each}/`.startsWith(`${path}/`)) delete this.world.objects[each];
    } else await this.secure(path);
  }

  async regroup(name = this.one(GROUPS)) {
    const group = this.other.groups[name];
    await this.send('PATCH', `groups/${name}`, group);
    this.world.groups[name] = group;
  }

  async changeUser(name = this.one(USERS)) {
    const user = {
      ...this.other.users[name],
      activeUntil: undefined,
      groupsUntil: undefined,
      disabled: this.pick(8) === 0,
    };
    await this.send('PATCH', `users/${name}`, { ...userPatch(user), groupsUntil: null });
    this.world.users[name] = user;
  }

  /** Writes that meet in the segment's header and in the history. */
  changeSeveralAtOnce() {
    return Promise.all([this.regroup('G5'), this.regroup('G6'), this.changeUser(), this.secure(), this.changePolicy()]);
  }

  async changePolicy() {
    const { collections } = this.other;
    await this.send('PUT', 'policy', { collections });
    this.world.collections = collections;
  }

  expire() {
    const name = this.one(USERS);
    const user = this.world.users[name];
    const group = user.groups.find((each) => each !== user.primaryGroup && each !== `${name}.Group`);
    return runOut(async (soon) => {
      const end = group ? { groupsUntil: { [group]: soon } } : { activeUntil: soon };
      await this.send('PATCH', `users/${name}`, { addGroups: group && [group], ...end });
      Object.assign(user, end, { groupsUntil: { ...user.groupsUntil, ...end.groupsUntil } });
    });
  }

  async markOrRestore() {
    if (!this.checkpoint) {
      this.checkpoint = { to: await moment(), world: structuredClone(this.world) };
      return;
    }
    await this.settle(await this.send('POST', 'jobs', { kind: 'restore', to: this.checkpoint.to }));
    [this.world, this.checkpoint] = [this.checkpoint.world, undefined];
    this.run.done.restores++;
  }

  async erase() {
    await this.send('PATCH', '', { disabled: true });
    await until(async () => {
      await this.settle();
      return this.send('DELETE', '').then(
        () => false,
        (error) => error.status === 404 || Promise.reject(error),
      );
    }, 'the erasure');
  }

  /** No acknowledged write is lost. */
  async readBack() {
    await this.settle();
    const sets = (record) =>
      JSON.parse(JSON.stringify(record, (_, value) => (Array.isArray(value) ? value.toSorted() : value)));
    const has = async (path, expected) =>
      assert.partialDeepStrictEqual(
        sets(await this.send('GET', path)),
        sets(expected),
        `${this.name} has lost a write to ${path}`,
      );
    for (const [path, { readers, ...security }] of Object.entries(this.world.objects))
      await has(`security/${path}`, { ...security, readers: readers.length ? readers : undefined });
    for (const [name, group] of Object.entries(this.world.groups)) await has(`groups/${name}`, group);
    await has('policy', { collections: this.world.collections });
    for (const principal of USERS) {
      const [scope, naive, checks] = [
        await this.send('GET', `scope?version=2&principal=${principal}`),
        naiveModel(this.world),
        checksOf(this.world),
      ];
      for (const level of ['basic', 'deep'])
        this.expect(scope[level], naive.owners(principal, level), `the ${level} set of ${principal}`);
      const { results } = await this.send('POST', 'checks', { principal, checks });
      this.expect(
        results.map(({ allowed }) => allowed),
        checks.map((check) => this.may({ ...check, principal })),
        `the checks of ${principal}`,
      );
    }
  }
}
