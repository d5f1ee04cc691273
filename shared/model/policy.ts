import { ACTIONS, type Action, type BuiltInAction, isBuiltInAction } from './actions.ts';
import { nameSet } from './names.ts';

export interface ActionRule {
  /** For a custom action: the action that is its ordinary test. */
  needs?: BuiltInAction;
  /** Nobody outside these groups passes. */
  only?: string[];
  /** Whoever is in one of these groups passes, whatever the owners and levels say. */
  always?: string[];
}

export interface FieldRule {
  browse?: string[];
  update?: string[];
}

export interface CollectionRules {
  actions?: Record<string, ActionRule>;
  fields?: Record<string, FieldRule>;
}

/** By a collection's own name. */
export type Collections = Record<string, CollectionRules>;

export const EVERY_COLLECTION = '*';
/** What the segment itself is in. No rule applies to it. */
export const NO_COLLECTION = '';

export interface Rules {
  actions: ReadonlyMap<string, ActionRule>;
  fields: ReadonlyMap<string, FieldRule>;
}

/** Each part of a rule that a collection leaves out comes from the rule for every collection. */
function inherit<Rule extends object>(
  general: Record<string, Rule> = {},
  own: Record<string, Rule> = {},
): Map<string, Rule> {
  const rules = new Map(Object.entries(general));
  for (const [name, rule] of Object.entries(own)) {
    const set = Object.entries(rule).filter(([, value]) => value !== undefined);
    rules.set(name, { ...rules.get(name), ...Object.fromEntries(set) } as Rule);
  }
  return rules;
}

const NO_RULES: Rules = { actions: new Map(), fields: new Map() };

/** The same policy with each list of groups replaced. `place` says where the list stands. */
export function mapGroups(
  collections: Collections,
  change: (groups: string[], place: string) => string[],
): Collections {
  const visit = (value: unknown, place: string): unknown => {
    if (Array.isArray(value)) return change(value, place);
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, visit(inner, `${place}.${key}`)]));
  };
  return visit(collections, 'collections') as Collections;
}

/** A segment's rules, ready to be looked up. It never changes. */
export class Policy {
  readonly collections: Collections;
  /** Every group that a rule names. */
  readonly groups: string[];
  readonly #rules = new Map<string, Rules>();
  readonly #customActions = new Set<string>();

  constructor(collections: Collections) {
    const groups: string[] = [];
    this.collections = mapGroups(collections, (list) => {
      groups.push(...list);
      return [...list];
    });
    this.groups = nameSet(groups);
    const general = this.collections[EVERY_COLLECTION];
    for (const [name, own] of Object.entries(this.collections)) {
      this.#rules.set(name, {
        actions: inherit(general?.actions, own.actions),
        fields: inherit(general?.fields, own.fields),
      });
      for (const [action, { needs }] of Object.entries(own.actions ?? {})) if (needs) this.#customActions.add(action);
    }
  }

  get empty(): boolean {
    return this.#rules.size === 0;
  }

  rulesOf(collection: string): Rules {
    if (collection === NO_COLLECTION) return NO_RULES;
    return this.#rules.get(collection) ?? this.#rules.get(EVERY_COLLECTION) ?? NO_RULES;
  }

  /** Whether the action exists anywhere. */
  knows(action: string): boolean {
    return isBuiltInAction(action) || this.#customActions.has(action);
  }

  get actions(): Action[] {
    return [...ACTIONS, ...this.#customActions];
  }

  /** Which of the five an action comes down to. Undefined where the collection does not declare it. */
  baseOf(collection: string, action: Action): BuiltInAction | undefined {
    return isBuiltInAction(action) ? action : this.rulesOf(collection).actions.get(action)?.needs;
  }

  /** The actions that are asked of an object in this collection, which are all but those that create. */
  actionsOn(collection: string): Action[] {
    return this.actions.filter((action) => (this.baseOf(collection, action) ?? 'create') !== 'create');
  }

  /** The key that a name was presumably meant as, where it differs from one by case alone. */
  misspeltKey(collection: string): string | undefined {
    if (this.#rules.has(collection)) return undefined;
    return [...this.#rules.keys()].find((key) => key.toLowerCase() === collection.toLowerCase());
  }
}

export const NO_POLICY: Policy = new Policy({});
