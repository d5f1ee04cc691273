import * as z from 'zod/mini';
import { isBuiltInAction } from '../../model/actions.ts';
import type { Inline } from '../../model/inline.ts';
import { type Fault, LIMITS } from '../../model/limits.ts';
import { anyPathFault, collectionPathFault, objectPathFault } from '../../model/paths.ts';
import { action, knownName, level, obeys, objectPath } from './fields.ts';
import { collections } from './policy.ts';
import { levelName, security, securityFields } from './security.ts';

function nestingFault(record: Inline): Fault | undefined {
  let depth = 0;
  for (let at: Inline['parent'] = record; typeof at === 'object'; at = at.parent) depth++;
  return depth > LIMITS.pathPairs ? { message: `must nest at most ${LIMITS.pathPairs} deep`, limit: true } : undefined;
}

export const inline: z.ZodMiniType<Inline, Inline<string | number>> = z
  .strictObject({
    owningSegment: z.optional(knownName),
    owningUser: securityFields.owningUser,
    owningGroups: securityFields.owningGroups,
    readers: securityFields.readers,
    collection: z.optional(z.string()),
    browse: z.optional(level),
    update: z.optional(level),
    delete: z.optional(level),
    parent: z.optional(z.lazy(() => storedOrInline)),
  })
  .check(obeys(nestingFault));

export const storedOrInline = z.union([objectPath, inline]);

export const questionFields = {
  action,
  object: z.union([z.string().check(obeys(anyPathFault)), inline]),
};

/** `create` is asked of a collection and every other action of an object. Guessing could give a wrong "allowed". */
export const actionFitsObject = z.check<{ action: string; object: unknown }>(({ value, issues }) => {
  // Which of the two a custom action is asked of is known only once the policy has been read.
  if (typeof value.object !== 'string' || !isBuiltInAction(value.action)) return;
  const fault = (value.action === 'create' ? collectionPathFault : objectPathFault)(value.object);
  if (fault)
    issues.push({ code: 'custom', input: value, path: ['object'], message: `${fault.message}, for ${value.action}` });
});

const chain = z.array(z.object({ name: z.string(), how: z.enum(['self', 'direct', 'supergroup', 'subgroup']) }));

export const reason = z.object({
  sentence: z.string(),
  code: z.enum([
    'root',
    'administrator',
    'segment',
    'owner',
    'global',
    'blocked',
    'no_principal',
    'not_found',
    'other_segment',
    'reader',
    'always',
    'only',
    'undeclared',
  ]),
  rule: z.optional(z.enum(['browse', 'update', 'delete'])),
  level: z.optional(levelName),
  levelFrom: z.optional(z.string()),
  object: z.optional(z.string()),
  owners: z.optional(z.array(z.string())),
  readers: z.optional(z.array(z.string())),
  policy: z.optional(
    z.object({
      collection: z.string(),
      action: z.string(),
      rule: z.enum(['only', 'always']),
      groups: z.array(z.string()),
    }),
  ),
  owner: z.optional(z.string()),
  chain: z.optional(chain),
  labels: z.optional(z.record(z.string(), z.string())),
});

export const scope = z.object({
  principal: z.string(),
  /** The segment's name, spelled as a row has to carry it. */
  owningSegment: z.optional(z.string()),
  /** An external principal's own user and personal group match in their exact spelling only. */
  external: z.optional(z.literal(true)),
  private: z.array(z.string()),
  basic: z.array(z.string()),
  deep: z.array(z.string()),
  unrestricted: z.boolean(),
  administrator: z.boolean(),
  /** False for an unknown or disabled principal, whom not even `global` admits. */
  active: z.boolean(),
  segment: security,
  /** From version 2: the groups that the principal is in, for readers and the policy. */
  memberOf: z.optional(z.array(z.string())),
  /**
   * From version 2, where there is a policy: its rules, with each list cut down to the principal's own groups.
   * The segment's security is then here, and `segment` admits nobody, so that a reader which knows no policy denies.
   */
  policy: z.optional(z.object({ collections, segment: security })),
});

export type Scope = z.output<typeof scope>;
