import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { invalidField, Problem } from '../api/problem.ts';
import { FORM, type Route } from '../api/route.ts';
import { deeperThan } from '../model/json.ts';
import { LIMITS } from '../model/limits.ts';

/** Room for attributes at their deepest, inside the fields that carry them. */
const BODY_DEPTH = LIMITS.attributeDepth + 8;

const MAY_HOLD_A_BIG_NUMBER = /\d{16}|\d[eE]/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** The digits of a number from the first that is not 0 to the last. */
const significantDigits = (text: string): string =>
  /[1-9](?:\d*[1-9])?/.exec(text.replace(/[eE].*/, '').replace('.', ''))?.[0] ?? '';

/** A fraction may lose its last places, as it does in every JSON reader. A whole number may not, however it is written. */
function isKept(token: string): boolean {
  const number = Math.abs(Number(token));
  if (number > 0 && number <= Number.MAX_SAFE_INTEGER) return true;
  if (!Number.isFinite(number)) return false;
  const digits = significantDigits(token);
  // Some languages print a double with more digits than it needs.
  const padded = /[eE]/.test(token) && digits.length === 17;
  return digits === significantDigits(padded ? number.toExponential(16) : `${number}`);
}

/** JSON.parse would round these without a word, and the record would come back changed. */
function requireExactNumbers(json: string): void {
  if (!MAY_HOLD_A_BIG_NUMBER.test(json)) return;
  for (const [token] of json.matchAll(STRING_OR_NUMBER)) {
    if (token.startsWith('"') || isKept(token)) continue;
    const message = `holds the number ${token.slice(0, 40)}, which cannot be kept exactly; send it as a string`;
    throw invalidField('body', message);
  }
}

export function tooLarge(): Problem {
  return new Problem('too_large', `The body must have at most ${LIMITS.bodyBytes} bytes. Send less in one request.`);
}

function textOf({ body = '', isBase64Encoded }: APIGatewayProxyEventV2): string {
  if (Buffer.byteLength(body ?? '', isBase64Encoded ? 'base64' : 'utf8') > LIMITS.bodyBytes) throw tooLarge();
  if (!isBase64Encoded) return body ?? '';
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Buffer.from(body, 'base64'));
  } catch {
    throw invalidField('body', 'must be encoded as UTF-8');
  }
}

/** As OAuth has it, an empty parameter counts as left out, and none may come twice. */
function readForm(text: string): Record<string, string> {
  const entries = [...new URLSearchParams(text)].filter(([, value]) => value !== '');
  if (new Map(entries).size < entries.length) throw invalidField('body', 'gives a parameter twice');
  return Object.fromEntries(entries);
}

/** No body is the same as `{}`. */
export function readBody(event: APIGatewayProxyEventV2, { standard, method }: Route): unknown {
  const type = standard === 'oauth' ? FORM : 'application/json';
  if (standard && method === 'POST' && event.headers['content-type']?.split(';')[0]?.trim().toLowerCase() !== type)
    throw invalidField('Content-Type', `must be ${type}`);
  if (standard === 'oauth') return readForm(textOf(event));
  const text = textOf(event).trim();
  if (!text) return {};
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which may hold a password.
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    throw invalidField('body', `is not valid JSON${position ? `, near character ${position}` : ''}`);
  }
  if (deeperThan(value, BODY_DEPTH))
    throw invalidField('body', `nests too deep; attributes may nest ${LIMITS.attributeDepth} deep`, true);
  // AuthZEN stores nothing, and has to pass over whatever it does not know.
  if (!standard) requireExactNumbers(text);
  return value;
}
