import * as z from 'zod/mini';
import { deeperThan, isPlainObject } from '../../model/json.ts';
import { type Fault, LIMITS } from '../../model/limits.ts';
import { objectPathFault } from '../../model/paths.ts';
import { byteLength, wordFault } from '../../model/text.ts';
import { obeys, objectPath } from './fields.ts';
import { security } from './security.ts';

export const NO_PERMISSION = 'N/P';
export const NOT_AVAILABLE = 'N/A';

export function isPlaceholder(value: unknown): value is typeof NO_PERMISSION | typeof NOT_AVAILABLE {
  return value === NO_PERMISSION || value === NOT_AVAILABLE;
}

export function attributesFault(value: unknown): Fault | undefined {
  if (deeperThan(value, LIMITS.attributeDepth)) {
    return { message: `must nest at most ${LIMITS.attributeDepth} deep`, limit: true };
  }
  if (byteLength(JSON.stringify(value) ?? '') > LIMITS.attributeBytes) {
    return { message: `must have at most ${LIMITS.attributeBytes} bytes as JSON`, limit: true };
  }
  return undefined;
}

export const attributes = z.unknown().check(obeys(attributesFault));

/** A path. What a read returned may be written back too: `{path, name}`, "N/P" or "N/A". */
export const referenceInput = z.pipe(
  z.union([
    z.string().check(obeys((value) => (isPlaceholder(value) ? undefined : objectPathFault(value)))),
    z.strictObject({ path: objectPath, name: z.optional(z.nullable(z.string())) }),
  ]),
  z.transform((value) => (typeof value === 'string' ? value : value.path)),
);

function refNamesFault(refs: unknown): Fault | undefined {
  for (const name of isPlainObject(refs) ? Object.keys(refs) : []) {
    // A record schema would drop this key without a word.
    const fault = name === '__proto__' ? { message: 'must not be "__proto__"' } : wordFault(name);
    if (fault) return { ...fault, message: `has a name that ${fault.message}` };
  }
  return undefined;
}

export const refNames = z.unknown().check(obeys(refNamesFault));
export const refsInput = z.pipe(refNames, z.record(z.string(), z.nullable(referenceInput)));
export const trackersInput = z.array(referenceInput).check(z.maxLength(LIMITS.trackers));

const reference = z.union([
  z.object({ path: z.string(), name: z.nullable(z.string()) }),
  z.enum([NO_PERMISSION, NOT_AVAILABLE]),
]);

export const object = z.object({
  path: z.string(),
  attributes: z.unknown(),
  /** The attributes that the policy hides from the caller, whether they have a value or not. */
  hiddenFields: z.optional(z.array(z.string())),
  refs: z.record(z.string(), reference),
  assignedTo: z.nullable(reference),
  trackers: z.array(reference),
  security,
  can: z.catchall(z.object({ update: z.boolean(), delete: z.boolean(), changeSecurity: z.boolean() }), z.boolean()),
  version: z.int(),
  createdAt: z.string(),
  createdBy: z.string(),
  updatedAt: z.string(),
  updatedBy: z.string(),
});

export type ReferenceView = z.output<typeof reference>;
export type ObjectView = z.output<typeof object>;
