// A row has other columns beside its security, and those are passed over. But passing over `updateLevel: 'none'`
// would put the wider default in its place, so a key that was evidently meant as one of ours is an error.
import { isPlainObject } from './json.ts';
import { LEVELS } from './security.ts';

const RULES = ['browse', 'update', 'delete'] as const;
const LONGEST_KEY = 32;
const LEVEL_WORDS = /level|lvl|access|permissions?|rights?|security/g;
/** One letter away from a field, and words in their own right. */
const OTHER_WORDS = /^(browse|update|delete)[drs]$/;

/** Whether two words differ by at most one letter that is added, left out, changed or swapped with the next. */
function oneSlipApart(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const [left, right] = [a.slice(at), b.slice(at)];
  const swapped = `${left[1]}${left[0]}${left.slice(2)}`;
  return left.slice(1) === right.slice(1) || left.slice(1) === right || left === right.slice(1) || swapped === right;
}

const isLevelName = (value: unknown): boolean =>
  typeof value === 'string' && LEVELS.some((level) => level === value.toLowerCase());

/** The field that a key and its value were meant as, if any. */
function meantAs(key: string, value: unknown): string | undefined {
  if (key.length > LONGEST_KEY || value === undefined || value === null) return undefined;
  const word = key.toLowerCase().replace(/[^a-z]/g, '');
  const bare = word.replace(LEVEL_WORDS, '');
  const named = RULES.find((rule) => rule === bare);
  if (named && (/level|lvl/.test(word) || isLevelName(value) || Number.isInteger(value))) return named;
  if (isLevelName(value) && !OTHER_WORDS.test(word))
    return RULES.find((rule) => oneSlipApart(rule, bare) || oneSlipApart(`${rule}level`, word));
  if (typeof value === 'string' && oneSlipApart('owningsegment', word)) return 'owningSegment';
  const couldBeParent = isPlainObject(value) || (typeof value === 'string' && value.includes('/'));
  return couldBeParent && oneSlipApart('parent', word) ? 'parent' : undefined;
}

const FIELDS = new Set(['owningSegment', 'owningUser', 'owningGroups', 'readers', 'collection', 'parent', ...RULES]);
/** The same few columns come with every row, and most look like no field whatever their value. */
const harmless = new Set<string>();
const MOST_REMEMBERED = 5000;

function isHarmless(key: string): boolean {
  if (FIELDS.has(key) || harmless.has(key)) return true;
  // Between them, these two values meet every condition that `meantAs` puts on a value.
  if (meantAs(key, 'none') ?? meantAs(key, 'a/b')) return false;
  if (harmless.size < MOST_REMEMBERED && key.length <= LONGEST_KEY) harmless.add(key);
  return true;
}

/** A key that stands in the place of a field which the row lacks. */
export function findLookAlike(row: Record<string, unknown>): { key: string; field: string } | undefined {
  for (const key in row) {
    const field = isHarmless(key) ? undefined : meantAs(key, row[key]);
    if (field !== undefined && (row[field] ?? undefined) === undefined) return { key, field };
  }
  return undefined;
}
