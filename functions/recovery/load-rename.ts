// Under another name, a segment's `admin-<old>` becomes `admin-<new>` wherever it is named.

import type { ExportLine } from '../../shared/api/schemas/export.ts';
import { isPlainObject } from '../../shared/model/json.ts';
import { administratorOf, personalGroupOf, userOf } from '../../shared/model/names.ts';
import { homeOf, isWithin } from '../../shared/model/paths.ts';
import { type Collections, mapGroups } from '../../shared/model/policy.ts';
import { targetOf } from '../../shared/operations/targets.ts';

/** What people wrote themselves, and what names something outside the segment. */
const LEFT_ALONE = ['attributes', 'description', 'label', 'subject', 'login', 'application', 'uid'];

export function renamer(from: string, to: string): (line: ExportLine) => unknown {
  const [before, after] = [administratorOf(from), administratorOf(to)];
  const forms = [
    String,
    userOf,
    personalGroupOf,
    (name: string) => targetOf('users', name),
    (name: string) => targetOf('groups', personalGroupOf(name)),
  ];
  const names = new Map(forms.map((form) => [form(before), form(after)]));
  const trees = [homeOf, (name: string) => targetOf('objects', homeOf(name))].map(
    (form) => [form(before), form(after)] as const,
  );

  function renameText(text: string): string {
    const [old, moved] = trees.find(([top]) => isWithin(text, top)) ?? [];
    return old ? moved + text.slice(old.length) : (names.get(text) ?? text);
  }

  function rename(value: unknown, key = ''): unknown {
    if (typeof value === 'string') return renameText(value);
    if (Array.isArray(value)) return value.map((each) => rename(each));
    if (!isPlainObject(value)) return value;
    if (key === 'collections') return mapGroups(value as Collections, (groups) => groups.map(renameText));
    if (key === 'groupsUntil')
      return Object.fromEntries(Object.entries(value).map(([group, until]) => [renameText(group), until]));
    // The keys of `refs` are people's own, and may be any of ours.
    const entries = Object.entries(value).map(([name, inner]) => [
      name,
      key !== 'refs' && LEFT_ALONE.includes(name) ? inner : rename(inner, key === 'refs' ? '' : name),
    ]);
    return Object.fromEntries(entries);
  }
  return (line) => rename(line);
}
