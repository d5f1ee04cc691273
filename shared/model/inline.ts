import { DEFAULT_LEVELS } from './defaults.ts';
import { sameName } from './names.ts';
import { SEGMENT_PATH } from './paths.ts';
import type { Level, Security } from './security.ts';

/** A record that the customer keeps, described by its security. Its parent defaults to the segment. */
export interface Inline<L = Level> {
  /** The segment that the record belongs to. Every other segment denies it. */
  owningSegment?: string;
  owningUser: string;
  owningGroups: string[];
  browse?: L;
  update?: L;
  delete?: L;
  parent?: string | Inline<L>;
}

export function withDefaults(record: Inline): Security {
  return {
    owningUser: record.owningUser,
    owningGroups: record.owningGroups,
    browse: record.browse ?? DEFAULT_LEVELS.browse,
    update: record.update ?? DEFAULT_LEVELS.update,
    delete: record.delete ?? DEFAULT_LEVELS.delete,
  };
}

/** The nearest stored object at or above `object`, and the security of the inline records below it, top first. */
export function unfold(object: string | Inline): { stored: string; inline: Security[] } {
  if (typeof object === 'string') return { stored: object, inline: [] };
  const above = unfold(object.parent ?? SEGMENT_PATH);
  above.inline.push(withDefaults(object));
  return above;
}

/** Whether a record, or one above it, names another segment than this one. */
export function liesElsewhere(object: string | Inline | undefined, segment: string): boolean {
  if (typeof object !== 'object') return false;
  const { owningSegment = segment } = object;
  return !sameName(owningSegment, segment) || liesElsewhere(object.parent, segment);
}
