import type { RealmgateClient, SegmentClient } from '../sdk/index.ts';
import type { Contact } from './contacts.ts';
import type { Remark } from './lines.ts';

interface Common {
  line: number;
  name: string;
  /** Someone who is marked inactive is disabled if they exist, and skipped if not. */
  action: 'create' | 'update' | 'keep' | 'disable' | 'skip';
}

export interface UserStep extends Common {
  kind: 'user';
  isNew: boolean;
  /** `groups` are those to add. It holds the password, so it is never shown or saved. */
  fields: { login?: string; email?: string; password?: string; primaryGroup?: string; groups?: string[] };
  /** The contact to link, or with `attributes` the one to write. */
  contact?: Contact;
  attributes?: Record<string, string | undefined>;
}

export type Step =
  | UserStep
  | (Common &
      (
        | { kind: 'subject'; description?: string }
        | { kind: 'login'; subject?: string }
        | { kind: 'group'; description?: string }
      ));

export interface ImportPlan {
  steps: Step[];
  errors: Remark[];
  notes: Remark[];
}

export interface ImportTarget {
  client: RealmgateClient;
  segment: SegmentClient;
  /** Create the groups that the file names and the segment lacks. Otherwise they are errors. */
  createGroups?: boolean;
  /** A group as the file names it, and its name here. An empty name leaves it out. */
  mapGroup?: [written: string, name: string][];
  /** The people sign in elsewhere, and get no login and no mail. */
  external?: boolean;
  onProgress?(done: number, total: number): void;
}

export const writes = ({ action }: Step): boolean => action !== 'keep' && action !== 'skip';

export const AT_ONCE = 4;
