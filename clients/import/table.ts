// CSV with a header row.
import { FileError, type ParsedFile, SHIFT_HINT } from './lines.ts';
import { filled, type Row } from './rows.ts';

const SPELLINGS = {
  principal: ['user', 'username', 'userid', 'uid', 'principal', 'principalname', 'accountname', 'samaccountname'],
  name: ['name'],
  login: ['login', 'loginname', 'loginid', 'logon', 'logonname'],
  email: ['email', 'mail', 'emailaddress', 'mailaddress', 'workemail'],
  password: ['password', 'initialpassword', 'pwd', 'passwd'],
  fullName: ['fullname', 'displayname', 'realname', 'contact', 'contactname', 'contactfullname'],
  firstName: ['firstname', 'givenname', 'forename'],
  lastName: ['lastname', 'surname', 'familyname'],
  primaryGroup: ['primarygroup', 'maingroup', 'defaultgroup', 'primary'],
  groups: [
    'groups',
    'group',
    'memberof',
    'memberships',
    'othergroups',
    'additionalgroups',
    'secondarygroups',
    'groupnames',
  ],
  timezone: ['timezone', 'tz'],
};

type Column = keyof typeof SPELLINGS;

function columnOf(heading: string | undefined): Column | undefined {
  const plain = heading?.toLowerCase().replace(/\((optional|required)\)|[^\p{L}\p{N}]/gu, '') ?? '';
  return (Object.keys(SPELLINGS) as Column[]).find((column) => SPELLINGS[column].includes(plain));
}

/** How many columns a line names, if it can be the header. */
export function headerScore(cells: Row['cells']): number {
  const columns = cells.map(columnOf).filter((column) => column !== undefined);
  const namesSomeone = columns.some((column) => ['principal', 'name', 'login'].includes(column));
  return namesSomeone ? columns.length : 0;
}

function readHeader({ line, cells }: Row, { notes }: ParsedFile): (Column | undefined)[] {
  let columns = cells.map(columnOf);
  // Beside a user name, "name" is the person's.
  if (columns.includes('principal')) columns = columns.map((column) => (column === 'name' ? 'fullName' : column));
  for (const [index, column] of columns.entries()) {
    const first = columns.indexOf(column);
    if (column && first < index)
      throw new FileError(
        `The columns "${cells[first]}" and "${cells[index]}" mean the same. Remove or rename one.`,
        line,
      );
    if (!column && cells[index])
      notes.push({ line, message: `The column "${cells[index]}" is not known and was left out.` });
  }
  return columns;
}

export function readTable([header, ...rows]: Row[], file: ParsedFile): void {
  if (!header) return;
  const columns = readHeader(header, file);
  const passwordAt = columns.indexOf('password');
  // Some programs end every row with a separator. If only some rows are too long, their columns have shifted.
  const padded = passwordAt < 0 || (rows.length > 1 && rows.every(({ cells }) => cells.length > columns.length));
  const unnamed = new Set<number>();

  for (const { line, cells } of rows) {
    if (cells.length === header.cells.length && cells.every((cell, index) => cell === header.cells[index])) continue;
    if (cells[0]?.startsWith('#')) {
      if (filled(cells) === 1) file.notes.push({ line, message: 'This line was taken for a comment.' });
      else
        file.errors.push({ line, message: 'The line begins with "#" and has columns. Remove the line, or the sign.' });
      continue;
    }
    if (filled(cells.slice(columns.length)) || (cells.length > columns.length && !padded)) {
      const hint =
        passwordAt < 0
          ? 'Put a value that holds the separator, such as a list of groups, in double quotes.'
          : SHIFT_HINT;
      file.errors.push({
        line,
        message: `The line has ${cells.length} columns and the header has ${columns.length}. ${hint}`,
      });
      continue;
    }
    if (cells.length < header.cells.findLastIndex(Boolean) + 1) {
      if (passwordAt >= 0) {
        const message = `The line has ${cells.length} of the header's ${columns.length} columns, so the password could be in any of them. Give them all, with the header's separator.`;
        file.errors.push({ line, message });
        continue;
      }
      file.notes.push({
        line,
        message: `The line has ${cells.length} of the header's ${columns.length} columns. The last ones were taken as empty.`,
      });
    }
    for (const [index, cell] of cells.entries()) {
      if (!cell || header.cells[index] || unnamed.has(index)) continue;
      unnamed.add(index);
      file.notes.push({ line, message: `Column ${index + 1} has no heading and was left out.` });
    }
    const cell = (column: Column): string | undefined => cells[columns.indexOf(column)];
    const after = passwordAt >= 0 && cell('password') ? columns.slice(passwordAt + 1) : [];
    file.entries.push({
      kind: 'user',
      line,
      name: cell('principal') ?? cell('name') ?? cell('login') ?? '',
      login: cell('login'),
      email: cell('email'),
      password: cell('password'),
      fullName: cell('fullName') ?? ([cell('firstName'), cell('lastName')].filter(Boolean).join(' ') || undefined),
      primaryGroup: cell('primaryGroup'),
      groups: cell('groups'),
      timezone: cell('timezone'),
      findsContact: false,
      afterPassword: after.flatMap((column) => (column === 'principal' ? 'name' : (column ?? []))),
    });
  }
}
