// What is wrong with a line, as far as that shows without the server.
import type { Fault } from '../../shared/model/limits.ts';
import { fold, nameFault, referenceFault } from '../../shared/model/names.ts';
import { passwordFault } from '../../shared/model/passwords.ts';
import { isPrintable } from '../../shared/model/text.ts';
import { complaint, type Entry, type ParsedFile, type UserLine } from './lines.ts';
import { isAddress } from './values.ts';

/** Asking Intl is slow, and a file has few zones. */
const soundZones = new Set<string>();

function timezoneFault(timeZone: string): Fault | undefined {
  try {
    if (!soundZones.has(timeZone)) new Intl.DateTimeFormat('en', { timeZone });
    soundZones.add(timeZone);
    return undefined;
  } catch {
    return /^(GMT|UTC)[+-]\d/.test(timeZone) ? undefined : { message: 'is not a time zone such as Europe/Zurich' };
  }
}

const textFault = (text: string): Fault | undefined =>
  isPrintable(text)
    ? undefined
    : { message: 'holds a line break or another unprintable sign; look for a stray double quote' };

const USER_RULES: [field: keyof UserLine, label: string, (value: string) => Fault | undefined][] = [
  ['name', 'name', nameFault],
  ['login', 'login', referenceFault],
  ['password', 'password', passwordFault],
  ['email', 'email', (email) => (isAddress(email) ? undefined : { message: 'is not an email address' })],
  ['timezone', 'time zone', timezoneFault],
  ['fullName', 'full name', textFault],
  ['alias', 'alias', textFault],
];

function faultsOf(entry: Entry): string[] {
  // A leaver's line is often incomplete, and nothing is made from it.
  if (entry.kind === 'user' && entry.inactive) return [];
  if (!entry.name) return ['The name is missing.'];
  if (entry.kind !== 'user') {
    const fault = nameFault(entry.name);
    return fault ? [`The name ${fault.message}.`] : [];
  }
  return USER_RULES.flatMap(([field, label, faultOf]) => {
    const value = entry[field];
    const fault = typeof value === 'string' ? faultOf(value) : undefined;
    return fault ? complaint(entry, field, label, `${value}`, fault.message) : [];
  });
}

/** Pasted text brings spaces of other kinds and numbers, which would make names that only look alike. */
function tidy(entry: Entry): void {
  const plain = (text: string): string => text.normalize('NFC').replace(/[\p{Zs}\t]+/gu, ' ');
  entry.name = plain(entry.name);
  if (entry.kind !== 'user') return;
  for (const field of ['fullName', 'alias'] as const) entry[field] &&= plain(entry[field]);
}

export function keepSound(file: ParsedFile): void {
  const firsts = new Map<string, Entry>();
  file.entries = file.entries.filter((entry) => {
    tidy(entry);
    const key = `${entry.kind}/${fold(entry.name)}`;
    const faults = faultsOf(entry);
    const first = firsts.get(key) ?? entry;
    firsts.set(key, first);
    const bothInactive = [first, entry].every((each) => each.kind === 'user' && each.inactive);
    if (first !== entry && bothInactive && entry.name) return false;
    if (first !== entry && !faults.length && entry.name)
      faults.push(`The ${entry.kind} ${entry.name} is on line ${first.line} already.`);
    file.errors.push(...faults.map((message) => ({ line: entry.line, message })));
    return faults.length === 0;
  });
}
