// The sheets of an .xlsx file, as text.
import { strToU8, Unzip, UnzipInflate, zipSync } from 'fflate';
import readXlsxFile from 'read-excel-file/universal';
import { FileError, MOST_FILE_BYTES, type Remark } from './lines.ts';

export interface Sheet {
  name: string;
  rows: string[][];
}

/** Deflate packs at most about 1,000 to 1, so one slice cannot overshoot the limit by more than 4 MB. */
const SLICE = 4096;
const MOST_PARTS = 2000;
const MOST_CELLS = 20_000_000;

/** Counts the bytes as they come out, because the sizes that an archive declares may be false. */
function unpack(bytes: Uint8Array): Map<string, string> {
  const parts = new Map<string, string>();
  let size = 0;
  const archive = new Unzip((file) => {
    if (parts.size >= MOST_PARTS) throw new FileError('The archive has too many parts. Save the sheet as CSV.');
    parts.set(file.name, '');
    if (!/\.(xml|rels)$/.test(file.name)) return;
    const decoder = new TextDecoder();
    file.ondata = (error, chunk, final) => {
      if (error) throw error;
      size += chunk.length;
      if (size > MOST_FILE_BYTES)
        throw new FileError(
          'The workbook has more than 20 MB once it is unpacked. Split it, or save the sheet as CSV.',
        );
      parts.set(file.name, parts.get(file.name) + decoder.decode(chunk, { stream: !final }));
    };
    file.start();
  });
  archive.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += SLICE)
    archive.push(bytes.subarray(at, at + SLICE), at + SLICE >= bytes.length);
  return parts;
}

function requireWorkbook(parts: Map<string, string>): void {
  if (parts.has('xl/workbook.xml')) return;
  const kinds = {
    'xl/workbook.bin': 'a binary Excel workbook (.xlsb)',
    'content.xml': 'an OpenDocument file (.ods)',
    'word/document.xml': 'a Word document',
    'Index/Document.iwa': 'a Numbers document',
  };
  const [, kind = 'a ZIP archive'] = Object.entries(kinds).find(([part]) => parts.has(part)) ?? [];
  throw new FileError(`This is ${kind}, which cannot be imported. Save the sheet as CSV or .xlsx.`);
}

/** The reader fills every gap, so one cell in a sheet's far corner would take all memory. */
function requireFewCells(parts: Map<string, string>): void {
  let largest = 0;
  for (const xml of parts.values()) {
    if (!xml.includes('sheetData')) continue;
    let rows = xml.match(/[<:]row[\s/>]/g)?.length ?? 0;
    let columns = 1;
    for (const [, address = ''] of xml.matchAll(/[\s:"']r\s*=\s*["']([^"']{0,20})/g)) {
      const [, letters = '', row = 'Infinity'] = /^([A-Z]*)(\d+)$/.exec(address) ?? [];
      rows = Math.max(rows, Number(row));
      columns = Math.max(
        columns,
        [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
      );
    }
    // An empty row weighs about as much as ten cells.
    largest = Math.max(largest, rows * (columns + 10));
  }
  const sheets = parts.get('xl/workbook.xml')?.match(/[<:]sheet\s/g)?.length ?? 1;
  if (largest * sheets > MOST_CELLS)
    throw new FileError(
      'The workbook spans too many cells. Remove the rows and columns that lie far out, or save the sheet as CSV.',
    );
}

/** What a sheet shows and its cells do not hold. */
const LOOKS: [RegExp, string][] = [
  [/<row [^<>]*hidden="(1|true)"/, 'The workbook has hidden rows. They are read like the others.'],
  [/formatCode="00+"/, 'The workbook shows numbers with leading zeros. They are read without those zeros.'],
];

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString().replace('T00:00:00.000Z', '');
  return `${cell ?? ''}`.replace(/\r\n?/g, '\n');
}

/** A merged cell shows its value in each of its rows, and holds it in the first only. */
function refuseMergedRows(xml: string): void {
  for (const [, top, bottom] of xml.matchAll(/mergeCell ref="([A-Z]+\d+):([A-Z]+\d+)"/g)) {
    const [from = [], to = []] = [top, bottom].map((address) => address?.split(/(?<=\D)(?=\d)/));
    if (from[0] === to[0] && from[1] !== to[1])
      throw new FileError(`The cells ${top}:${bottom} are merged. Unmerge them, and give each row its own value.`);
  }
}

export async function readWorkbook(bytes: Uint8Array, notes: Remark[]): Promise<Sheet[]> {
  try {
    const parts = unpack(bytes);
    requireWorkbook(parts);
    requireFewCells(parts);
    const texts = [...parts.values()];
    texts.forEach(refuseMergedRows);
    for (const [look, message] of LOOKS) if (texts.some((xml) => look.test(xml))) notes.push({ line: 0, message });
    // The reader gets only what was counted. It would take #N/A for an empty cell, so errors are made text.
    const counted = [...parts].map(([name, xml]) => [
      name,
      strToU8(xml.replace(/(<(?:\w+:)?c [^<>]*?\bt=)["']e["']/g, '$1"str"')),
    ]);
    const stored = zipSync(Object.fromEntries(counted.filter(([name]) => /\.(xml|rels)$/.test(`${name}`))), {
      level: 0,
    });
    const sheets = await readXlsxFile(stored.buffer as ArrayBuffer, { parseNumber: (digits) => digits });
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(textOf)) }));
  } catch (error) {
    if (error instanceof FileError) throw error;
    throw new FileError('This workbook or ZIP archive is damaged. Save the sheet again, as CSV or .xlsx.');
  }
}
