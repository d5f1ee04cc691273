import { type Page, type Paged, paginate } from '../../shared/http/paging.ts';
import type { Action } from '../../shared/model/actions.ts';
import type { Lineage, Verdict } from '../../shared/model/decisions.ts';
import { ADMINISTRATORS } from '../../shared/model/groups.ts';
import { sifter } from '../../shared/operations/actors.ts';
import type { Session } from '../../shared/operations/session.ts';
import { readUsers } from '../../shared/store/users.ts';

/** The owner, reader or group of the policy through which an allowed principal comes in, or "global". */
function via(verdict: Verdict): string {
  const admitted = verdict.by === 'trials' ? verdict.trials.at(-1)?.admitted : undefined;
  if (admitted === undefined) return ADMINISTRATORS;
  return admitted === 'everyone' ? 'global' : admitted.owner;
}

export function whoMay(
  request: Paged,
  { realm }: Session,
  action: Action,
  lineage: Lineage,
): Promise<Page<{ principal: string; via: string }>> {
  const sift = sifter(realm);
  return paginate(
    request,
    (range) => readUsers(realm.segment.name, range),
    (user) => {
      const verdict = realm.segment.disabled ? undefined : sift(user, action, lineage);
      return verdict && { principal: user.name, via: via(verdict) };
    },
  );
}
