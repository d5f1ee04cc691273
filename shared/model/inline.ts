import type { Secured } from './decisions.ts';
import { DEFAULT_LEVELS } from './defaults.ts';
import { sameName } from './names.ts';
import { collectionNameFault, SEGMENT_PATH } from './paths.ts';
import { NO_COLLECTION, type Policy } from './policy.ts';
import type { Level, Security } from './security.ts';

/** A record that the customer keeps, described by its security. Its parent defaults to the segment. */
export interface Inline<L = Level> {
  /** The segment that the record belongs to. Every other segment denies it. */
  owningSegment?: string;
  owningUser: string;
  owningGroups: string[];
  readers?: string[];
  /** The name of its collection. A segment that has a policy needs it. */
  collection?: string;
  browse?: L;
  update?: L;
  delete?: L;
  parent?: string | Inline<L>;
}

function withDefaults(record: Inline): Security {
  return {
    owningUser: record.owningUser,
    owningGroups: record.owningGroups,
    readers: record.readers,
    browse: record.browse ?? DEFAULT_LEVELS.browse,
    update: record.update ?? DEFAULT_LEVELS.update,
    delete: record.delete ?? DEFAULT_LEVELS.delete,
  };
}

/** The nearest stored object at or above `object`, and the inline records below it, top first. */
export function unfold(object: string | Inline): { stored: string; inline: Secured[] } {
  if (typeof object === 'string') return { stored: object, inline: [] };
  const above = unfold(object.parent ?? SEGMENT_PATH);
  above.inline.push({ collection: object.collection ?? NO_COLLECTION, security: withDefaults(object) });
  return above;
}

/** Whether a record, or one above it, names another segment than this one. With no `segment`, any name is another. */
export function liesElsewhere(object: string | Inline | undefined, segment: string | undefined): boolean {
  if (typeof object !== 'object') return false;
  const { owningSegment: named, parent } = object;
  const here = named === undefined || (segment !== undefined && sameName(named, segment));
  return !here || liesElsewhere(parent, segment);
}

/** Why the policy cannot be applied to a record of this collection. Taking the rules for every collection could allow too much. */
export function collectionFault(policy: Policy, collection: string): string | undefined {
  if (policy.empty) return undefined;
  if (collection === NO_COLLECTION)
    return 'must be given for a record and each of its parents, because the segment has a policy';
  const fault = collectionNameFault(collection)?.message;
  const meant = fault ? undefined : policy.misspeltKey(collection);
  return meant ? `is ${collection}, which differs from the policy's ${meant} by case alone` : fault;
}
