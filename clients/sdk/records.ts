import type { Inline } from '../../shared/model/inline.ts';
import { isPlainObject } from '../../shared/model/json.ts';
import { findLookAlike } from '../../shared/model/look-alikes.ts';
import type { Level } from '../../shared/model/security.ts';
import { invalid, kindOf, textIfGiven } from './arguments.ts';

/** Far more than any tree has. It ends a chain of parents that leads back to itself. */
const MOST_ANCESTORS = 100;

/** NULL stands for the default. A model object may have a method of this name, which JSON would drop. */
const levelOf = (value: unknown): Level | undefined =>
  typeof value === 'function' ? 'none' : ((value ?? undefined) as Level | undefined);

export const isNames = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((name) => typeof name === 'string');

/** The security fields of a row, and of its parents, without its other columns. A path stays as it is. */
export function readRecord(row: unknown, what = 'record', depth = 0): string | Inline {
  if (typeof row === 'string' && row) return row;
  // A row that was not found must not be taken for the segment, which everyone may browse.
  if (!isPlainObject(row)) throw invalid(`A record is needed as the ${what}, and not ${kindOf(row)}.`);
  if (depth > MOST_ANCESTORS) throw invalid('The parents of a record lead back to it, or go on too far.');
  const { owningUser } = row;
  const owningGroups = row.owningGroups === null ? [] : row.owningGroups;
  if (typeof owningUser !== 'string')
    throw invalid(`The owningUser of a ${what} must be a name, and not ${kindOf(owningUser)}.`);
  // A driver hands over an array of a type that it does not know as text, and each letter would count as a group.
  if (!isNames(owningGroups)) throw invalid(`The owningGroups of a ${what} must be a list of names.`);
  const lookAlike = findLookAlike(row);
  if (lookAlike)
    throw invalid(`The ${what} has "${lookAlike.key}" and no "${lookAlike.field}". Give it under that name.`);
  return {
    owningSegment: textIfGiven(row, 'owningSegment'),
    owningUser,
    owningGroups,
    // Under these two names a row may have columns that mean something else.
    readers: isNames(row.readers) ? row.readers : undefined,
    collection: typeof row.collection === 'string' ? row.collection : undefined,
    browse: levelOf(row.browse),
    update: levelOf(row.update),
    delete: levelOf(row.delete),
    parent: 'parent' in row ? readRecord(row.parent, 'parent', depth + 1) : undefined,
  };
}
