import { expect, test } from 'vitest';
import { readRecord } from '../../clients/sdk/records.ts';
import { unfold } from '../../shared/model/inline.ts';

const row = { owningUser: 'a.User', owningGroups: ['A'] };
const under = (count) => (count ? { ...row, parent: under(count - 1) } : row);

test("a record keeps its security and its parents', and loses its other columns", () => {
  const record = {
    ...row,
    owningSegment: 'S',
    readers: ['B'],
    collection: 'c',
    browse: 'none',
    update: 'deep',
    delete: 'global',
  };
  expect(readRecord({ ...record, id: 1, parent: { ...row, id: 2, parent: 'a/1' } })).toEqual({
    ...record,
    parent: { ...row, parent: 'a/1' },
  });
});

test('NULL is the default level and no groups, a method admits nobody, and namesakes are passed over', () => {
  const given = { ...row, owningGroups: null, update: null, delete() {}, readers: 12, collection: { id: 1 } };
  expect(readRecord(given)).toEqual({ ...row, owningGroups: [], delete: 'none' });
});

test('a record unfolds into the stored object above it and the records below that, with default levels', () => {
  const security = { ...row, browse: 'deep', update: 'basic', delete: 'basic' };
  expect(unfold({ ...row, collection: 'n', parent: { ...row, parent: 'a/1' } })).toEqual({
    stored: 'a/1',
    inline: [
      { collection: '', security },
      { collection: 'n', security },
    ],
  });
});

test.each([
  ['', 'A record is needed as the record, and not empty text.'],
  [[row], 'A record is needed as the record, and not a list.'],
  [{ ...row, parent: undefined }, 'A record is needed as the parent, and not undefined.'],
  [{ owningGroups: [] }, 'The owningUser of a record must be a name, and not undefined.'],
  [{ owningUser: 'a.User' }, 'The owningGroups of a record must be a list of names.'],
  [{ ...row, owningGroups: ['A', 1] }, 'The owningGroups of a record must be a list of names.'],
  [{ ...row, owningSegment: null }, 'owningSegment is null.'],
  [{ ...row, updateLevel: 'none' }, 'The record has "updateLevel" and no "update".'],
])('what is no record is refused (%#)', (given, message) => {
  expect(() => readRecord(given)).toThrow(message);
});

test('a record has at most 100 ancestors', () => {
  expect(readRecord(under(100))).toEqual(under(100));
  expect(() => readRecord(under(101))).toThrow('go on too far');
});
