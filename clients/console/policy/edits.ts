// The API takes a policy as a whole. Each of these gives the whole with one thing changed.
import { type CollectionRules, type Collections, EVERY_COLLECTION, Policy } from '../../../shared/model/policy.ts';

type Kind = keyof CollectionRules;
type RuleOf<K extends Kind> = NonNullable<CollectionRules[K]>[string];

/** A name is the user's, and may be one that every object has, such as "constructor". */
const entryOf = <T>(map: Record<string, T> | undefined, name: string): T | undefined =>
  map && Object.hasOwn(map, name) ? map[name] : undefined;

/** The rule as it is written, without what it inherits. */
export function ownRule<K extends Kind>(all: Collections, collection: string, kind: K, name: string): RuleOf<K> {
  const rules = entryOf(all, collection)?.[kind] as Record<string, RuleOf<K>> | undefined;
  return entryOf(rules, name) ?? ({} as RuleOf<K>);
}

function keeping<T extends object>(
  rules: Record<string, T> | undefined,
  keep: (name: string) => boolean,
): Record<string, T> | undefined {
  const kept = Object.entries(rules ?? {}).filter(
    ([name, rule]) => keep(name) && Object.values(rule).some((part) => part !== undefined),
  );
  return kept.length ? Object.fromEntries(kept) : undefined;
}

/** Drops empty rules, and those for an action that is no longer declared, which the API would refuse. */
function tidy(all: Collections, goneAction?: string): Collections {
  const policy = new Policy(all);
  const entries = Object.entries(all).flatMap(([collection, own]): [string, CollectionRules][] => {
    const general = collection === EVERY_COLLECTION;
    const declared = (action: string): boolean =>
      action !== goneAction && (general ? policy.knows(action) : !!policy.baseOf(collection, action));
    const [actions, fields] = [keeping(own.actions, declared), keeping(own.fields, () => true)];
    return general && !actions && !fields ? [] : [[collection, { actions, fields }]];
  });
  return Object.fromEntries(entries);
}

export function withRule<K extends Kind>(
  all: Collections,
  collection: string,
  kind: K,
  name: string,
  rule: RuleOf<K>,
): Collections {
  const own = entryOf(all, collection);
  return tidy({ ...all, [collection]: { ...own, [kind]: { ...own?.[kind], [name]: rule } } });
}

export const withoutAction = (all: Collections, action: string): Collections => tidy(all, action);

export const withoutCollection = (all: Collections, collection: string): Collections =>
  tidy(Object.fromEntries(Object.entries(all).filter(([name]) => name !== collection)));
