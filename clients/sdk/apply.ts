import type { GroupView, SegmentView, UserView } from '../../shared/api/schemas/identity.ts';
import type { PolicyView } from '../../shared/api/schemas/policy.ts';
import { orderedJson } from '../../shared/model/json.ts';
import type { Collections } from '../../shared/model/policy.ts';
import { impactBetween } from './apply-impact.ts';
import { invalid, kindOf, requireList, requireOptions } from './arguments.ts';
import { type DescribedGroup, declaredSetup, requireDeclaration, type Setup } from './declaration.ts';
import { isRealmgateError, RealmgateError } from './errors.ts';
import type { Listing } from './listing.ts';
import type { ApplyOptions, ApplyResult, Declaration, DeclaredGroup, Difference } from './types.ts';

type Guard = { ifMatch?: number; dryRun?: boolean };

/** The calls of a segment's client that applying makes. */
interface Directory {
  settings: { get(): Promise<SegmentView> };
  users: { list(): Listing<Partial<UserView>> };
  policy: { get(): Promise<PolicyView>; put(body: { collections: Collections }, options: Guard): Promise<unknown> };
  groups: {
    list(): Listing<Partial<GroupView>>;
    create(body: DeclaredGroup & { name: string }, options: Guard): Promise<unknown>;
    update(name: string, body: DeclaredGroup, options: Guard): Promise<unknown>;
    delete(name: string, options: Guard): Promise<unknown>;
  };
}

const FIELDS = ['memberOf', 'final', 'disabled', 'label', 'description'] as const;
const BLANK: Required<DeclaredGroup> = { memberOf: [], final: false, disabled: false, label: '', description: '' };
const same = (a: unknown, b: unknown): boolean => orderedJson(a) === orderedJson(b);

/** The fields of `group` that differ from those of `other`. */
function differing(group: DeclaredGroup, other: DeclaredGroup = {}): DeclaredGroup {
  const fields = FIELDS.filter((field) => !same(group[field] ?? BLANK[field], other[field] ?? BLANK[field]));
  return Object.fromEntries(fields.map((field) => [field, group[field] ?? BLANK[field]]));
}

function differences<T extends object>(
  of: Difference['of'],
  before: Map<string, T>,
  after: Map<string, T>,
  shown: (side: T, other?: T) => Difference['after'],
): Difference[] {
  return [...new Set([...after.keys(), ...before.keys()])].flatMap((name): Difference | [] => {
    const [was, is] = [before.get(name), after.get(name)];
    const sides = { before: was ? shown(was, is) : null, after: is ? shown(is, was) : null };
    return same(sides.before, sides.after)
      ? []
      : { kind: !was ? 'created' : is ? 'changed' : 'deleted', of, name, ...sides };
  });
}

const byName = <T extends DescribedGroup>(groups: readonly T[]): Map<string, T> =>
  new Map(groups.map((group) => [group.name, group]));

function changesBetween(before: Setup, after: Setup): Difference[] {
  const rulesIn = ({ collections }: Setup): Map<string, Collections[string]> => new Map(Object.entries(collections));
  return [
    ...differences('group', byName(before.groups), byName(after.groups), differing),
    ...differences('collection', rulesIn(before), rulesIn(after), (rules) => rules),
  ];
}

/** The group with no more than both sides give it. A new one is in no group yet. */
function narrowed(before: DeclaredGroup, after: DescribedGroup): DeclaredGroup {
  return {
    ...after,
    memberOf: after.memberOf.filter((parent) => before.memberOf?.includes(parent)),
    final: before.final || after.final,
    disabled: before.disabled || after.disabled,
  };
}

type Current = Setup & { groups: (DescribedGroup & GroupView)[]; policyVersion: number };

/**
 * No rule denies, so taking something from a group never gives access. The groups are therefore narrowed first, the
 * policy is then replaced in one write, and the groups are widened last. Up to that write nobody has more than
 * before, and from it on nobody has more than afterwards.
 */
