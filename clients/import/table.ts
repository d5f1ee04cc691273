// A table with a header row.
import { sameName } from '../../shared/model/names.ts';
import type { Column } from './column-type.ts';
import { readColumns } from './columns.ts';
import { type Field, isStatusField } from './headings.ts';
import { FileError, type ParsedFile, type ReadOptions, SHIFT_HINT, type UserLine } from './lines.ts';
import { filled, type Row } from './rows.ts';
import { standingReader } from './standing.ts';
import { holdsHex, isAddress, isFormulaError, isTypeName, realPassword } from './values.ts';

const PROPERTIES: Partial<Record<Field, keyof UserLine>> = {
  'full name': 'fullName',
  'primary group': 'primaryGroup',
};

function isTotal({ cells }: Row): boolean {
  const [label = '', ...figures] = cells.filter((cell) => cell !== undefined);
  const named =
    /^(Totals?|TOTAL|Grand [Tt]otals?|Sum|Summe|Gesamt(summe|ergebnis)?|Total g[eé]n[eé]ral)(:| \(.*\))?$/.test(label);
  return named && cells.length > 1 && !figures.some((figure) => /\p{L}/u.test(figure));
}

/** Without repeated headers, comments, rules and a closing total. */
function linesOfPeople(header: Row, rows: Row[], { notes, errors }: ParsedFile): Row[] {
  const last = rows.at(-1);
  const total = last && rows.length > 1 && isTotal(last);
  if (total) notes.push({ line: last.line, message: 'This line was taken for a total.' });
  return rows.slice(0, total ? -1 : undefined).filter(({ line, cells }) => {
    if (cells.length === header.cells.length && cells.every((cell, index) => cell === header.cells[index]))
      return false;
    if (filled(cells) > 1 && cells.every((cell) => !cell || /^:?-{2,}:?$/.test(cell))) return false;
    if (!cells[0]?.startsWith('#')) return true;
    if (filled(cells) === 1) notes.push({ line, message: 'This line was taken for a comment.' });
    else errors.push({ line, message: 'The line begins with "#" and has columns. Remove the line, or the sign.' });
    return false;
  });
}

function hasRightWidth({ line, cells }: Row, header: Row, secret: boolean, padded: boolean, file: ParsedFile): boolean {
  const width = header.cells.length;
  if (filled(cells.slice(width)) || (cells.length > width && !padded)) {
    const hint = secret
      ? SHIFT_HINT
      : 'Put a value that holds the separator, such as a list of groups, in double quotes.';
    file.errors.push({ line, message: `The line has ${cells.length} columns and the header has ${width}. ${hint}` });
    return false;
  }
  if (cells.length > header.cells.findLastIndex(Boolean)) return true;
  const short = `The line has ${cells.length} of the header's ${width} columns`;
  if (secret) {
    const message = `${short}, so the password could be in any of them. Give them all, with the header's separator.`;
    file.errors.push({ line, message });
  } else file.notes.push({ line, message: `${short}. The last ones were taken as empty.` });
  return !secret;
}

function requirePlainValues(columns: Column[], rows: Row[]): void {
  for (const { key, field, values } of columns) {
    if (field === 'password') continue;
    const typed = values.findIndex((value) => value && isTypeName(value));
    if (typed >= 0) {
      throw new FileError(
        `The column "${key}" holds a type name, which PowerShell wrote in place of a list. Export it again with Select-Object @{n='${key}';e={$_.${key} -join ';'}}.`,
        rows[typed]?.line,
        { option: 'map', key, to: ['ignore'] },
      );
    }
    const failed = isStatusField(field) ? -1 : values.findIndex((value) => value && isFormulaError(value));
    if (failed >= 0)
      throw new FileError(`The column "${key}" holds a spreadsheet's error in place of a value.`, rows[failed]?.line);
    const binary = values.findIndex((value) => value && holdsHex(value));
    if (binary >= 0)
      throw new FileError(
        `The column "${key}" holds hex digits that are not UTF-8 text. Export it again with csvde -u.`,
        rows[binary]?.line,
      );
  }
}

/** Active Directory's computers are of the class "user" too. */
const isPerson = (classes: string): boolean =>
  /user|person|account/i.test(classes) && !/computer|contact|group|serviceaccount/i.test(classes);

