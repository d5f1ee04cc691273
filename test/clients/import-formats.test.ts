import { describe, expect, test } from 'vitest';
import { readPeople } from '../../clients/import/parse.ts';
import { parse, people, told } from './import-reading.ts';
import { archive, workbook } from './import-workbooks.ts';

const PORTER = 'porter / gate@example.org / Gate House';

test.each([
  ['JSON', '[\n  {\n    "name": "a",\n    "email": "a@example.org"\n  }\n]'],
  ['JSON', '{"name":"a"}\n{"name":"b"}'],
  ['XML', '<?xml version="1.0"?>\n<users/>'],
  ['HTML', '<html><table>'],
  ['LDIF', 'version: 1\n\ndn: uid=a,dc=x\nuid: a'],
  ['vCard', 'BEGIN:VCARD\nFN:a'],
  ['PowerShell prints', '\nName  Enabled\n----  -------\na     True\n'],
  ['PDF', '%PDF-1.7'],
  ['.xls', Buffer.from('d0cf11e0a1b11ae1', 'hex')],
  ['gzip', Buffer.from('1f8b0800', 'hex')],
  ['.ods', archive({ 'content.xml': '<a/>' })],
  ['damaged', workbook({ A: [['name'], ['a']] }).subarray(0, 100)],
])('the refusal of another format says %s', async (format, content) => {
  expect(told(await readPeople(Buffer.from(content)))).toContain(format);
});

describe('a code page', () => {
  const withName = (bytes) => Buffer.concat([Buffer.from('name,full name\na,'), bytes]);
  test.each([
    ['shift_jis', '8ef39574', '受付'],
    ['shift_jis', '936391ba', '田村'],
    ['shift_jis', '83658358836783', undefined],
    ['shift_jis', '938c', '東'],
    ['gbk', 'b2d6bfe2', '仓库'],
    ['euc-kr', 'bec8b3bb', '안내'],
    ['windows-1251', 'd1eaebe0e4', 'Склад'],
    ['windows-1250', 'a3f3649f', 'Łódź'],
    ['windows-1250', '53ed6e20f8e16475', 'Sín řádu'],
    ['macintosh', '429f726f', 'Büro'],
  ])('%s with the bytes %s is refused until it is named', (encoding, hex, text) => {
    const bytes = withName(Buffer.from(hex, 'hex'));
    expect(parse(bytes)).toMatchObject({ entries: [], errors: [{ line: 2, remedy: { option: 'encoding' } }] });
    expect(parse(bytes, { encoding }).entries[0]?.fullName).toBe(text);
  });

  test.each([
    'Recepção',
    'Größe',
    'Élève à Noël',
    'Señalización',
    'Jääkenttä',
    'Þórður',
    'Søndergård',
    "L'Haÿ",
    'Nº 1 · 20 m²',
    '«Été»',
  ])('that is Western gives %s', (text) => {
    expect(people(withName(Buffer.from(text, 'latin1')))).toEqual([`a / ${text}`]);
  });
});

describe('a workbook', () => {
  const read = async (sheets, options) => told(await readPeople(workbook(sheets), options));
  const staff = [
    ['Staff, made up'],
    [],
    ['User name', 'Email', 'Display name', 'Enabled', 'Note'],
    ['porter', 'gate@example.org', 'Gate House', true, 'two\nlines'],
    [1007, '', '', false],
  ];

  test('is read like CSV, with the numbers of its rows', async () => {
    expect(await read({ Notes: [['Nothing here']], Staff: staff })).toEqual([PORTER, '1007 out']);
    expect((await readPeople(workbook({ Staff: staff }))).entries.map(({ line }) => line)).toEqual([4, 5]);
  });

  test("may hold openCRX's lines, or CSV that was not split", async () => {
    expect(await read({ A: [['# made up'], ['User', 'porter', '', 'Gate House']] })).toEqual(['porter / Gate House']);
    expect(await read({ A: [['name;locked'], ['porter;yes']] })).toEqual(['porter out']);
  });

  test('with people on two sheets is asked about', async () => {
    const sheets = { Leavers: [['name'], ['old']], Staff: staff };
    expect(await read(sheets)).toContain('"Leavers", "Staff"');
    expect(await read(sheets, { sheet: 'staff' })).toEqual([PORTER, '1007 out']);
    expect(await read(sheets, { sheet: 'Stuff' })).toContain('no sheet "Stuff"');
  });

  test('never has an error or a merged cell taken for an empty status', async () => {
    expect(
      await read({
        A: [
          ['name', 'locked'],
          ['a', { error: '#REF!' }],
        ],
      }),
    ).toContain('"#REF!"');
    expect(await read({ A: '<sheetData/><mergeCells><mergeCell ref="B2:B3"/></mergeCells>' })).toContain(
      'B2:B3 are merged',
    );
  });

  test('that unpacks to more than the limit is refused, whatever sizes it declares', async () => {
    const size = 21 * 1024 * 1024;
    const bytes = workbook({ Staff: staff }, { 'xl/padding.xml': ' '.repeat(size) });
    const declared = Buffer.from(Uint32Array.of(size).buffer);
    for (let at = bytes.indexOf(declared); at >= 0; at = bytes.indexOf(declared)) bytes.writeUInt32LE(10, at);
    expect(told(await readPeople(bytes))).toContain('20 MB once it is unpacked');
  });

  test('with a cell far out is refused before the gap is filled', async () => {
    expect(await read({ A: '<sheetData><row r="2000"><c r="XFD2000"><v>1</v></c></row></sheetData>' })).toContain(
      'too many cells',
    );
  });
});
