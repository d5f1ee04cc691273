import { expect, test } from 'vitest';
import { hiddenFields, lockedFieldIn, lockedFields, patchAround, withoutFields } from '../../shared/model/fields.ts';
import { actorIn, firm } from '../support/in-memory.ts';

const collections = {
  '*': { fields: { margin: { browse: ['Finance'] } } },
  deals: { fields: { stage: { update: ['Sales'] }, margin: { update: ['Sales'] }, cost: { browse: [] }, free: {} } },
};
const as = (name) => actorIn(firm({ collections }), name);

test.each([
  ['root', [], []],
  ['fin', ['cost'], ['cost', 'margin', 'stage']],
  ['ana', ['cost', 'margin'], ['cost', 'margin']],
  ['adm', ['cost', 'margin'], ['cost', 'margin', 'stage']],
  ['manager', ['cost', 'margin'], ['cost', 'margin', 'stage']],
  ['gone', ['cost', 'margin'], ['cost', 'margin', 'stage']],
])('%s cannot see %j, and cannot write %j', (name, hidden, locked) => {
  expect([hiddenFields(as(name), 'deals'), lockedFields(as(name), 'deals')]).toEqual([hidden, locked]);
});

test('fields are taken from an object only', () => {
  const without = (attributes) => withoutFields(attributes, ['0', 'b']);
  expect([{ a: 1, b: 2 }, ['x'], 'text', null].map(without)).toEqual([{ a: 1 }, ['x'], 'text', null]);
});

const held = { cost: 5, stage: { name: 'won', at: 1 }, title: 'T' };

test.each([
  ['an open field', held, { title: 'U' }, undefined],
  ['no patch', held, undefined, undefined],
  ['null, which spares locked fields', held, null, undefined],
  ['a locked field', held, { stage: { at: 2 } }, 'stage'],
  ['the removal of a locked field', held, { stage: null }, 'stage'],
  ['a locked field as it is', held, { stage: { at: 1, name: 'won' } }, undefined],
  ['a part of a locked field as it is', held, { stage: { at: 1 } }, undefined],
  ['a locked field that holds null, as it is', { stage: { at: null } }, { stage: { at: null } }, undefined],
  ['the removal of a locked field that is not there', {}, { stage: null }, undefined],
  ['a hidden field as it is', held, { cost: 5 }, 'cost'],
  ['the removal of a hidden field that is not there', {}, { cost: null }, 'cost'],
  ['a locked field of a new object', undefined, { stage: null }, 'stage'],
  ['a list in place of all fields', held, [], 'cost'],
  ['the list that is there', [1], [1], undefined],
  ['a list for a new object', undefined, [1], undefined],
])('what a patch with %s writes is known', (_, current, patch, field) => {
  expect(lockedFieldIn(as('fin'), 'deals', current, patch)).toBe(field);
});

test('a patch goes around locked fields, and so does null', () => {
  const patched = (patch) => patchAround(['cost', 'margin', 'constructor'], held, patch);
  expect(patched({ cost: 6, margin: 1, stage: null })).toEqual({ cost: 5, title: 'T' });
  expect(Object.entries(patched(null))).toEqual([['cost', 5]]);
});