/** The first column for each field speaks for it, and the others have to agree. */
function disagreement(rivals: Column[][], at: number): string | undefined {
  for (const columns of rivals) {
    const [first, ...others] = columns.filter(({ values }) => values[at]);
    const value = first?.values[at] ?? '';
    const other = others.find(({ field, values }) =>
      field === 'password' ? values[at] !== value : !sameName(values[at] ?? '', value),
    );
    if (other) return `The columns "${first?.key}" and "${other.key}" mean the same, and differ on this line.`;
  }
  return undefined;
}

export function readTable([header, ...all]: Row[], options: ReadOptions, file: ParsedFile): void {
  if (!header) return;
  const rows = linesOfPeople(header, all, file);
  const columns = readColumns(header, rows, options, file);
  const used = columns.filter(({ field }) => field !== 'ignore');
  requirePlainValues(used, rows);
  file.exported = columns.some(({ exported }) => exported);
  const byField = new Map(used.map(({ field }) => [field, used.filter((column) => column.field === field)]));
  const rivals = [...byField].flatMap(([field, same]) => (same.length > 1 && !isStatusField(field) ? [same] : []));
  const passwordAt = byField.get('password')?.[0]?.index ?? -1;
  // Some programs end every row with a separator. If only some rows are too long, their columns have shifted.
  const padded = passwordAt < 0 || (rows.length > 1 && rows.every(({ cells }) => cells.length > columns.length));
  const afterPassword = columns.slice(passwordAt + 1).map(({ field }) => PROPERTIES[field] ?? field);
  const nameField = (['name', 'login', 'email'] as const).find((field) => byField.has(field)) ?? 'name';
  if (afterPassword.includes(nameField)) afterPassword.push('name');
  const passedOver = columns.filter((column) => column.passedOver);
  const standingOf = standingReader(columns, options, file);
  const others: number[] = [];

  for (const [at, row] of rows.entries()) {
    const { line } = row;
    if (!hasRightWidth(row, header, passwordAt >= 0, padded, file)) continue;
    const cell = (field: Field): string | undefined => byField.get(field)?.find(({ values }) => values[at])?.values[at];
    if (!isPerson(cell('object class') ?? 'user')) {
      others.push(line);
      continue;
    }
    const password = cell('hash function') ? undefined : realPassword(cell('password'));
    const standing = standingOf(row, at, password ? passwordAt : -1);
    if (!standing) continue;
    const name = cell(nameField) ?? cell('login') ?? '';
    if (standing.inactive) {
      const alsoKnownAs = passedOver.flatMap(({ key, values }) => (values[at] ? [{ key, name: values[at] }] : []));
      file.entries.push({ kind: 'user', line, name, ...standing, alsoKnownAs, findsContact: false, afterPassword: [] });
      continue;
    }
    // No login can be such a name, but an external principal could.
    if (options.external && columns.length > 1 && filled(row.cells) === 1 && name.includes(' ')) {
      file.errors.push({ line, message: "This line looks like a report's footer. Remove it, or fill another column." });
      continue;
    }
    const message = disagreement(rivals, at);
    if (message) {
      file.errors.push({ line, message, remedy: { option: 'map', to: ['ignore'] } });
      continue;
    }
    // The name of a guest in Entra looks like an address, and is none.
    const address = [cell('login'), name].find((each) => each && isAddress(each) && !/#EXT#/i.test(each));
    file.entries.push({
      kind: 'user',
      line,
      name,
      login: cell('login'),
      email: cell('email') ?? address,
      ...(address && !cell('email') && { emailIsName: true }),
      password,
      fullName: cell('full name') ?? ([cell('first name'), cell('last name')].filter(Boolean).join(' ') || undefined),
      primaryGroup: cell('primary group'),
      groups: cell('groups'),
      // Salesforce's reports say "(GMT+01:00) Central European Time (Europe/Berlin)".
      timezone: cell('timezone')?.replace(/^\(GMT.*\((\S+)\)$/, '$1'),
      ...(passedOver.length > 0 && {
        alsoKnownAs: passedOver.flatMap(({ key, values }) => (values[at] ? [{ key, name: values[at] }] : [])),
      }),
      findsContact: false,
      afterPassword: password ? afterPassword : [],
    });
  }
  if (others[0]) {
    const message = `Lines whose object class is not a user's were left out: ${others.length}, of which this is the first.`;
    file.notes.push({ line: others[0], message });
  }
}
