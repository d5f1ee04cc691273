// What exporting programs write in place of a plain value.

export const isAddress = (text: string): boolean => /^[^\s@"]{1,64}@[^\s@,;<>]+\.[^\s@,;<>]+$/.test(text);

/** Undefined if the bytes are not UTF-8. */
export function textOfHex(hex: string): string | undefined {
  const bytes = Uint8Array.from(hex.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

const HEX = /(?<=^|;)X'([\da-f]*)'(?=;|$)/gi;

/** csvde writes each value that is not ASCII as X'53c3bc64'. One that is no text stays as it is. */
export const withoutHex = (value: string): string =>
  value.replace(HEX, (whole, hex: string) => (hex.length % 2 ? undefined : textOfHex(hex)) ?? whole);

export const holdsHex = (value: string): boolean => value.search(HEX) >= 0;

/** What Export-Csv writes for a list, such as System.Object[]. */
export const isTypeName = (value: string): boolean =>
  /^(Deserialized\.)?(System\.(\w+\[\]|Collections\.)|Microsoft(\.\w+){2,}(\[\]|`\d|Collection$)|Microsoft\.(ActiveDirectory|Graph|Exchange|Open|Online)\.\w)/.test(
    value,
  );

export const isFormulaError = (value: string): boolean =>
  /^#(N\/A|NV|DIV\/0!|(REF|VALUE|NUM|NULL|BEZUG|WERT|VALEUR)!|(NAME|NOM)\?|¡(REF|VALOR)!)$/.test(value);

/** What databases and scripts write for an empty cell. */
export const meansNothing = (value: string): boolean => /^(null|\\N|n\/a|nan|none|\(none\)|<none>)$/i.test(value);

const MASK =
  /^([*•●∙·#?._x-]+|[<[(*_ -]*(redacted|hidden|masked|encrypted|not set|not shown|unchanged|n\/a)[>\])*_ -]*)$/i;
const HASH = /^(\{(S?SHA\d*|S?MD5|CRYPT|PBKDF2[\w-]*|ARGON2)\}|\$(2[abxy]?|1|5|6|y|argon2\w+|pbkdf2[\w-]*)\$\S{20})/i;

/** Whoever has seen the file could sign in with a mask or a hash, and its owner could not. */
export const realPassword = (value: string | undefined): string | undefined =>
  value && !MASK.test(value) && !HASH.test(value) ? value : undefined;
