import type { Folded } from '../../shared/model/names.ts';
import type { Login, Subject, User } from '../sdk/index.ts';
import type { Contacts } from './contacts.ts';
import type { NamedGroup } from './distinguished-names.ts';
import type { Remedy, UserLine } from './lines.ts';
import type { ImportPlan, ImportTarget } from './steps.ts';

/** What the server holds, together with what earlier steps will add. Only root knows subjects and logins. */
export interface Known extends ImportTarget {
  plan: ImportPlan;
  root: boolean;
  /** The principal who imports. */
  importer: string;
  /** Whether the file is a directory's export. */
  exported: boolean;
  subjects: Map<Folded, Pick<Subject, 'description'>>;
  logins: Map<Folded, Pick<Login, 'subject' | 'bound' | 'email'> & { planned?: true }>;
  /** The logins that have a Principal line. */
  declared: Set<Folded>;
  /** For each login, the first line that gives it a password or an email. */
  credentials: Map<Folded, UserLine>;
  users: Map<Folded, User>;
  groups: Set<Folded>;
  /** For each group that came from a distinguished name, that name. */
  origins: Map<Folded, NamedGroup>;
  groupMap: Map<string, string>;
  leftOutGroups: Set<string>;
  contacts: Contacts;
}

/** What is wrong with the line that is being planned. */
export class LineError extends Error {
  readonly remedy?: Remedy;

  constructor(message: string, remedy?: Remedy) {
    super(message);
    this.remedy = remedy;
  }
}
