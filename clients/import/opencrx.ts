// openCRX's line formats.
import { type ParsedFile, SHIFT_HINT } from './lines.ts';
import { filled, type Row } from './rows.ts';
import { realPassword } from './values.ts';

/** The fewest and the most fields of each kind of line, its first word included. */
const WIDTHS = new Map([
  ['subject', [2, 3]],
  ['principal', [2, 5]],
  ['user', [6, 9]],
]);

export const isOpenCrxLine = (cells: Row['cells']): boolean =>
  WIDTHS.has(cells[0]?.toLowerCase() ?? '') && filled(cells) > 1;

export function readOpenCrx(rows: Row[], { entries, errors, notes }: ParsedFile): void {
  for (const { line, cells, raw } of rows) {
    const [word = '', name = '', ...fields] = cells;
    const kind = word.toLowerCase();
    const [fewest = 0, most = 0] = WIDTHS.get(kind) ?? [];
    if (!most) errors.push({ line, message: 'The line must begin with Subject, Principal or User.' });
    else if (cells.length < fewest)
      errors.push({
        line,
        message: `A ${word} line has at least ${fewest} fields, and this one has ${cells.length}. Write "-" for an empty one.`,
      });
    else if (filled(cells.slice(most))) {
      const hint = kind === 'user' ? SHIFT_HINT : 'Put a value that holds the separator in double quotes.';
      errors.push({
        line,
        message: `A ${word} line has at most ${most} fields, and this one has ${cells.length}. ${hint}`,
      });
    } else if (kind === 'subject') entries.push({ kind, line, name, description: fields[0] });
    else if (kind === 'principal') {
      entries.push({ kind: 'login', line, name, subject: fields[1] });
      if (fields[2] && !/^users$/i.test(fields[2]))
        notes.push({
          line,
          message:
            'The groups of a Principal line are left out: they never make a login root. Give groups on its User line.',
        });
    } else {
      const [alias, fullName, primaryGroup, password, groups, email, timezone] = fields;
      // An empty field may be where a password begins with the separator. Only "-" says that there is none.
      const afterPassword = raw[5] !== '-' ? ['groups', 'email', 'timezone'] : [];
      entries.push({
        kind: 'user',
        line,
        name,
        alias,
        fullName,
        primaryGroup,
        password: realPassword(password),
        groups,
        email,
        timezone,
        findsContact: true,
        afterPassword,
      });
      if (password && cells.length === 7 && raw[6] === '')
        notes.push({ line, message: `The separator after the password was not taken as a part of it. ${SHIFT_HINT}` });
    }
  }
}
