import { expect, test } from 'vitest';
import { browsingOwners, decide, isBarred, may, mayChooseSecurity } from '../../shared/model/decisions.ts';
import { namesIn } from '../../shared/model/owner-sets.ts';
import { levelsIn, stepsFor } from '../../shared/model/steps.ts';
import { actorIn, firm, lineageIn, secured } from '../support/in-memory.ts';

const open = secured({ browse: 'global', update: 'global', delete: 'global' });
const collections = {
  deals: {
    actions: {
      update: { only: ['Sales'] },
      changeSecurity: { only: ['West'], always: ['Finance'] },
      approve: { needs: 'update' },
      // Without `needs` it declares nothing.
      sign: { always: ['Sales'] },
    },
  },
  secrets: { actions: { browse: { only: ['Sales'], always: ['Finance'] } } },
};
const world = firm({ security: open, collections, objects: { 'deals/1': open, 'notes/1': open } });
const as = (name) => actorIn(world, name);
const verdict = (name, action, path) => decide(as(name), action, lineageIn(world, path));
const EVERYONE = ['root', 'manager', 'app', 'gone', 'adm', 'ana', 'boss', 'fin'];

test('root passes every check, and nobody and an application none, even at level global', () => {
  expect(['root', 'gone', 'app', 'manager'].map((name) => verdict(name, 'delete', 'notes/1'))).toEqual([
    { allowed: true, by: 'root' },
    ...Array(3).fill({ allowed: false, by: 'nobody' }),
  ]);
  expect(verdict('gone', 'browse', 'notes/2')).toEqual({ allowed: false, by: 'nobody' });
  expect(decide({ ...as('adm'), kind: 'nobody' }, 'changeSecurity', lineageIn(world, 'notes/1')).allowed).toBe(false);
});

test('an administrator, and an application that manages, may change security whatever the policy says', () => {
  expect(['adm', 'manager', 'app'].map((name) => verdict(name, 'changeSecurity', 'deals/1'))).toEqual([
    { allowed: true, by: 'administrator' },
    { allowed: true, by: 'administrator' },
    { allowed: false, by: 'nobody' },
  ]);
});

test.each(['root', 'adm', 'ana'])('what is missing or undeclared is denied to %s', (name) => {
  const missing = { allowed: false, by: 'missing' };
  expect([verdict(name, 'changeSecurity', 'notes/2'), verdict(name, 'create', '')]).toEqual([missing, missing]);
  for (const [action, path] of [
    ['approve', 'notes/1'],
    ['sign', 'deals/1'],
    ['constructor', 'deals/1'],
  ])
    expect(verdict(name, action, path)).toEqual({ allowed: false, by: 'undeclared' });
});

test('a record with no collection, or under one with none, is denied only where there is a policy', () => {
  const [segment, placed] = lineageIn(world, 'notes/1');
  const unplaced = { collection: '', security: open };
  const answers = (actor) =>
    [[unplaced], [unplaced, placed], [placed]].map((rest) => may(actor, 'browse', [segment, ...rest]));
  expect([answers(as('root')), answers(actorIn(firm(), 'root'))]).toEqual([
    [false, false, true],
    [true, true, true],
  ]);
});

test('everyone may browse the segment, and no rule of the policy applies to it', () => {
  const shut = firm({ collections: { '*': { actions: { browse: { only: [] }, update: { only: [] } } } } });
  const [actor, lineage] = [actorIn(shut, 'ana'), lineageIn(shut, '')];
  expect([decide(actor, 'browse', lineage), may(actor, 'update', lineage)]).toEqual([
    { allowed: true, by: 'segment' },
    true,
  ]);
});

test('a level that is not known admits nobody, and an object that is yet to be made has no owner', () => {
  const own = secured({ owningUser: 'ana.User', update: 'Global' });
  const odd = firm({ objects: { 'notes/1': own } });
  expect(may(actorIn(odd, 'ana'), 'update', lineageIn(odd, 'notes/1'))).toBe(false);
  expect(lineageIn(odd, 'notes').at(-1).security).toEqual({
    owningUser: '',
    owningGroups: [],
    browse: 'none',
    update: 'none',
    delete: 'none',
  });
});

test('the steps of an action that the collection does not declare refuse everyone', () => {
  for (const action of ['sign', 'unknown']) expect(levelsIn(stepsFor(as('boss'), 'deals', action))).toBeUndefined();
});

test("the owners that a list looks for follow the parent's browse level and the policy", () => {
  const owners = (name, browse, collection = 'notes') => {
    const found = browsingOwners(as(name), secured({ browse }), collection);
    return found === 'all' ? found : namesIn(found).filter((owner) => /User$|Sales|West/.test(owner));
  };
  expect(['none', 'private', 'basic', 'deep', 'global', 'constructor'].map((level) => owners('boss', level))).toEqual([
    [],
    ['boss.User'],
    ['Sales', 'boss.User'],
    ['Sales', 'West', 'boss.User'],
    'all',
    [],
  ]);
  expect([owners('root', 'none'), owners('fin', 'none', 'secrets')]).toEqual(['all', 'all']);
  expect([owners('gone', 'global'), owners('manager', 'global'), owners('adm', 'global', 'secrets')]).toEqual([
    [],
    [],
    [],
  ]);
});

test('an action is barred where it is undeclared, or where `only` leaves the principal out', () => {
  const barred = (action, collection) => EVERYONE.filter((name) => isBarred(as(name), action, collection));
  expect(barred('approve', 'notes')).toEqual(EVERYONE);
  expect(barred('approve', 'deals')).toEqual(['adm', 'fin']);
  expect(barred('changeSecurity', 'deals')).toEqual(['boss']);
  expect(barred('update', 'notes')).toEqual([]);
});

test('where `changeSecurity.only` is set, it says who may choose the security of a new object', () => {
  const choosers = (collection, where = world) =>
    EVERYONE.filter((name) => mayChooseSecurity(actorIn(where, name), collection));
  expect([choosers('deals'), choosers('notes')]).toEqual([['root', 'adm', 'ana', 'fin'], EVERYONE]);
  const closed = firm({ collections: { deals: { actions: { changeSecurity: { only: [] } } } } });
  expect(choosers('deals', closed)).toEqual(['root', 'adm']);
});

test('a list of groups that is left out names no group, even to someone who is in all', () => {
  const closed = firm({
    collections: { deals: { actions: { changeSecurity: { only: [] } } } },
    objects: { 'deals/1': secured() },
  });
  const actor = { ...actorIn(closed, 'ana'), memberOf: { get: (owner) => ({ owner, how: 'direct' }) } };
  expect([mayChooseSecurity(actor, 'deals'), may(actor, 'browse', lineageIn(closed, 'deals/1'))]).toEqual([
    false,
    false,
  ]);
});
