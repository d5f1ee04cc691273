import { referenceFault } from '../model/names.ts';
import { objectPathFault } from '../model/paths.ts';

const KINDS = ['objects', 'users', 'groups', 'subjects', 'logins', 'segments', 'applications'] as const;

/** What a history entry is about. `name` is a path for objects, and empty for the segment's own settings and policy. */
export interface Target {
  kind: (typeof KINDS)[number] | typeof SEGMENT_TARGET | typeof POLICY_TARGET;
  name: string;
}

export const SEGMENT_TARGET = 'segment';
export const POLICY_TARGET = 'policy';

export const targetOf = (kind: (typeof KINDS)[number], name: string): string => `${kind}/${name}`;

export function readTarget(text: string): Target | undefined {
  if (text === SEGMENT_TARGET || text === POLICY_TARGET) return { kind: text, name: '' };
  const kind = KINDS.find((each) => text.startsWith(`${each}/`));
  const name = text.slice(text.indexOf('/') + 1);
  return kind && !(kind === 'objects' ? objectPathFault : referenceFault)(name) ? { kind, name } : undefined;
}
