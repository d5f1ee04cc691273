import * as z from 'zod/mini';
import { Problem } from '../../shared/api/problem.ts';
import {
  description,
  knownName,
  knownNames,
  label,
  newName,
  newSegmentName,
  someOf,
} from '../../shared/api/schemas/fields.ts';
import { collectionsInput } from '../../shared/api/schemas/policy.ts';
import { securityFields } from '../../shared/api/schemas/security.ts';
import { validate } from '../../shared/http/validation.ts';
import type { Actor } from '../../shared/model/decisions.ts';
import { segmentDefaults } from '../../shared/model/defaults.ts';
import { ADMINISTRATORS, BUILT_IN_GROUPS, plainGroup } from '../../shared/model/groups.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { administratorOf, answersTo, fold, personalGroupOf } from '../../shared/model/names.ts';
import type { Member } from '../../shared/model/owner-sets.ts';
import { type Level, patchSecurity, type Security } from '../../shared/model/security.ts';
import { actorsIn } from '../sdk/apply-impact.ts';
import { invalid, requireText } from '../sdk/arguments.ts';
import { declaredSetup, membersOf, requireDeclaration, speller } from '../sdk/declaration.ts';
import { RealmgateError } from '../sdk/index.ts';
import type { Declaration } from '../sdk/types.ts';

export interface TestUser {
  /** Default: the user's personal group. */
  primaryGroup?: string;
  groups?: string[];
  external?: boolean;
  disabled?: boolean;
}

/** A new segment to which a declaration has been applied, and its users. */
export interface TestSegment extends Declaration {
  /** The name that rows carry as their `owningSegment`. Default: `Test`. */
  segment?: string;
  /** By name. `admin-<segment>` is there already. */
  users?: Record<string, TestUser>;
  settings?: {
    basicIncludesSubgroups?: boolean;
    security?: { owningGroups?: string[]; browse?: Level; update?: Level; delete?: Level };
  };
}

const userInput = someOf({
  primaryGroup: knownName,
  groups: knownNames(LIMITS.directGroups),
  external: z.boolean(),
  disabled: z.boolean(),
});
const { owningGroups, browse, update, delete: remove } = securityFields;
const securityInput = someOf({ owningGroups, browse, update, delete: remove });
const settingsInput = someOf({ basicIncludesSubgroups: z.boolean(), security: securityInput });
const groupInput = z.partial(z.object({ label, description, memberOf: knownNames(LIMITS.directGroups) }));

/** Judges a value with one of the service's schemas. */
export function parsed<T>(place: string, schema: z.ZodMiniType<T>, value: unknown): T {
  try {
    return validate(z.object({ [place]: schema }), { [place]: value }, 'body')[place] as T;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    throw new RealmgateError(error.code, error.message, { errors: error.document().errors });
  }
}

function requireDistinct(names: string[]): void {
  const seen = new Map<string, string>();
  for (const name of names) {
    const twin = seen.get(fold(name));
    if (twin)
      throw new RealmgateError(
        'already_exists',
        `The user ${name} cannot be made: ${twin} is the name of a user or a group.`,
      );
    seen.set(fold(name), name);
  }
}

export interface BuiltSegment {
  segment: { name: string; security: Security };
  spell: ReturnType<typeof speller>;
  find(principal: string): { actor: Actor; user: Member };
}

/** Makes in memory what the service would make in its table, and refuses what it would refuse. */
export function buildSegment(setup: TestSegment): BuiltSegment {
  membersOf('The segment', setup, ['segment', 'groups', 'policy', 'users', 'settings']);
  const { segment = 'Test', users = {}, settings = {}, ...declaration } = setup;
  requireDeclaration({ groups: {}, ...declaration });
  for (const [group, fields] of Object.entries(declaration.groups ?? {})) parsed(`groups.${group}`, groupInput, fields);
  parsed('policy.collections', collectionsInput, declaration.policy?.collections ?? {});
  const name = parsed('segment', newSegmentName, segment);
  membersOf('settings', settings, Object.keys(settingsInput.shape));
  if (settings.security) membersOf('settings.security', settings.security, Object.keys(securityInput.shape));
  const { basicIncludesSubgroups = false, security: patch = {} } = parsed('settings', settingsInput, settings);
  const given: (TestUser & { name: string })[] = [
    { name: administratorOf(name), primaryGroup: ADMINISTRATORS },
    ...membersOf('users', users).map(([user, fields]) => {
      membersOf(`users.${user}`, fields, Object.keys(userInput.shape));
      return {
        ...parsed(`users.${user}`, userInput, fields),
        name: parsed(`The name of users.${user}`, newName, user),
      };
    }),
  ];
  const personal = given.map((user) => plainGroup(personalGroupOf(user.name)));
  const declared = declaredSetup({ groups: [...BUILT_IN_GROUPS, ...personal], collections: {} }, declaration, false);
  requireDistinct([...declared.groups.filter((group) => !personal.includes(group)), ...given].map((each) => each.name));

  const spell = speller(declared.groups);
  const members = given.map((user) => ({
    name: user.name,
    primaryGroup: spell(
      [user.primaryGroup ?? personalGroupOf(user.name)],
      `users.${user.name}.primaryGroup`,
    )[0] as string,
    groups: spell(user.groups ?? [], `users.${user.name}.groups`),
    external: user.external || undefined,
    disabled: user.disabled ?? false,
  }));
  const security = patchSecurity(segmentDefaults(name), {
    ...patch,
    owningGroups: patch.owningGroups && spell(patch.owningGroups, 'settings.security.owningGroups'),
  });
  const actorOf = actorsIn(declared, basicIncludesSubgroups);
  return {
    segment: { name, security },
    spell,
    find(principal) {
      const user = members.find((member) => answersTo(member, requireText('The principal', principal)));
      // The service would deny a stranger everything, and a test that expects a denial would pass on a misspelt name.
      if (!user)
        throw invalid(`There is no user ${principal}. Known are: ${members.map((each) => each.name).join(', ')}.`);
      return { actor: actorOf(user), user };
    },
  };
}
