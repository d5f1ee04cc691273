// The options that correct how a file is read, and the sentences that suggest them.
import { InvalidArgumentError } from 'commander';
import { FIELDS, type Field, plain } from '../import/headings.ts';
import type { Remark, Remedy } from '../import/lines.ts';
import type { Verdict } from '../import/status.ts';

/** At the last "=", since a distinguished name has its own. */
function pairOf(text: string, example: string): [string, string] {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError(`Write it as in "${example}".`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

export function columnMapping(text: string, earlier: [string, Field][] = []): [string, Field][] {
  const [column, wanted] = pairOf(text, 'Staff number=name');
  const field = FIELDS.find((each) => plain(each) === plain(wanted || 'ignore'));
  if (!field) throw new InvalidArgumentError(`"${wanted}" is no field. The fields are: ${FIELDS.join(', ')}.`);
  return [...earlier, [column, field]];
}

export function statusMapping(text: string, earlier: [string, Verdict][] = []): [string, Verdict][] {
  const [value, verdict] = pairOf(text, 'On leave=inactive');
  if (verdict !== 'active' && verdict !== 'inactive')
    throw new InvalidArgumentError('A status can be mapped to "active" or "inactive".');
  return [...earlier, [value, verdict]];
}

export const groupMapping = (text: string, earlier: [string, string][] = []): [string, string][] => [
  ...earlier,
  pairOf(text, 'CN=Sales,OU=East,DC=example,DC=com=Sales East'),
];

/** The file's text must stay text when the suggestion is pasted into a shell. */
const quoted = (text: string): string =>
  /["$`!]|\\\\/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;

function inWords(remedy: Remedy): string {
  switch (remedy.option) {
    case 'encoding':
      return '--encoding names it, such as shift_jis, gbk, euc-kr, windows-1250, windows-1251 or windows-1252.';
    case 'sheet':
      return 'Choose one with --sheet.';
    case 'external':
      return 'Import such people with --external.';
    case 'map': {
      const choices = remedy.to.map((field) => `--map ${quoted(`${remedy.key ?? 'Heading'}=${field}`)}`).join(' or ');
      return remedy.to[0] === 'ignore' ? `To leave a column out, add ${choices}.` : `Say which, as in ${choices}.`;
    }
    case 'map-status':
      return `Say what it means with --map-status ${quoted(`${remedy.key}=inactive`)} or ${quoted(`${remedy.key}=active`)}.`;
    case 'map-group':
      return `Say which group it is here with --map-group ${quoted(`${remedy.key}=Name`)}, or leave it out with ${quoted(`${remedy.key}=`)}.`;
  }
}

export const withRemedy = ({ line, message, remedy }: Remark): Remark => ({
  line,
  message: remedy ? `${message} ${inWords(remedy)}` : message,
});
