import { expect, test } from 'vitest';
import { findLookAlike } from '../../shared/model/look-alikes.ts';

test.each([
  ['updateLevel', 'anything', 'update'],
  ['delete_lvl', true, 'delete'],
  ['accessLevelBrowse', 0, 'browse'],
  ['updatePermission', 1, 'update'],
  ['updatePermissions', 'NONE', 'update'],
  ['deleteRight', 1, 'delete'],
  ['browse_rights', 1, 'browse'],
  ['securityUpdate', 1, 'update'],
  ['Update', 'none', 'update'],
  ['udpate', 'private', 'update'],
  ['updte', 'private', 'update'],
  ['upddate', 'private', 'update'],
  ['updaze', 'private', 'update'],
  ['updatedLevel', 'none', 'update'],
  ['accessDeletes', 'none', 'delete'],
  ['deleteLevle', 'none', 'delete'],
  [`update${'_'.repeat(21)}level`, 'none', 'update'],
  ['owning_segment', 'B', 'owningSegment'],
  ['owningSegmnt', 'B', 'owningSegment'],
  ['parnet', {}, 'parent'],
  ['Parent', 'accounts/1', 'parent'],
])('%s with the value %j was meant as %s', (key, value, field) => {
  // A harmless value first: what is remembered of a key must not depend on it.
  expect(findLookAlike({ [key]: null })).toBeUndefined();
  for (const own of [{}, {}, { [field]: null }, { [field]: undefined }])
    expect(findLookAlike({ id: 1, ...own, [key]: value })).toEqual({ key, field });
  expect(findLookAlike({ [key]: value, [field]: 'given' })).toBeUndefined();
});

test.each([
  ['updateLevel', undefined],
  ['Update', 'yesterday'],
  ['udpate', 1],
  ['updated', 'none'],
  ['browser', 'private'],
  ['deletes', 'none'],
  ['level', 'basic'],
  ['title', 'none'],
  ['upgrade', 'basic'],
  [`update${'_'.repeat(22)}level`, 'none'],
  ['owning_segment', 7],
  ['segment', 'Retail'],
  ['parents', 'both'],
  ['parents', 2],
  ['path', 'a/b'],
])('%s with the value %j is a column of its own', (key, value) => {
  expect(findLookAlike({ [key]: value })).toBeUndefined();
});
