import { UNLIKELY_1252 } from './code-pages.ts';
import { refuseBinary } from './formats.ts';
import { FileError, type Remark } from './lines.ts';

const startsWith = (bytes: Uint8Array, ...prefix: number[]): boolean =>
  prefix.every((byte, index) => bytes[index] === byte);

/** Streaming goes round a short cut in some releases of Node that reads Windows-1252 as Latin-1. */
function strictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError)
      throw new FileError(`The encoding "${encoding}" is not known. Try utf-8, utf-16le or windows-1252.`);
    return undefined;
  }
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff))
    throw new FileError('The file is UTF-32. Save it as UTF-8.');
  if (startsWith(bytes, 0xef, 0xbb, 0xbf)) return 'utf-8';
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  // Without a mark, UTF-16 shows by the zero byte in each separator and line end.
  const zeros = [0, 1].map(
    (parity) => bytes.subarray(0, 4096).filter((byte, index) => byte === 0 && index % 2 === parity).length,
  ) as [number, number];
  if (20 * Math.max(...zeros) < Math.min(bytes.length, 4096) || Math.max(...zeros) < 2) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

const lineAt = (text: string, index: number): number => text.slice(0, index).split('\n').length;
const withPlainLineEnds = (text: string): string => text.replace(/\r*\n|\r/g, '\n');

/** UTF-8 as it looks when it is read as Windows-1252. */
const MISREAD_UTF8 = /[ÃÂ][\u00a0-\u00bfŒœŠšŸŽžƒˆ˜–—‘’‚“”„†‡•…‰‹›€™]|â€/;

const NAME_IT = { option: 'encoding' } as const;

/** The text of a file as people save them, with "\n" for each line end. */
export function decode(bytes: Uint8Array, notes: Remark[], wanted?: string): string {
  refuseBinary(bytes);
  const encoding = markedEncoding(bytes) ?? wanted;
  const known = strictly(encoding ?? 'utf-8', bytes);
  if (known === undefined && encoding)
    throw new FileError(`The file is not valid ${encoding}. Save it again as UTF-8.`);
  const text = withPlainLineEnds(known ?? strictly('windows-1252', bytes) ?? '');

  const garbled = text.search(new RegExp(`${MISREAD_UTF8.source}|\\ufffd|\\0`));
  if (garbled >= 0)
    throw new FileError(
      'This line holds garbled letters: the file mixes encodings, or was once opened in the wrong one. Mend them, and save it as UTF-8.',
      lineAt(text, garbled),
      known === undefined ? NAME_IT : undefined,
    );
  if (!encoding && text.includes('\x1b$B')) throw new FileError('The file looks like ISO-2022-JP.', 0, NAME_IT);
  if (known === undefined) {
    const unlikely = text.search(UNLIKELY_1252);
    if (unlikely >= 0) {
      throw new FileError(
        'The file is neither Unicode nor, by the look of this line, Windows-1252. Name its encoding, or save it as UTF-8.',
        lineAt(text, unlikely),
        NAME_IT,
      );
    }
    const at = text.search(/[^\0-~]/);
    notes.push({
      line: lineAt(text, at),
      message:
        'The file is not UTF-8 and was read as Windows-1252. Check the letters on this line; if they are wrong, name the encoding or save the file as UTF-8.',
      remedy: NAME_IT,
    });
  }
  // Files that were joined together have marks in the middle, and DOS programs end a file with Ctrl-Z.
  return text.replace(/^\ufeff/gm, '').replace(/\n?\cZ$/, '');
}
