import * as z from 'zod/mini';
import { ACTIONS, type Action } from '../../model/actions.ts';
import { isPlainObject } from '../../model/json.ts';
import { type Fault, LIMITS } from '../../model/limits.ts';
import { composed, loginNameFault, nameFault, referenceFault, segmentNameFault } from '../../model/names.ts';
import { passwordFault } from '../../model/passwords.ts';
import { collectionNameFault, objectPathFault } from '../../model/paths.ts';
import { LEVELS, type Level } from '../../model/security.ts';
import { isPrintable, wordFault } from '../../model/text.ts';

/** Turns one of the model's rules into a check. */
export function obeys<T>(faultOf: (value: T) => Fault | undefined): z.core.$ZodCheck<T> {
  return z.check<T>(({ value, issues }) => {
    const fault = faultOf(value);
    if (fault) issues.push({ code: 'custom', input: value, message: fault.message, params: { limit: fault.limit } });
  });
}

const text = (faultOf: (value: string) => Fault | undefined): z.ZodMiniString<string> =>
  z.string().check(obeys(faultOf));
const name = (faultOf: (value: string) => Fault | undefined): z.ZodMiniString<string> =>
  z.string().check(z.overwrite(composed), obeys(faultOf));

export const newName = name(nameFault);
export const newLoginName = name(loginNameFault);
export const newSegmentName = name(segmentNameFault);
/** The name of something that should exist already. */
export const knownName = name(referenceFault);
export const knownNames = (most: number): z.ZodMiniArray<typeof knownName> =>
  z.array(knownName).check(z.maxLength(most));

export const id = text(wordFault);
export const objectPath = text(objectPathFault);
export const collectionName = text(collectionNameFault);
export const action = text((value) =>
  collectionNameFault(value) ? { message: `must be one of ${ACTIONS.join(', ')}, or a custom action` } : undefined,
) as z.ZodMiniType<Action, Action>;
export const description = z.string().check(z.maxLength(1024));
export const label = z
  .string()
  .check(z.maxLength(LIMITS.labelLength), z.refine(isPrintable, 'must hold printable characters only'));
export const email = z.email({ pattern: z.regexes.unicodeEmail }).check(z.maxLength(254));
const NOT_A_TIME = 'must be a time such as 2027-01-31T09:00:00Z';
export const time = z.iso.datetime({ offset: true, error: NOT_A_TIME });

/** Not a record schema, which would copy each member. */
export const anyObject = z.custom<Record<string, unknown>>(isPlainObject, 'must be given as an object');

export const password = text(passwordFault);

function readLevel(value: string | number): Level | undefined {
  return LEVELS.find(
    (level, number) => value === number || value === `${number}` || `${value}`.toLowerCase() === level,
  );
}

const NOT_A_LEVEL = `must be one of ${LEVELS.join(', ')}, or 0 to 4`;

export const level = z.pipe(
  z
    .union([z.string(), z.number()], NOT_A_LEVEL)
    .check(z.refine((value) => readLevel(value) !== undefined, NOT_A_LEVEL)),
  z.transform((value) => readLevel(value) ?? 'none'),
);

/** A query parameter that is off unless it is "true". */
export const flag = z.optional(z.stringbool({ truthy: ['true'], falsy: ['false'] }));

const NOT_A_LIMIT = `must be a whole number from 1 to ${LIMITS.pageItems}`;

export const paging = {
  limit: z.optional(
    z.pipe(
      z.string().check(z.refine((value) => /^[1-9]\d*$/.test(value) && Number(value) <= LIMITS.pageItems, NOT_A_LIMIT)),
      z.transform(Number),
    ),
  ),
  cursor: z.optional(z.string()),
};

export const pageQuery = z.strictObject(paging);
export const previewQuery = z.strictObject({ dryRun: flag });
export const nothing = z.strictObject({});

export function listOf<T extends z.ZodMiniType>(
  item: T,
): z.ZodMiniObject<{ items: z.ZodMiniArray<T>; cursor: z.ZodMiniOptional<z.ZodMiniString> }> {
  return z.object({ items: z.array(item), cursor: z.optional(z.string()) });
}

/** A body in which every field may be left out and no other is allowed. */
export function someOf<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
): z.ZodMiniObject<{ [K in keyof Shape]: z.ZodMiniOptional<Shape[K]> }, z.core.$strict> {
  return z.partial(z.strictObject(shape)) as never;
}

/** Times by group. A record schema would drop a group called "__proto__" without a word, and with it the end of a membership. */
export function groupTimes<T>(until: z.ZodMiniType<T>): z.ZodMiniType<Record<string, T>, Record<string, T>> {
  const check = z.check<Record<string, unknown>>(({ value, issues }) => {
    const entries = Object.entries(value);
    if (entries.length > LIMITS.directGroups) {
      issues.push({ code: 'too_big', input: value, origin: 'array', maximum: LIMITS.directGroups });
      return;
    }
    for (const [group, given] of entries) {
      const message = referenceFault(group)?.message ?? (until.safeParse(given).success ? undefined : NOT_A_TIME);
      if (message) issues.push({ code: 'custom', input: value, path: [group], message });
    }
  });
  return anyObject.check(check) as never;
}
