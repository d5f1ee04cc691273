import type { Listing } from '../../sdk/index.ts';
import type { Named } from '../ui/words.ts';
import { dataOf, useLoad } from './loading.ts';
import { useActing } from './role.ts';

const NONE: Named[] = [];

/** Names to suggest in a field. Without them the field still works, and the server judges what is typed. */
export function useSuggestions(key: string, list: () => Listing<Named>): Named[] {
  return dataOf(useLoad(key, () => list().all())) ?? NONE;
}

export function useNames(kind: 'users' | 'groups'): Named[] {
  const { segment } = useActing();
  return useSuggestions(kind, () => segment[kind].list());
}
