import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parsePeople } from '../../clients/import/parse.ts';

const parse = (content, options) => parsePeople(typeof content === 'string' ? Buffer.from(content) : content, options);
const people = (content) => {
  const { entries, errors } = parse(content);
  return errors.length ? errors : entries.map(({ line, afterPassword, ...entry }) => entry);
};

const TABLE = [
  ['name', 'email', 'full name', 'primary group', 'groups'],
  ['süd-1', 'south@example.com', 'Büro “Süd” – 5 €', 'Sales', 'East, West'],
  ['desk-2', '', 'Desk; "two"', '', ''],
];
const OPENCRX = [
  ['Subject', 'Süd', 'Büro “Süd”'],
  ['Principal', 'süd', '-', 'Süd', 'Users'],
  ['User', 'süd', 'sued', 'Büro, Süd', '-', 'made;up;password', 'East,West', 'south@example.com', 'Europe/Zurich'],
];

function write(rows, { delimiter = ',', end = '\n', quoteAll = false, pad = '' } = {}) {
  const cell = (text) =>
    pad + (quoteAll || text.includes(delimiter) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text) + pad;
  return rows.map((row) => row.map(cell).join(delimiter) + end).join('');
}

const WINDOWS = { '“': 0x93, '”': 0x94, '–': 0x96, '€': 0x80 };

test('a clean table and clean openCRX lines are read field by field', () => {
  expect(people(write(TABLE))).toEqual([
    {
      kind: 'user',
      name: 'süd-1',
      email: 'south@example.com',
      fullName: 'Büro “Süd” – 5 €',
      primaryGroup: 'Sales',
      groups: 'East, West',
      findsContact: false,
    },
    { kind: 'user', name: 'desk-2', fullName: 'Desk; "two"', findsContact: false },
  ]);
  expect(people(write(OPENCRX, { delimiter: ';' }))).toEqual([
    { kind: 'subject', name: 'Süd', description: 'Büro “Süd”' },
    { kind: 'login', name: 'süd', subject: 'Süd' },
    {
      kind: 'user',
      name: 'süd',
      alias: 'sued',
      fullName: 'Büro, Süd',
      password: 'made;up;password',
      groups: 'East,West',
      email: 'south@example.com',
      timezone: 'Europe/Zurich',
      findsContact: true,
    },
  ]);
});

describe.each([
  ['a table', TABLE],
  ['openCRX lines', OPENCRX],
])('%s', (_, rows) => {
  const shout =
    rows === TABLE
      ? [rows[0].map((cell) => cell.toUpperCase().replace(' ', '_')), ...rows.slice(1)]
      : rows.map(([kind, ...rest]) => [kind.toUpperCase(), ...rest]);
  test.each(
    Object.entries({
      'a byte-order mark': `\ufeff${write(rows, { quoteAll: true })}`,
      'UTF-16': Buffer.from(`\ufeff${write(rows, { delimiter: '\t', end: '\r\n' })}`, 'utf16le'),
      'UTF-16, big-endian and without a mark': Buffer.from(write(rows), 'utf16le').swap16(),
      'Windows-1252': Buffer.from([...write(rows)].map((sign) => WINDOWS[sign] ?? sign.charCodeAt(0))),
      CRLF: write(rows, { end: '\r\n' }),
      CR: write(rows, { end: '\r' }),
      'no last line end': write(rows).trimEnd(),
      semicolons: write(rows, { delimiter: ';' }),
      tabs: write(rows, { delimiter: '\t' }),
      'stray spaces': write(rows, { pad: ' ' }),
      'no-break spaces': write(rows.map((row) => row.map((cell) => `${cell}\u00a0`))),
      'empty rows': `\n${write(rows, { end: '\n,,,,\n \n' })}`,
      'a separator after each row': write(rows, { end: ',\n' }),
      'a title': `Staff list, made up\n\n${write(rows, { delimiter: ';' })}`,
      "Excel's sep line": `sep=;\n${write(rows, { delimiter: ';' })}`,
      'a comment': `# name;email, and an open " quote\n${write(rows)}`,
      'a Markdown fence': `\`\`\`csv\n${write(rows)}\`\`\`\n`,
      'another letter case': write(shout),
    }),
  )('saved with %s gives the same people', (_, content) => {
    expect(people(content)).toEqual(people(write(rows)));
  });
});

test('columns are found by their usual spellings, in any order, and an unknown one is pointed out', () => {
  const { entries, columns } = parse(
    'Member Of;E-Mail Address;Name;Shoe size;User Name\nEast;a@example.com;Desk One;42;desk-1',
  );
  expect(entries).toMatchObject([{ name: 'desk-1', fullName: 'Desk One', email: 'a@example.com', groups: 'East' }]);
  expect(columns.map(({ field }) => field)).toEqual(['groups', 'email', 'full name', 'ignore', 'name']);
  expect(people('name,full name\nA\u00a0desk,The \t desk')).toMatchObject([{ name: 'A desk', fullName: 'The desk' }]);
  expect(people('name\ndesk-1\nuser').map(({ name }) => name)).toEqual(['desk-1', 'user']);
});

