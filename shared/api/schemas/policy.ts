import * as z from 'zod/mini';
import { ACTIONS, isBuiltInAction } from '../../model/actions.ts';
import { isPlainObject } from '../../model/json.ts';
import { type Fault, LIMITS } from '../../model/limits.ts';
import { collectionNameFault } from '../../model/paths.ts';
import { type Collections, EVERY_COLLECTION } from '../../model/policy.ts';
import { byteLength, isPrintable, longerThan } from '../../model/text.ts';
import { knownNames, obeys, someOf } from './fields.ts';

/** A map whose keys obey a rule. A bad key is reported at its own place. */
function mapOf<T extends z.ZodMiniType>(
  keyFault: (key: string) => Fault | undefined,
  value: T,
): z.ZodMiniType<Record<string, z.output<T>>> {
  const keysObey = z.check<unknown>(({ value: map, issues }) => {
    for (const key of isPlainObject(map) ? Object.keys(map) : []) {
      const message = keyFault(key)?.message;
      if (message) issues.push({ code: 'custom', input: map, path: [key], message });
    }
  });
  return z.pipe(z.unknown().check(keysObey), z.record(z.string(), value));
}

/** AuthZEN's word for browsing, and those under which a preview shows the delegate mark and an expiry. */
const RESERVED = ['read', 'runAs', 'remain'];

function actionNameFault(name: string): Fault | undefined {
  if (RESERVED.includes(name)) return { message: name === 'read' ? 'is reserved; write "browse"' : 'is reserved' };
  const meant = ACTIONS.find((action) => action !== name && action.toLowerCase() === name.toLowerCase());
  return meant ? { message: `differs from ${meant} by case alone` } : collectionNameFault(name);
}

function fieldNameFault(name: string): Fault | undefined {
  const sound = name !== '' && name !== '__proto__' && isPrintable(name) && !longerThan(name, LIMITS.nameLength);
  return sound ? undefined : { message: `must be 1 to ${LIMITS.nameLength} printable characters, and not "__proto__"` };
}

const groups = knownNames(LIMITS.directGroups);
const rules = someOf({
  actions: mapOf(actionNameFault, someOf({ needs: z.enum(ACTIONS), only: groups, always: groups })),
  fields: mapOf(fieldNameFault, someOf({ browse: groups, update: groups })),
});

/** What can only be seen in the policy as a whole. A misspelt action must not become a rule that binds nothing. */
const coheres = z.check<Collections>(({ value, issues }) => {
  const complain = (path: string[], message: string): unknown =>
    issues.push({ code: 'custom', input: value, path, message });
  const entries = Object.entries(value);
  const declares = ({ actions = {} }: Collections[string] = {}, action: string): boolean =>
    Object.hasOwn(actions, action) && !!actions[action]?.needs;
  const spelled = new Map<string, string>();
  for (const [collection, own] of entries) {
    const twin = spelled.get(collection.toLowerCase());
    if (twin) complain([collection], `differs from ${twin} by case alone`);
    spelled.set(collection.toLowerCase(), collection);
    for (const [action, { needs }] of Object.entries(own.actions ?? {})) {
      const declarers =
        collection === EVERY_COLLECTION ? entries.map(([, other]) => other) : [own, value[EVERY_COLLECTION]];
      if (isBuiltInAction(action) && needs)
        complain([collection, 'actions', action, 'needs'], 'is for custom actions only');
      if (!isBuiltInAction(action) && !needs && !declarers.some((each) => declares(each, action)))
        complain(
          [collection, 'actions', action],
          `is none of ${ACTIONS.join(', ')}; a custom action must say what it "needs"`,
        );
    }
  }
});

const sizeFault = (value: unknown): Fault | undefined =>
  byteLength(JSON.stringify(value) ?? '') > LIMITS.policyBytes
    ? { message: `must have at most ${LIMITS.policyBytes} bytes as JSON`, limit: true }
    : undefined;

export const collectionsInput = z
  .pipe(
    z.unknown().check(obeys(sizeFault)),
    mapOf((key) => (key === EVERY_COLLECTION ? undefined : collectionNameFault(key)), rules),
  )
  .check(coheres) as z.ZodMiniType<Collections, Collections>;

const names = z.optional(z.array(z.string()));

export const collections = z.record(
  z.string(),
  z.object({
    actions: z.optional(
      z.record(z.string(), z.object({ needs: z.optional(z.enum(ACTIONS)), only: names, always: names })),
    ),
    fields: z.optional(z.record(z.string(), z.object({ browse: names, update: names }))),
  }),
);

export const policy = z.object({ collections, version: z.int() });

export type PolicyView = z.output<typeof policy>;
