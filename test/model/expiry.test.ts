import { expect, test } from 'vitest';
import {
  asOfNow,
  fromMemberships,
  hasCome,
  isLater,
  membershipsOf,
  movedEnds,
  tellEnd,
  timeOf,
} from '../../shared/model/expiry.ts';

const [PAST, SOON, LATE] = ['2001', '2098', '2099'].map((year) => `${year}-01-01T00:00:00.000Z`);

test('a time has come from its very millisecond', () => {
  const at = Date.parse(SOON);
  expect([hasCome(SOON, at - 1), hasCome(SOON, at), hasCome(undefined)]).toEqual([false, true, false]);
});

test('memberships that have run out are gone, with their times', () => {
  const member = { name: 'u', groups: ['A', 'B', 'constructor'], groupsUntil: { A: PAST, B: SOON } };
  expect(asOfNow(member)).toStrictEqual({ name: 'u', groups: ['B', 'constructor'], groupsUntil: { B: SOON } });
  expect(membershipsOf(member)).toStrictEqual([['A', PAST], ['B', SOON], ['constructor']]);
  expect([timeOf({ groups: ['A'] }, 'A'), fromMemberships([['A']]).groupsUntil]).toEqual([undefined, undefined]);
});

test('an end has moved only for the account, and for memberships that were listed and still hold', () => {
  const before = {
    groups: ['Revived', 'Same', 'Ended', 'Left', 'Freed', 'Timed'],
    groupsUntil: { Revived: PAST, Same: SOON, Freed: SOON, Left: SOON },
  };
  const after = {
    activeUntil: LATE,
    groups: ['Revived', 'Same', 'Ended', 'New', 'Freed', 'Timed'],
    groupsUntil: { Revived: LATE, Same: SOON, Ended: PAST, New: SOON, Timed: SOON },
  };
  expect(movedEnds(before, after)).toEqual([
    { from: null, to: LATE },
    { group: 'Revived', from: PAST, to: LATE },
    { group: 'Freed', from: SOON, to: null },
    { group: 'Timed', from: null, to: SOON },
  ]);
  expect(movedEnds({ groups: [], activeUntil: SOON }, { groups: [] })).toEqual([{ from: SOON, to: null }]);
});

test.each([
  [{ from: SOON, to: LATE }, true, `the account ends at ${LATE}, where it was to end at ${SOON}`],
  [{ from: LATE, to: SOON }, false, `the account ends at ${SOON}, where it was to end at ${LATE}`],
  [{ group: 'A', from: SOON, to: null }, true, `the membership of A has no end, where it was to end at ${SOON}`],
  [{ group: 'A', from: null, to: SOON }, false, `the membership of A ends at ${SOON}, where it had none`],
])('whether %j gives more time is %s', (moved, later, words) => {
  expect([isLater(moved), tellEnd(moved)]).toEqual([later, words]);
});
