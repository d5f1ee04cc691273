import type { Finding } from '../../shared/api/schemas/recovery.ts';
import type { Actor } from '../../shared/model/decisions.ts';
import { chainTo } from '../../shared/model/explain.ts';
import { ADMINISTRATORS, USERS } from '../../shared/model/groups.ts';
import { fold } from '../../shared/model/names.ts';
import { directGroups, isEnabled, matchGroup, standingOf } from '../../shared/model/owner-sets.ts';
import { EVERY_COLLECTION } from '../../shared/model/policy.ts';
import { inWords } from '../../shared/model/text.ts';
import { narrowerOf } from '../../shared/operations/actors.ts';
import { POLICY_TARGET, SEGMENT_TARGET, targetOf } from '../../shared/operations/targets.ts';
import type { Realm } from '../../shared/store/realm.ts';
import type { User } from '../../shared/store/users.ts';
/** The enabled users, by folded name. */
export type Staff = Map<string, User>;

/** An imagined principal in all of these users' groups. What it does not reach through a group, none of them does. */
export function together({ graph, segment, policy }: Realm, users: Iterable<User>): Actor & { kind: 'principal' } {
  const groups = [...new Set([...users].flatMap(directGroups))];
  return {
    kind: 'principal',
    name: '',
    policy,
    ...standingOf({ name: '', primaryGroup: USERS, groups }, graph, segment.basicIncludesSubgroups),
  };
}

function settingFindings(realm: Realm, staff: Staff): Finding[] {
  const findings: Finding[] = [];
  const { browse } = realm.segment.security;
  if (browse === 'global' || browse === 'none') {
    const detail = `The segment's browse level is ${browse}, so ${browse === 'none' ? 'nobody sees any' : 'everyone sees every'} top-level object, whoever owns it. The default is deep.`;
    findings.push({ code: `segment_browse_${browse}`, detail, target: SEGMENT_TARGET });
  }
  const target = targetOf('groups', ADMINISTRATORS);
  const narrow = narrowerOf(realm);
  const ordinary = together(
    realm,
    [...staff.values()].filter((user) => !narrow(user, []).administrator),
  );
  const reach = ordinary.owners.deep.get(fold(ADMINISTRATORS));
  const way =
    reach &&
    chainTo(reach)
      .map((link) => link.name)
      .join(' → ');
  if (ordinary.administrator) {
    findings.push({
      code: 'everyone_is_administrator',
      detail: `Every user is an administrator, by way of ${way}. Remove one of these memberships.`,
      target,
    });
  } else if (reach) {
    const detail = `At level deep, ordinary users reach ${ADMINISTRATORS} by way of ${way}. New top-level objects are owned by that group, so those users see them all. Make a group on the way final, or remove a membership.`;
    findings.push({ code: 'deep_reaches_administrators', detail, target });
  }
  return findings;
}

/** Only the rules as they are written, so that one for every collection is reported once. */
function ruleFindings(realm: Realm, staff: Staff): Finding[] {
  const { policy } = realm;
  const { memberOf } = together(realm, staff.values());
  const empty = (...lists: (string[] | undefined)[]): boolean => !lists.some((groups) => matchGroup(memberOf, groups));
  return Object.entries(policy.collections).flatMap(([collection, { actions = {}, fields = {} }]) => {
    const barred = Object.entries(actions).flatMap(([action, { only, always }]) => {
      const rule = policy.rulesOf(collection).actions.get(action);
      if (only && empty(only, rule?.always)) return `"only" for ${action}`;
      return always?.length && empty(always) ? `"always" for ${action}` : [];
    });
    const closed = Object.entries(fields).flatMap(([field, rule]) =>
      (['browse', 'update'] as const).flatMap((part) =>
        rule[part] && empty(rule[part]) ? `"${part}" for the field ${field}` : [],
      ),
    );
    return [...barred, ...closed].map(
      (rule): Finding => ({
        code: 'rule_admits_nobody',
        detail: `In ${collection === EVERY_COLLECTION ? 'every collection' : collection}, the rule ${rule} admits nobody: no enabled user is in any of its groups.`,
        target: POLICY_TARGET,
      }),
    );
  });
}

/**
 * Teams under a common parent browse each other's records, which is often just what is wanted. It is taken for an
 * accident only where the policy names the parent and nobody has it as their primary group: then it is there as a role.
 */
function layoutFindings({ graph, segment, policy }: Realm, staff: Staff): Finding[] {
  if (segment.security.browse !== 'deep') return [];
  const primary = new Set([...staff.values()].map((user) => fold(user.primaryGroup)));
  return policy.groups.flatMap((name): Finding[] => {
    const role = graph.get(name);
    if (!isEnabled(role) || role.final || primary.has(fold(name))) return [];
    const teams = graph.subgroups(role).filter((team) => isEnabled(team) && primary.has(fold(team.name)));
    if (teams.length < 2) return [];
    const detail = `The policy uses ${name} as a role, and ${inWords(teams.slice(0, 5).map((team) => team.name))} are members of it. So these teams browse each other's records. If that is not meant, make ${name} final: the policy then works as before.`;
    return [{ code: 'role_joins_teams', detail, target: targetOf('groups', name) }];
  });
}

export function realmFindings(realm: Realm, staff: Staff): Finding[] {
  return [settingFindings, ruleFindings, layoutFindings].flatMap((find) => find(realm, staff));
}
