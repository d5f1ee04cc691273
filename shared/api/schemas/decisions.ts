import * as z from 'zod/mini';
import { ACTIONS } from '../../model/decisions.ts';
import type { Inline } from '../../model/inline.ts';
import { type Fault, LIMITS } from '../../model/limits.ts';
import { anyPathFault, collectionPathFault, objectPathFault } from '../../model/paths.ts';
import { knownName, level, obeys, objectPath } from './fields.ts';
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
    browse: z.optional(level),
    update: z.optional(level),
    delete: z.optional(level),
    parent: z.optional(z.lazy(() => storedOrInline)),
  })
  .check(obeys(nestingFault));

export const storedOrInline = z.union([objectPath, inline]);

export const questionFields = {
  action: z.enum(ACTIONS),
  object: z.union([z.string().check(obeys(anyPathFault)), inline]),
};

/** `create` is asked of a collection and every other action of an object. Guessing could give a wrong "allowed". */
export const actionFitsObject = z.check<{ action: string; object: unknown }>(({ value, issues }) => {
  if (typeof value.object !== 'string') return;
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
  ]),
  rule: z.optional(z.enum(['browse', 'update', 'delete'])),
  level: z.optional(levelName),
  levelFrom: z.optional(z.string()),
  object: z.optional(z.string()),
  owners: z.optional(z.array(z.string())),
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
});

export type Scope = z.output<typeof scope>;
