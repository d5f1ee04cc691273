// If one of these checks fails, the write is offered all the same, and will tell.
import { childOf, collectionNameFault, HOMES } from '../../../shared/model/paths.ts';
import { EVERY_COLLECTION, type Policy } from '../../../shared/model/policy.ts';
import { dataOf, useLoad } from '../state/loading.ts';
import { loadOwnPolicy } from '../state/policy.ts';
import { useActing } from '../state/role.ts';

/** Undefined while it is not known, and for what is no name of a collection. */
export function useMayCreateIn(parent: string, collection: string): boolean | undefined {
  const { segment } = useActing();
  const path = childOf(parent, collection);
  const answer = useLoad(path, async () =>
    collectionNameFault(collection) ? undefined : path !== HOMES && segment.may('create', path),
  );
  return answer.status === 'failed' || dataOf(answer);
}

/** Each collection that has rules of its own, and a new one, which fares like all the rest. */
function distinctCollections(policy: Policy): string[] {
  const named = Object.keys(policy.collections).filter((name) => name !== EVERY_COLLECTION);
  let fresh = 'new';
  while (named.some((name) => name.toLowerCase() === fresh)) fresh += '0';
  return [...named, fresh];
}

/** For where the collection is still to be chosen: whether there is any that would do. */
export function useMayCreateUnder(parent: string): boolean {
  const { segment } = useActing();
  const answer = useLoad(parent, async () => {
    const paths = distinctCollections(await loadOwnPolicy(segment)).map((name) => childOf(parent, name));
    const checks = paths.filter((path) => path !== HOMES).map((object) => ({ action: 'create', object }));
    return (await segment.mayEach(checks)).includes(true);
  });
  return answer.status === 'failed' || !!dataOf(answer);
}
