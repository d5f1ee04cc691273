import type { directoryRoutes } from '../../shared/api/routes/directory.ts';
import { conclude } from '../../shared/http/conclude.ts';
import { requireVersion } from '../../shared/http/input.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { type Collections, mapGroups } from '../../shared/model/policy.ts';
import { changePolicy, NEVER_SET } from '../../shared/operations/policy.ts';
import { resolveGroups } from '../../shared/operations/resolve-owners.ts';
import { planIn, type Session } from '../../shared/operations/session.ts';
import { getPolicyRecord } from '../../shared/store/policy.ts';

/** Each group spelled as the realm spells it. One that the policy names already may stay, even if it has been deleted. */
async function resolvePolicy(session: Session, collections: Collections): Promise<Collections> {
  const lists: Promise<string[]>[] = [];
  mapGroups(collections, (groups, place) => {
    lists.push(resolveGroups(session, place, groups, session.realm.policy.groups));
    return groups;
  });
  const resolved = (await Promise.all(lists)).values();
  return mapGroups(collections, () => resolved.next().value ?? []);
}

export const policyHandlers: HandlersOf<typeof directoryRoutes, 'Policy'> = {
  async getPolicy({ params, reader }) {
    const { collections, version } = (await getPolicyRecord(reader, params.segment)) ?? NEVER_SET;
    return { collections, version };
  },

  async putPolicy(request) {
    const { params, body, reader, session } = request;
    const before = (await getPolicyRecord(reader, params.segment)) ?? NEVER_SET;
    request.requireVersion(before.version);
    requireVersion(body.version?.toString(), before.version);
    const plan = planIn(session);
    const { collections, version } = await changePolicy(plan, await resolvePolicy(session, body.collections));
    return conclude(request, plan, { collections, version });
  },
};
