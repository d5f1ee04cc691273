// Between a user's ends and the fields of its form.
import { hasCome, timeOf } from '../../../shared/model/expiry.ts';
import { sameName } from '../../../shared/model/names.ts';
import type { User } from '../../sdk/index.ts';
import type { Values } from '../ui/form.tsx';

export const untilField = (group: string): string => `until/${group}`;

/** As a datetime-local field holds it: in the browser's zone, to the minute. */
export function localTime(time: string | undefined): string {
  if (time === undefined) return '';
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function endOf(user: User | undefined, group: string): string | undefined {
  const listed = user?.groups.find((name) => sameName(name, group));
  return user && listed ? timeOf(user, listed) : undefined;
}

/** Undefined unless the field was changed, since it shows no seconds and may hold a time that has come. */
function movedEnd(values: Values, field: string, before: string | undefined, what: string): string | null | undefined {
  const text = values.text(field);
  if (!values.flag(field) || text === localTime(before)) return undefined;
  if (!text) return null;
  const time = new Date(text).toJSON();
  if (!time || hasCome(time)) throw new Error(`The end of ${what} must be a time in the future.`);
  return time;
}

interface Ends {
  activeUntil?: string | null;
  groupsUntil?: Record<string, string | null>;
}

export function endsIn(values: Values, user?: User): Ends {
  const moved = values.names('groups').flatMap((group): [string, string | null][] => {
    const end = movedEnd(values, untilField(group), endOf(user, group), `the membership of ${group}`);
    return end === undefined ? [] : [[group, end]];
  });
  return {
    activeUntil: movedEnd(values, 'activeUntil', user?.activeUntil, 'the account'),
    groupsUntil: moved.length ? Object.fromEntries(moved) : undefined,
  };
}
