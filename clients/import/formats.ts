// Files that are no table, so that a refusal can say what they are.
import { FileError } from './lines.ts';

const AS_CSV = 'Export the people as CSV or .xlsx.';

const BY_FIRST_BYTES: [RegExp, string][] = [
  [
    /^\xd0\xcf\cQ\xe0/,
    'an old Excel workbook (.xls), or one with a password. Save the sheet as CSV, or as .xlsx with no password.',
  ],
  [/^PK\cC\cD/, 'a workbook or a ZIP archive, not text. Save the sheet as CSV.'],
  [/^.\x8b/, 'a gzip archive. Unpack it first.'],
  [/^(7z\xbc\xaf|Rar!\cZ)/, 'a 7-Zip or RAR archive. Unpack it first.'],
  [/^%PDF-/, `a PDF. ${AS_CSV}`],
  [/^SQLite format 3/, `an SQLite database. ${AS_CSV}`],
  [/^(\x89PNG|\xff\xd8\xff)/, `a picture. ${AS_CSV}`],
];

const BY_TEXT: [RegExp, string][] = [
  [/^(\{\s*["}]|\[\s*[{[\]]|\[\s*"[^"\n]*"\s*[,\]])/, 'JSON'],
  [/^\{\\rtf/, 'RTF'],
  [/^<(!doctype html|html|table)/i, 'HTML'],
  [/^<(\?xml|Objs|[\w:]+( [^<>]*)?>\s*<)/, 'XML'],
  [/^BEGIN:VCARD/i, 'vCard'],
  [/^((#|version:).*\n|\n)*dn::? /, 'LDIF'],
  [/^(---\n|(\w+:\n)? *- \w+: )/, 'YAML'],
  [/^.*\n-{2,}( +-{2,})+ *\n/, "a table as PowerShell prints it, without Export-Csv's separators"],
];

export function refuseBinary(bytes: Uint8Array): void {
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  const [, what] = BY_FIRST_BYTES.find(([mark]) => mark.test(start)) ?? [];
  if (what) throw new FileError(`This is ${what}`);
}

export function refuseOtherText(text: string): void {
  const start = text.trimStart().slice(0, 4096);
  const [, what] = BY_TEXT.find(([mark]) => mark.test(start)) ?? [];
  if (what) throw new FileError(`This is ${what}, which cannot be imported. ${AS_CSV}`);
}
