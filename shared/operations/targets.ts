import { referenceFault } from '../model/names.ts';
import { objectPathFault } from '../model/paths.ts';

const KINDS = ['objects', 'users', 'groups', 'subjects', 'logins', 'segments', 'applications'] as const;

/** What a history entry is about. `name` is a path for objects, and empty for the segment's own settings. */
export interface Target {
  kind: (typeof KINDS)[number] | 'segment';
  name: string;
}

export const SEGMENT_TARGET = 'segment';

export const targetOf = (kind: (typeof KINDS)[number], name: string): string => `${kind}/${name}`;

export function readTarget(text: string): Target | undefined {
  if (text === SEGMENT_TARGET) return { kind: 'segment', name: '' };
  const kind = KINDS.find((each) => text.startsWith(`${each}/`));
  const name = text.slice(text.indexOf('/') + 1);
  return kind && !(kind === 'objects' ? objectPathFault : referenceFault)(name) ? { kind, name } : undefined;
}
