import type { Field } from './headings.ts';
import type { Verdict } from './status.ts';

export const MOST_FILE_BYTES = 20 * 1024 * 1024;

/** What the user says about a file. In each list, a later pair overrides an earlier one. */
export interface ReadOptions {
  encoding?: string;
  sheet?: string;
  /** A column's heading, or its number as in "#3", and what it is. */
  map?: [column: string, field: Field][];
  mapStatus?: [value: string, verdict: Verdict][];
  /** The people sign in elsewhere. */
  external?: boolean;
}

/** The option that mends an error. The command line and the console each say it in their own words. */
export type Remedy =
  | { option: 'encoding' | 'sheet' | 'external' }
  | { option: 'map'; key?: string; to: Field[] }
  | { option: 'map-group' | 'map-status'; key: string };

/** Something to tell about a line of the file. Line 0 stands for the file as a whole. It never holds a password. */
export interface Remark {
  line: number;
  message: string;
  remedy?: Remedy;
}

export interface SubjectLine {
  kind: 'subject';
  line: number;
  name: string;
  description?: string;
}

export interface LoginLine {
  kind: 'login';
  line: number;
  name: string;
  subject?: string;
}

export interface UserLine {
  kind: 'user';
  line: number;
  name: string;
  login?: string;
  email?: string;
  /** The file gives no address, and the name is one. */
  emailIsName?: true;
  password?: string;
  fullName?: string;
  alias?: string;
  timezone?: string;
  primaryGroup?: string;
  /** As written, for a group's name may hold the sign that otherwise separates groups. */
  groups?: string;
  /** The column and the value that mark the person as inactive. Such a line has no field but the name. */
  inactive?: string;
  /** What the line holds in columns that could have been taken for the name. */
  alsoKnownAs?: { key: string; name: string }[];
  /** Whether to look for an existing contact, as openCRX does. */
  findsContact: boolean;
  /** Fields that follow the password, and may be a part of it that a separator has split off. They are never repeated. */
  afterPassword: string[];
}

export type Entry = SubjectLine | LoginLine | UserLine;

export interface ParsedFile {
  entries: Entry[];
  /** Any one of these stops the import. */
  errors: Remark[];
  /** What was assumed or left out. */
  notes: Remark[];
  /** What each column of a table was read as. */
  columns: { column: string; field: Field; inDoubt?: true }[];
  /** The sheets of a workbook that hold people. */
  sheets?: string[];
  /** Its headings are those of a directory's export. */
  exported?: boolean;
}

/** Makes the whole file unusable. */
export class FileError extends Error {
  readonly line: number;
  readonly remedy?: Remedy;

  constructor(message: string, line = 0, remedy?: Remedy) {
    super(message);
    this.line = line;
    this.remedy = remedy;
  }
}

export const SHIFT_HINT =
  'If the password holds the sign that separates the columns, such as a semicolon, put the password in double quotes.';

/** What to say of a field that is wrong, without giving away what may be a piece of a password. */
export function complaint(
  user: UserLine,
  field: keyof UserLine,
  label: string,
  value: string,
  message: string,
): string {
  if (field === 'password' || user.afterPassword.includes(field)) return `The ${label} ${message}. ${SHIFT_HINT}`;
  return `The ${label} ${JSON.stringify(value.slice(0, 140))} ${message}.`;
}
