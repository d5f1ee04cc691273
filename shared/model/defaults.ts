import { ADMINISTRATORS, USERS } from './groups.ts';
import { administratorOf, nameSet, userOf } from './names.ts';
import { patchSecurity, type Security, type SecurityPatch, withReaders } from './security.ts';

export const DEFAULT_LEVELS = { browse: 'deep', update: 'basic', delete: 'basic' } as const;

export interface Birth {
  creator: { name: string; primaryGroup: string };
  parent: Security;
  topLevel: boolean;
  /** The home that the object lies under, if any. */
  home?: Security;
  trackers: readonly Security[];
}

export function trackerGroups(trackers: readonly Security[]): string[] {
  return nameSet(trackers.flatMap((tracker) => tracker.owningGroups));
}

export function objectDefaults({ creator, parent, topLevel, home, trackers }: Birth): Security {
  const inherited = parent.owningGroups.filter((group) => !(topLevel && group === USERS));
  return {
    owningUser: home?.owningUser ?? userOf(creator.name),
    owningGroups: trackers.length ? trackerGroups(trackers) : nameSet([creator.primaryGroup, ...inherited]),
    ...withReaders(trackers.length ? [] : parent.readers),
    ...DEFAULT_LEVELS,
  };
}

/** A field that is given replaces its default. Whoever names the owning groups has named the audience, readers included. */
export function securityAtBirth(defaults: Security, given: SecurityPatch): Security {
  return patchSecurity(given.owningGroups ? { ...defaults, readers: [] } : defaults, given);
}

export function segmentDefaults(segment: string): Security {
  const owningUser = userOf(administratorOf(segment));
  return { owningUser, owningGroups: [ADMINISTRATORS, USERS], browse: 'deep', update: 'deep', delete: 'private' };
}

export function homeDefaults(principal: string): Security {
  return {
    owningUser: userOf(principal),
    owningGroups: [ADMINISTRATORS],
    browse: 'basic',
    update: 'basic',
    delete: 'none',
  };
}

export function contactDefaults(principal: string): Security {
  const owningGroups = [ADMINISTRATORS, USERS];
  return { owningUser: userOf(principal), owningGroups, browse: 'deep', update: 'private', delete: 'none' };
}
