// Reads a declaration, and works out what it makes of a segment. Nothing here sends a request.
import { BUILT_IN_GROUPS, type Group, GroupGraph, isBuiltIn, plainGroup } from '../../shared/model/groups.ts';
import { composed, fold, isPersonalGroup, nameFault, nameSet } from '../../shared/model/names.ts';
import { type Collections, mapGroups } from '../../shared/model/policy.ts';
import { invalid, kindOf, requireList, requireOptions, requireText } from './arguments.ts';
import { RealmgateError } from './errors.ts';
import type { ApplyResult, Declaration, DeclaredGroup } from './types.ts';

export type DescribedGroup = Group & Pick<DeclaredGroup, 'label' | 'description'>;

/** The parts of a segment that a declaration speaks of. */
export interface Setup {
  groups: readonly DescribedGroup[];
  collections: Collections;
}

/** JSON would drop a value that has gone missing, and a rule without its `only` admits more people. */
export function membersOf<T extends object>(place: string, value: T, known?: readonly string[]): [string, never][] {
  const members = Object.entries(requireOptions(place, value, known));
  const missing = members.find(([, inner]) => inner === undefined);
  if (missing) throw invalid(`${place} has "${missing[0]}" without a value. Give it one, or leave the key out.`);
  return members as [string, never][];
}

function requireNames(place: string, names: string[]): void {
  for (const name of requireList(place, names)) requireText(`Each name in ${place}`, name);
}

const GROUP_FIELDS = { final: 'boolean', disabled: 'boolean', label: 'string', description: 'string' };

function requireGroups(groups: Record<string, DeclaredGroup>): void {
  const spelled = new Map<string, string>();
  for (const [name, group] of membersOf('groups', groups)) {
    const place = `groups.${name}`;
    const fault = nameFault(name);
    if (fault) throw invalid(`The name of ${place} ${fault.message}.`);
    if (spelled.has(fold(name))) throw invalid(`${place} and ${spelled.get(fold(name))} are the same group.`);
    spelled.set(fold(name), place);
    for (const [field, value] of membersOf(place, group, ['memberOf', ...Object.keys(GROUP_FIELDS)])) {
      const type = GROUP_FIELDS[field as keyof typeof GROUP_FIELDS];
      if (!type) requireNames(`${place}.memberOf`, value);
      else if (typeof value !== type)
        throw invalid(
          `${place}.${field} must be ${type === 'string' ? 'text' : 'true or false'}, and is ${kindOf(value)}.`,
        );
    }
  }
}

const RULE_KEYS: Record<string, string[]> = { actions: ['needs', 'only', 'always'], fields: ['browse', 'update'] };

function requirePolicy(policy: NonNullable<Declaration['policy']>): void {
  membersOf('policy', policy, ['collections']);
  for (const [collection, parts] of membersOf('policy.collections', policy.collections)) {
    const top = `policy.collections.${collection}`;
    for (const [part, rules] of membersOf(top, parts, Object.keys(RULE_KEYS))) {
      for (const [name, rule] of membersOf(`${top}.${part}`, rules)) {
        for (const [key, value] of membersOf(`${top}.${part}.${name}`, rule, RULE_KEYS[part]))
          (key === 'needs' ? requireText : requireNames)(`${top}.${part}.${name}.${key}`, value);
      }
    }
  }
}

/** Checks the form. The service's schemas judge the rest, such as the names of actions. */
export function requireDeclaration(declaration: Declaration): void {
  if (!membersOf('The declaration', declaration, ['groups', 'policy']).length)
    throw invalid('The declaration is empty. Give it "groups", "policy" or both.');
  if (declaration.groups !== undefined) requireGroups(declaration.groups);
  if (declaration.policy !== undefined) requirePolicy(declaration.policy);
}

/** Spells names as the segment does. An external principal answers to one spelling, so a personal group has to be exact. */
export function speller(groups: readonly Pick<Group, 'name'>[]): (names: readonly string[], place: string) => string[] {
  const known = new Map(groups.map(({ name }) => [fold(name), name]));
  return (names, place) =>
    nameSet(
      names.map((name) => {
        const found = known.get(fold(name));
        if (found !== undefined && (!isPersonalGroup(name) || found === composed(name))) return found;
        const remedy = isPersonalGroup(name) ? "Spell it exactly as the user's name." : 'Declare it under "groups".';
        throw new RealmgateError(
          'unknown_reference',
          `${place} names ${name}, which would not be a group of the segment. ${remedy}`,
        );
      }),
    );
}

function requireSound(declared: DescribedGroup[], graph: GroupGraph): void {
  for (const group of declared) {
    if (group.disabled && isBuiltIn(group.name))
      throw new RealmgateError('protected', `${group.name} is a built-in group, and cannot be disabled.`);
    const loop = graph.cycleThrough(group);
    if (loop) throw new RealmgateError('cycle', `${group.name} would be a member of itself: ${loop.join(' in ')}.`);
  }
}

const BUILT_INS = new GroupGraph(BUILT_IN_GROUPS);

/** The segment as it will be once the declaration has been applied. */
export function declaredSetup(now: Setup, declaration: Declaration, prune: boolean): Setup & Pick<ApplyResult, 'kept'> {
  const existing = new Map(now.groups.map((group) => [fold(group.name), group]));
  const drafts = Object.entries(declaration.groups ?? {}).map(([name, fields]): DescribedGroup => {
    const group = { ...(existing.get(fold(name)) ?? plainGroup(composed(name))), ...fields };
    existing.delete(fold(name));
    return { ...group, memberOf: fields.memberOf ?? BUILT_INS.get(name)?.memberOf ?? [] };
  });
  const isExtra = ({ name }: Group): boolean => !!declaration.groups && !isBuiltIn(name) && !isPersonalGroup(name);
  const others = [...existing.values()].filter((group) => !(prune && isExtra(group)));
  const spell = speller([...others, ...drafts]);
  const declared = drafts.map((group) => ({
    ...group,
    memberOf: spell(group.memberOf, `groups.${group.name}.memberOf`),
  }));
  const groups = [...others, ...declared];
  requireSound(declared, new GroupGraph(groups));

  const rules = mapGroups(declaration.policy?.collections ?? {}, (names, place) => spell(names, `policy.${place}`));
  const rest = Object.entries(now.collections).filter(
    ([name]) => !Object.hasOwn(rules, name) && !(prune && declaration.policy),
  );
  return {
    groups,
    collections: { ...Object.fromEntries(rest), ...rules },
    kept: {
      groups: others.filter(isExtra).map(({ name }) => name),
      collections: declaration.policy ? rest.map(([name]) => name) : [],
    },
  };
}