async function write({ groups, policy }: Directory, before: Current, after: Setup): Promise<void> {
  const [held, wanted] = [byName<DescribedGroup & GroupView>(before.groups), byName(after.groups)];
  async function bringTo(name: string, state: DeclaredGroup): Promise<void> {
    const group = held.get(name);
    const fields = differing(state, group);
    if (group && !Object.keys(fields).length) return;
    const written = await (group
      ? groups.update(name, fields, { ifMatch: group.version })
      : groups.create({ name, ...fields }, {}));
    held.set(name, { ...(written as GroupView), deleted: false });
  }
  // A name may turn out to be taken, so the new groups come before anything that people would notice.
  for (const group of after.groups) if (!held.has(group.name)) await bringTo(group.name, narrowed({}, group));
  for (const group of before.groups) {
    const declared = wanted.get(group.name);
    if (declared) await bringTo(group.name, narrowed(group, declared));
    else await groups.delete(group.name, { ifMatch: group.version });
  }
  if (!same(before.collections, after.collections))
    await policy.put({ collections: after.collections }, { ifMatch: before.policyVersion });
  for (const group of after.groups) await bringTo(group.name, group);
}

/** Lets the service judge what only it can, before anything is written. */
async function rehearse({ groups, policy }: Directory, changes: Difference[], { collections }: Setup): Promise<void> {
  for (const { of, kind, name, after } of changes) {
    if (of !== 'group' || !after) continue;
    const { label, description } = after as DeclaredGroup;
    if (kind === 'created') await groups.create({ name, label, description }, { dryRun: true });
    else if (label || description) await groups.update(name, { label, description }, { dryRun: true });
  }
  if (!changes.some(({ of }) => of === 'collection')) return;
  await policy.put({ collections }, { dryRun: true }).catch((error: unknown) => {
    // The policy may name groups that are yet to be made. Its names have been checked against those.
    if (!isRealmgateError(error, 'unknown_reference')) throw error;
  });
}

function readOptions(options: ApplyOptions): ApplyOptions {
  requireOptions('The options', options, ['dryRun', 'prune', 'ifChanges']);
  for (const flag of ['dryRun', 'prune'] as const) {
    if (typeof (options[flag] ?? false) !== 'boolean')
      throw invalid(`${flag} must be true or false, and is ${kindOf(options[flag])}.`);
  }
  if ('ifChanges' in options) requireList('ifChanges', options.ifChanges as Difference[]);
  return options;
}

export async function applyDeclaration(
  segment: Directory,
  declaration: Declaration,
  options: ApplyOptions = {},
): Promise<ApplyResult> {
  const { dryRun = false, prune = false, ifChanges } = readOptions(options);
  requireDeclaration(declaration);
  // Only those who may read the policy get more than names from the lists.
  const policy = await segment.policy.get();
  const [settings, listed] = await Promise.all([segment.settings.get(), segment.groups.list().all()]);
  const groups = (listed as GroupView[]).map((group) => ({ ...group, deleted: false }));
  const before: Current = { groups, collections: policy.collections, policyVersion: policy.version };
  const after = declaredSetup(before, declaration, prune);
  const changes = changesBetween(before, after);
  if (ifChanges && !same(ifChanges, changes))
    throw new RealmgateError(
      'version_mismatch',
      `${settings.name} has changed since the preview, so nothing was applied. Preview it again.`,
    );
  const result = { segment: settings.name, dryRun, changes, kept: after.kept };
  if (!changes.length) return { ...result, impact: { gained: [], lost: [], truncated: false } };
  await rehearse(segment, changes, after);
  const users = (segment.users.list() as Listing<UserView>).pages({ limit: 1000 });
  const impact = await impactBetween(before, after, users, settings.basicIncludesSubgroups);
  if (!dryRun) await write(segment, before, after);
  return { ...result, impact };
}
