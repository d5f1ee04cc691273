import { includesName, nameSet } from './names.ts';

/** In the order of their numbers, 0 to 4. */
export const LEVELS = ['none', 'private', 'basic', 'deep', 'global'] as const;
export type Level = (typeof LEVELS)[number];

export interface Security {
  owningUser: string;
  owningGroups: string[];
  /** Groups that count for browsing it, and for no other level. Left out where there are none. */
  readers?: string[];
  browse: Level;
  update: Level;
  delete: Level;
}

export interface GroupsPatch {
  addGroups?: string[];
  removeGroups?: string[];
}

export type SecurityPatch = Partial<Security> & GroupsPatch & { addReaders?: string[]; removeReaders?: string[] };

export function ownersOf(security: Security): string[] {
  return [security.owningUser, ...security.owningGroups];
}

/** Every group and user that an object names. */
export const audienceOf = (security: Security): string[] => [...ownersOf(security), ...(security.readers ?? [])];

export const withReaders = (readers: string[] | undefined): Pick<Security, 'readers'> =>
  readers?.length ? { readers } : {};

/** Removal wins where a group is both added and removed. */
export function patchGroups(groups: readonly string[], { addGroups = [], removeGroups = [] }: GroupsPatch): string[] {
  return nameSet([...groups, ...addGroups]).filter((group) => !includesName(removeGroups, group));
}

/** The patch that leads from one list of groups to the other, and leaves any further ones alone. */
export function groupsPatchBetween(before: readonly string[], after: readonly string[]): GroupsPatch {
  return {
    addGroups: after.filter((group) => !includesName(before, group)),
    removeGroups: before.filter((group) => !includesName(after, group)),
  };
}

export function patchSecurity(security: Security, patch: SecurityPatch): Security {
  const readers = patchGroups(patch.readers ?? security.readers ?? [], {
    addGroups: patch.addReaders,
    removeGroups: patch.removeReaders,
  });
  return {
    owningUser: patch.owningUser ?? security.owningUser,
    owningGroups: patchGroups(patch.owningGroups ?? security.owningGroups, patch),
    ...withReaders(readers),
    browse: patch.browse ?? security.browse,
    update: patch.update ?? security.update,
    delete: patch.delete ?? security.delete,
  };
}
