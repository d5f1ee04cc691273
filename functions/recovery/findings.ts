import type { recoveryRoutes } from '../../shared/api/routes/recovery.ts';
import type { Finding } from '../../shared/api/schemas/recovery.ts';
import { fromArray, inTurn, paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import type { Action } from '../../shared/model/actions.ts';
import { type Lineage, may } from '../../shared/model/decisions.ts';
import { fold, isPersonalGroup, principalOf } from '../../shared/model/names.ts';
import { isEnabled } from '../../shared/model/owner-sets.ts';
import { NO_POLICY } from '../../shared/model/policy.ts';
import { ownersOf } from '../../shared/model/security.ts';
import { inWords } from '../../shared/model/text.ts';
import { sifter } from '../../shared/operations/actors.ts';
import { placeOf } from '../../shared/operations/places.ts';
import { targetOf } from '../../shared/operations/targets.ts';
import { type Visit, WHOLE_SEGMENT, walk } from '../../shared/operations/walk.ts';
import type { Realm } from '../../shared/store/realm.ts';
import { readUsers, type User } from '../../shared/store/users.ts';

import { realmFindings, type Staff, together } from './findings-of-realm.ts';

function anyoneIn(realm: Realm, staff: Staff): (action: Action, lineage: Lineage) => boolean {
  const everyone = together(realm, staff.values());
  const sift = sifter(realm);
  // Whoever could get at the last object can most likely get at the next one too.
  let lastAble: User | undefined;

  return (action, lineage) => {
    const able = (user: User | undefined): boolean => !!user && !!sift(user, action, lineage);
    const owningUsers = lineage.map(({ security }) => staff.get(fold(principalOf(security.owningUser))));
    if ([lastAble, ...owningUsers].some(able)) return true;
    if (!may(everyone, action, lineage)) return false;
    lastAble = [...staff.values()].find(able);
    return lastAble !== undefined;
  };
}

const BARRED = 'The policy bars all whom its owners and levels admit. Change the policy, or give it other owners.';
/** Every user gets these. That the policy keeps a viewer from changing them is no news. */
const COMES_WITH_A_USER = /^(homes|contacts)\/[^/]+$/;

function objectInspector(realm: Realm, staff: Staff): (visit: Visit) => Finding[] {
  const everyone = together(realm, staff.values());
  const anyoneMay = anyoneIn(realm, staff);
  const butForPolicy = realm.policy.empty ? () => false : anyoneIn({ ...realm, policy: NO_POLICY }, staff);

  /** For a user and a personal group. Someone else may be a member of a leaver's group. */
  const isManned = (owner: string): boolean =>
    staff.has(fold(principalOf(owner))) || everyone.owners.basic.has(fold(owner));
  const groupCounts = (name: string): boolean =>
    isEnabled(realm.graph.get(name)) && (!isPersonalGroup(name) || isManned(name));

  return (visit) => {
    const { path, security } = visit.head;
    const { lineage } = placeOf(realm, visit.heads);
    const findings: Finding[] = [];
    const add = (code: Finding['code'], detail: string): number =>
      findings.push({ code, detail, target: targetOf('objects', path) });
    const owners = ownersOf(security);
    if (!isManned(security.owningUser) && !security.owningGroups.some(groupCounts))
      add(
        'owners_inactive',
        `${path} is owned only by ${inWords(owners)}, all disabled or deleted. Transfer it, or give it other owners.`,
      );
    if (!anyoneMay('browse', lineage)) {
      const advice = butForPolicy('browse', lineage)
        ? BARRED
        : "Give it other owners, or widen its parent's browse level.";
      add('nobody_can_browse', `Nobody can browse ${path}, nor anything under it. ${advice}`);
      visit.descend = false;
    } else if (!anyoneMay('update', lineage)) {
      const barred = butForPolicy('update', lineage);
      const advice = barred ? BARRED : 'Give it other owners, or widen its update level.';
      if (!barred || !COMES_WITH_A_USER.test(path)) add('nobody_can_update', `Nobody can update ${path}. ${advice}`);
    }
    return findings;
  };
}

export const findingHandlers: HandlersOf<typeof recoveryRoutes, 'Finding'> = {
  async listFindings(request) {
    const { realm } = request.session;
    const staff: Staff = new Map();
    for await (const { position, value: user } of readUsers(realm.segment.name))
      if (isEnabled(user)) staff.set(position, user);
    const inspect = objectInspector(realm, staff);

    // An object has up to two findings, so a position is "<how many of them are behind us><path>".
    const source = inTurn<Finding | undefined>(fromArray(realmFindings(realm, staff)), async function* ({ after }) {
      const resumed = after?.slice(1);
      for await (const visit of walk(realm.segment.name, WHOLE_SEGMENT, resumed, { revisit: true })) {
        const findings = inspect(visit);
        const from = visit.head.path === resumed ? Number(after?.[0]) : 0;
        for (let index = from; index < Math.max(findings.length, 1); index++)
          yield { position: `${index + 1}${visit.head.path}`, value: findings[index] };
      }
    });
    return paginate(request, source, (finding) => finding);
  },
};
