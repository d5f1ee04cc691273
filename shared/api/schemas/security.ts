import * as z from 'zod/mini';
import { LIMITS } from '../../model/limits.ts';
import { LEVELS } from '../../model/security.ts';
import { knownName, knownNames, level } from './fields.ts';

export const levelName = z.enum(LEVELS);

export const security = z.object({
  owningUser: z.string(),
  owningGroups: z.array(z.string()),
  readers: z.optional(z.array(z.string())),
  browse: levelName,
  update: levelName,
  delete: levelName,
});

const groups = knownNames(LIMITS.owningGroups);

/** The segment has no readers, and an object has these fields and more. */
export const ownerFields = { owningUser: knownName, owningGroups: groups, browse: level, update: level, delete: level };
export const ownerPatchFields = { ...ownerFields, addGroups: groups, removeGroups: groups };
export const securityFields = { ...ownerFields, readers: z.optional(groups) };
export const securityPatchFields = { ...ownerPatchFields, readers: groups, addReaders: groups, removeReaders: groups };
