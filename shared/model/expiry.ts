// Nothing has to run when a time comes: whoever reads a user reads the clock too.

export interface Timed {
  groups: string[];
  /** From this time on, a listed group no longer counts. */
  groupsUntil?: Record<string, string>;
}

export const hasCome = (time: string | undefined, now: number = Date.now()): boolean =>
  time !== undefined && Date.parse(time) <= now;

export const timeOf = ({ groupsUntil }: Timed, group: string): string | undefined =>
  groupsUntil && Object.hasOwn(groupsUntil, group) ? groupsUntil[group] : undefined;

/** A listed group, with the time at which it ends. */
export type Membership = [group: string, until?: string];

export function membershipsOf(member: Timed): Membership[] {
  return member.groups.map((group): Membership => {
    const until = timeOf(member, group);
    return until ? [group, until] : [group];
  });
}

export function fromMemberships(memberships: Membership[]): Timed {
  const timed = memberships.filter(([, until]) => until !== undefined);
  return {
    groups: memberships.map(([group]) => group),
    groupsUntil: timed.length ? Object.fromEntries(timed) : undefined,
  };
}

/** The member without the memberships that have run out. */
export function asOfNow<T extends Timed>(member: T): T {
  if (!member.groupsUntil) return member;
  const now = Date.now();
  return { ...member, ...fromMemberships(membershipsOf(member).filter(([, until]) => !hasCome(until, now))) };
}

/** The end of a user, or of one of its memberships, has moved. Null stands for no end. */
export interface MovedEnd {
  group?: string;
  from: string | null;
  to: string | null;
}

type Expiring = Timed & { activeUntil?: string };

/** For the memberships that were listed, even if they had run out, and that hold afterwards. */
export function movedEnds(before: Expiring, after: Expiring): MovedEnd[] {
  const [was, is] = [before, asOfNow(after)];
  const groups = was.groups.filter((group) => is.groups.includes(group));
  return [
    { from: was.activeUntil ?? null, to: is.activeUntil ?? null },
    ...groups.map((group) => ({ group, from: timeOf(was, group) ?? null, to: timeOf(is, group) ?? null })),
  ].filter(({ from, to }) => from !== to);
}

export const isLater = ({ from, to }: MovedEnd): boolean =>
  to === null || (from !== null && Date.parse(to) > Date.parse(from));

export function tellEnd({ group, from, to }: MovedEnd): string {
  const what = group === undefined ? 'the account' : `the membership of ${group}`;
  return `${what} ${to === null ? 'has no end' : `ends at ${to}`}, where it ${from === null ? 'had none' : `was to end at ${from}`}`;
}
