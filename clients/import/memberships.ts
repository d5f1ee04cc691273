// Which of the segment's groups a line's groups are.
import { isBuiltIn } from '../../shared/model/groups.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { fold, includesName, isPersonalGroup, nameFault, referenceFault, sameName } from '../../shared/model/names.ts';
import type { User } from '../sdk/index.ts';
import { distinguishedGroups, holdsDistinguishedName, type NamedGroup, plainGroups } from './distinguished-names.ts';
import { type Known, LineError } from './known.ts';
import { complaint, type UserLine } from './lines.ts';
import type { UserStep } from './steps.ts';
import { meansNothing } from './values.ts';

type GroupField = 'groups' | 'primaryGroup';
const LABELS = { groups: 'list of groups', primaryGroup: 'primary group' };

/** A group's description keeps where it came from, so that a later import does not put a namesake's members into it. */
const ORIGIN = 'Imported from ';
export const originOf = (description: string | null | undefined): NamedGroup | undefined =>
  description?.startsWith(ORIGIN) && holdsDistinguishedName(description.slice(ORIGIN.length))
    ? distinguishedGroups(description.slice(ORIGIN.length))?.[0]
    : undefined;

/** As `--map-group` is looked up. */
export const groupKey = (written: string): string =>
  (holdsDistinguishedName(written) && distinguishedGroups(written)?.[0]?.identity) || fold(written);

/** Everyone in Active Directory has it as the primary group. Here that would make all records everyone's. */
const DOMAIN_USERS = /^(Domain Users|Domänen-Benutzer|Utilisateurs du domaine|Usuarios del dominio)$/i;

function jsonList(text: string): string[] | undefined {
  try {
    const list: unknown = JSON.parse(text);
    return Array.isArray(list) && list.every((item) => typeof item === 'string') ? list : undefined;
  } catch {
    return undefined;
  }
}

function groupsIn(known: Known, user: UserLine, field: GroupField, written: string, single: boolean): NamedGroup[] {
  const whole = [{ written, name: written }];
  if (known.groups.has(fold(written)) || known.groupMap.has(fold(written))) return whole;
  if (meansNothing(written)) return [];
  const items = !single && written.startsWith('[') ? jsonList(written) : undefined;
  if (items) return items.flatMap((item) => groupsIn(known, user, field, item, true));
  if (!holdsDistinguishedName(written)) return single ? whole : plainGroups(written);
  const groups = distinguishedGroups(written);
  if (groups && !(single && groups.length > 1)) return groups;
  const fault = 'is not well formed. Separate distinguished names with ";", and put "\\" before a comma within a name';
  throw new LineError(complaint(user, field, LABELS[field], written, fault));
}

/** Undefined for a group that is left out. */
function nameHere(known: Known, user: UserLine, field: GroupField, group: NamedGroup): string | undefined {
  const { written, name, identity } = group;
  const mapped = known.groupMap.get(identity ?? fold(written));
  if (mapped !== undefined) return mapped || undefined;
  if (identity && known.groups.has(fold(written))) return written;
  // A distinguished name is no piece of a password.
  const refuse = (fault: string): never => {
    if (!identity && !known.groups.has(fold(name)) && user.afterPassword.includes(field))
      throw new LineError(complaint(user, field, LABELS[field], written, fault));
    throw new LineError(`The group "${written}" ${fault}.`, { option: 'map-group', key: written });
  };
  const builtIn = isBuiltIn(name);
  if ((identity || known.exported) && (builtIn || isPersonalGroup(name)))
    refuse(
      `is a directory's, and would become the ${builtIn ? 'built-in' : 'personal'} group ${name} by its name alone`,
    );
  if (
    field === 'primaryGroup' &&
    (identity || (known.exported && !known.groups.has(fold(name)))) &&
    DOMAIN_USERS.test(name)
  ) {
    const message = `The primary group ${name} was left out wherever it stands: as everyone has it, everyone would share each new record.`;
    if (!known.leftOutGroups.has(name)) known.plan.notes.push({ line: user.line, message });
    known.leftOutGroups.add(name);
    return undefined;
  }
  const fault = referenceFault(name);
  if (fault) refuse(`has a name that ${fault.message}`);
  if (!identity) return name;
  const first = known.origins.get(fold(name)) ?? group;
  known.origins.set(fold(name), first);
  if (first.identity !== identity) refuse(`is not "${first.written}", yet both would become the group ${name}`);
  return name;
}

function requireGroup(known: Known, user: UserLine, field: GroupField, name: string, source: NamedGroup): string {
  if (known.groups.has(fold(name))) return name;
  // What follows a password may be a piece of it, which must not become the name of a group.
  const secret = user.afterPassword.includes(field) && !source.identity && name === source.name;
  if (!known.createGroups || nameFault(name) || secret)
    throw new LineError(
      complaint(user, field, LABELS[field], name, 'names a group that does not exist; create it first'),
    );
  known.groups.add(fold(name));
  const description = source.identity && ORIGIN + source.written;
  if (source.identity && !known.origins.has(fold(name))) known.origins.set(fold(name), source);
  known.plan.steps.push({ kind: 'group', line: user.line, name, action: 'create', description });
  return name;
}

function namesHere(known: Known, user: UserLine, field: GroupField): string[] {
  const written = user[field];
  return (written ? groupsIn(known, user, field, written, field === 'primaryGroup') : []).flatMap((group) => {
    const name = nameHere(known, user, field, group);
    return name ? requireGroup(known, user, field, name, group) : [];
  });
}

/** An import adds memberships and takes none away, so that running it again keeps what was granted since. */
export function planMemberships(known: Known, user: UserLine, existing: User | undefined): UserStep['fields'] {
  const [primaryGroup] = namesHere(known, user, 'primaryGroup');
  if (existing && primaryGroup && !sameName(primaryGroup, existing.primaryGroup)) {
    known.plan.notes.push({
      line: user.line,
      message: `${user.name} moves from the primary group ${existing.primaryGroup} to ${primaryGroup}.`,
    });
  }
  const held = existing?.groups ?? [];
  const added = [...new Set(namesHere(known, user, 'groups'))].filter((name) => !includesName(held, name));
  if (held.length + added.length > LIMITS.directGroups)
    throw new LineError(`A user can be in at most ${LIMITS.directGroups} groups.`);
  return {
    ...(primaryGroup && !sameName(primaryGroup, existing?.primaryGroup ?? '') && { primaryGroup }),
    ...(added.length > 0 && { groups: added }),
  };
}