test('each bad line is reported by its number in the file', () => {
  const { errors } = parse(
    'Title\n\nname,email,notes\nok,,"two\nlines"\n\n,a@example.com,\na/b,,\nOK,,\nx,nonsense,\ny,,,extra\n',
  );
  expect(errors.sort((a, b) => a.line - b.line).map(({ line, message }) => `${line} ${message}`)).toEqual([
    '7 The name is missing.',
    '8 The name "a/b" must not contain "/".',
    '9 The user OK is on line 4 already.',
    '10 The email "nonsense" is not an email address.',
    expect.stringMatching(/^11 The line has 4 columns and the header has 3/),
  ]);
});

test.each([
  'User;desk;-;-;-;Sesame;and-the-long-rest',
  'User;desk;-;-;-;Sesame-and-more;Sesame;East;a@example.com',
  'User;desk;-;-;-;Sesame-and-more;Sesame;East;a@example.com;UTC',
  'name;password;full name\ndesk;Sesame-and-more;Sesame;',
  'name;password;email\ndesk;Sesame-and-more;Sesame',
  'User;desk;-;-;-;;Sesame;Sesame',
])('a password that shifts the columns of %j is named as the cause, and not repeated', (content) => {
  const { errors, entries } = parse(content);
  expect(entries).toEqual([]);
  expect(errors[0].message).toContain('put the password in double quotes');
  expect(JSON.stringify(errors)).not.toContain('Sesame');
});

test.each(
  [
    ['', 'is empty'],
    ['name,email\n', 'names nobody'],
    ['desk-1,a@example.com\n', 'No header row'],
    ['name,email,mail\na,a@example.com,b@example.com', 'mean the same'],
    ['name,email\na,"b\nc,d', 'double quote'],
    ['Usr;desk;-;-;-;-\nUser;other;-;-;-;-', 'must begin with'],
    ['User;desk;-', 'at least 6 fields'],
    ['name\nSÃ¼d', 'garbled'],
    ['name,email\nsome\0one,one@example.com', 'garbled'],
    [Buffer.from('name\ns\xa8\xb9d', 'latin1'), 'Name its encoding'],
    [Buffer.concat([Buffer.from('name\nSüd\n'), Buffer.from('Nörd', 'latin1')]), 'garbled'],
    [Buffer.from('PK\u0003\u0004'), 'Save the sheet as CSV'],
    [Buffer.alloc(21 * 1024 * 1024), '20 MB'],
  ].map(([content, cause]) => [cause, content]),
)('a file that cannot be read says: %s', (cause, content) => {
  expect(parse(content).errors[0].message).toContain(cause);
});

test.each([
  'name,email,password\ndesk;a@example.com;Sesame-and-more',
  'name,email,full name,password\ndesk,a@example.com,Sesame-and-more',
])('a short line in %j is an error, for its password could land in another column', (content) => {
  expect(parse(content)).toMatchObject({
    entries: [],
    errors: [{ message: expect.stringContaining('could be in any') }],
  });
});

test('what could be read in two ways is pointed out', () => {
  expect(parse('name,groups\n#desk,East').errors[0].message).toContain('begins with "#"');
  expect(parse('name,notes\na,"open\nb,\nc,shut"').notes.at(0).message).toContain('goes on to line 4');
  expect(parse('name,Password (hash)\na,0123456789abcdef')).toMatchObject({
    entries: [{ password: undefined }],
    columns: [{ field: 'name' }, { field: 'ignore' }],
  });
  expect(parse('User;a;-;-;-;made-up-password;East\nUser;b;-;-;-;made-up-password;').notes).toMatchObject([
    { line: 2 },
  ]);
  expect(people('User,Email,Department,Title\ndesk,a@example.com,x,y')).toMatchObject([{ name: 'desk' }]);
});

test('a guessed code page is pointed out, and can be named', () => {
  const bytes = Buffer.from([...Buffer.from('name\n'), 0xa3, 0xf3, 0x64, 0x9f]);
  expect(parse(Buffer.from('name\nSüd', 'latin1')).notes).toMatchObject([
    { line: 2, message: expect.stringContaining('Windows-1252') },
  ]);
  expect(parse(bytes, { encoding: 'windows-1250' })).toMatchObject({ entries: [{ name: 'Łódź' }], notes: [] });
});

test('no file makes the parser throw, or passes without a person or an error', () => {
  const piece = fc.constantFrom(
    'name',
    'password',
    'User',
    'Subject',
    'Principal',
    'constructor',
    ';',
    ',',
    '\t',
    '"',
    '\n',
    '\r',
    '-',
    '#',
    ' ',
    'é',
    '\0',
    '\ufeff',
  );
  const file = fc.oneof(
    fc.uint8Array(),
    fc.array(piece, { maxLength: 60, size: 'max' }).map((pieces) => Buffer.from(pieces.join(''))),
  );
  const property = fc.property(file, (bytes) => {
    const { entries, errors } = parse(bytes);
    return entries.length + errors.length > 0;
  });
  return fc.assert(property, { seed: 12, numRuns: 1500 });
});
