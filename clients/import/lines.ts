/** Something to tell about a line of the file. Line 0 stands for the file as a whole. It never holds a password. */
export interface Remark {
  line: number;
  message: string;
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
  password?: string;
  fullName?: string;
  alias?: string;
  timezone?: string;
  primaryGroup?: string;
  /** As written, for a group's name may hold the sign that otherwise separates groups. */
  groups?: string;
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
}

/** Makes the whole file unusable. */
export class FileError extends Error {
  readonly line: number;

  constructor(message: string, line = 0) {
    super(message);
    this.line = line;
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
