// Lists of groups as LDAP names them (RFC 4514): CN=Sales,OU=Groups,DC=example,DC=com
import { fold } from '../../shared/model/names.ts';
import { textOfHex } from './values.ts';

export interface NamedGroup {
  /** As the file has it. */
  written: string;
  name: string;
  /** The same for every spelling of one distinguished name. A plain name has none. */
  identity?: string;
}

export const holdsDistinguishedName = (text: string): boolean => /(^|[,;|\n]) *(cn|ou|dc|uid|o) *=/i.test(text);

function unescaped(value: string): string | undefined {
  if (/^#([\da-f]{2})+$/i.test(value)) return undefined;
  let sound = true;
  const text = value
    .replace(/^"(.*)"$/s, '$1')
    .replace(/((?:\\[\da-f]{2})+)|\\(.?)/gis, (_, hex?: string, sign = '') => {
      const decoded = hex ? textOfHex(hex.replaceAll('\\', '')) : sign;
      sound &&= !!decoded;
      return decoded;
    });
  return sound && text ? text : undefined;
}

/** Each piece with the separator that follows it. Escaped and quoted separators are a part of the piece. */
const PIECES = /((?:\\.|= *"(?:\\.|[^"\\])*"|[^,;\n\\])*\\?)([,;\n]|$)/gs;
const PAIR = /^\s*([a-z][a-z\d-]*|\d[\d.]*) *= *(.*)$/is;

function parse(text: string): NamedGroup[] | undefined {
  const groups: NamedGroup[] = [];
  let parts: { type: string; value: string; piece: string }[] = [];
  const close = (): void => {
    const [first] = parts;
    const identity = JSON.stringify(parts.map(({ type, value }) => [type, fold(value)]));
    const written = parts.map(({ piece }) => piece).join(',');
    if (first) groups.push({ written: written.trim(), name: first.value, identity });
    parts = [];
  };
  // Scripts also join a list with bars or spaces. Those separate only where a name evidently begins or ends.
  const list = text.replace(/(?<!\\)\|(?= *(cn|ou|uid) *=)/gi, ';').replace(/(, *dc=[\w-]+)( *\|| +(?=cn=))/gi, '$1;');
  for (const [, piece = '', separator] of list.matchAll(PIECES)) {
    const [, attribute, raw = ''] = PAIR.exec(piece) ?? [];
    if (attribute) {
      const type = attribute.toLowerCase();
      const trimmed = raw.trimEnd();
      const value = unescaped(/(?<!\\)(\\\\)*\\$/.test(trimmed) ? raw.slice(0, trimmed.length + 1) : trimmed);
      if (value === undefined) return undefined;
      // A name ends with its domain or its organisation, so what follows those is the next one.
      const last = parts.at(-1)?.type ?? '';
      if ((last === 'dc' && !['dc', 'o', 'c'].includes(type)) || (['o', 'c'].includes(last) && type === 'cn')) close();
      if (!parts.length && type === 'dc') return undefined;
      parts.push({ type, value, piece });
    } else if (parts.length) return undefined;
    else groups.push(...plainGroups(piece));
    if (separator !== ',') close();
  }
  return groups;
}

export const plainGroups = (text: string): NamedGroup[] =>
  text
    .split(/[,;|\n]/)
    .map((name) => name.trim())
    .filter(Boolean)
    .map((name) => ({ written: name, name }));

/** Undefined if the list is not well formed. csvde doubles each backslash, which the second try undoes. */
export const distinguishedGroups = (text: string): NamedGroup[] | undefined =>
  parse(text) ?? parse(text.replaceAll('\\\\', '\\'));
