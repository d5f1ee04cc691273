// Which groups to draw, and where. A realm can hold 20,000, so a drawing shows a bounded part of it.
import { isPersonalGroup } from '../../../shared/model/names.ts';
import type { Group } from '../../sdk/index.ts';

export const MOST_DRAWN = 40;
const MOST_ABOVE = 12;
const MOST_BELOW_CHOSEN = 16;
const MOST_BELOW_OTHERS = 6;

export interface Placed {
  group: Group;
  column: number;
  row: number;
  /** How many of its direct supergroups and subgroups are not drawn. */
  undrawn: number;
}

export interface Drawing {
  nodes: Placed[];
  edges: { from: Placed; to: Placed }[];
  columns: number;
  rows: number;
  /** How many groups there were to choose from. */
  candidates: number;
}

class Nesting {
  readonly groups: Group[];
  readonly #byName: Map<string, Group>;
  readonly #below = new Map<Group, Group[]>();

  constructor(groups: Group[]) {
    this.groups = groups;
    this.#byName = new Map(groups.map((group) => [group.name, group]));
    for (const group of groups) this.#below.set(group, []);
    for (const group of groups) for (const parent of this.above(group)) this.#below.get(parent)?.push(group);
  }

  above = (group: Group): Group[] => group.memberOf.flatMap((name) => this.#byName.get(name) ?? []);
  below = (group: Group): Group[] => this.#below.get(group) ?? [];

  /** Groups with subgroups come first: they are the way to the rest. */
  tops(): Group[] {
    const tops = this.groups.filter((group) => !this.above(group).length);
    return tops.toSorted((a, b) => Math.sign(this.below(b).length) - Math.sign(this.below(a).length));
  }
}

/** Breadth first from `start`, into `drawn`, until that holds `most`. */
function spread(drawn: Set<Group>, start: Group[], most: number, next: (group: Group) => Group[]): void {
  const queue = new Set(start);
  for (const group of queue) {
    if (!drawn.has(group) && drawn.size >= most) return;
    drawn.add(group);
    for (const each of next(group)) queue.add(each);
  }
}

function select(nesting: Nesting, chosen: Group | undefined, near: Group[]): Set<Group> {
  if (nesting.groups.length <= MOST_DRAWN) return new Set(nesting.groups);
  const drawn = new Set<Group>();
  const below = (group: Group): Group[] =>
    nesting.below(group).slice(0, group === chosen ? MOST_BELOW_CHOSEN : MOST_BELOW_OTHERS);
  if (chosen) spread(drawn, [chosen], 1 + MOST_ABOVE, nesting.above);
  else spread(drawn, near, MOST_DRAWN / 2, nesting.above);
  const way = new Set(drawn);
  if (chosen) spread(drawn, [chosen], MOST_DRAWN, below);
  else if (way.size) spread(drawn, [...way], MOST_DRAWN, (group) => (way.has(group) ? below(group) : []));
  else spread(drawn, nesting.tops().slice(0, MOST_BELOW_CHOSEN), MOST_DRAWN, below);
  return drawn;
}

/** Supergroups stand to the left of their members. Each group hangs under its nearest drawn supergroup. */
function place(part: Nesting, whole: Nesting): Placed[] {
  const columns = new Map<Group, number>();
  function columnOf(group: Group): number {
    // The API refuses cycles, but pages read at different moments can show one. Noting 0 first ends it.
    if (!columns.has(group)) columns.set(group, 0).set(group, Math.max(-1, ...part.above(group).map(columnOf)) + 1);
    return columns.get(group) ?? 0;
  }
  const links = (nesting: Nesting, group: Group): number => nesting.above(group).length + nesting.below(group).length;
  const placed = new Map<Group, Placed>();
  // The first free row of each column.
  const free: number[] = [];
  function visit(group: Group, from: number): void {
    if (placed.has(group)) return;
    const column = columnOf(group);
    const members = part.below(group).filter((member) => columnOf(member) === column + 1);
    // A group stands level with its first member, so that no two fans of lines overlap.
    const row = Math.max(from, ...free.slice(column, members.length ? undefined : column + 1));
    while (free.length <= column) free.push(0);
    free[column] = row + 1;
    placed.set(group, { group, column, row, undrawn: links(whole, group) - links(part, group) });
    for (const member of members) visit(member, row);
  }
  for (const group of [...part.tops(), ...part.groups]) visit(group, Math.max(0, ...free));
  return [...placed.values()];
}

/**
 * All groups if they are few. Otherwise what lies around `chosen`, or else around `near`, or else at the top.
 * A personal group is drawn only if it takes part in the nesting or is asked for.
 */
export function draw(groups: Group[], chosen: Group | undefined, near: Group[]): Drawing {
  const all = new Nesting(groups);
  const matters = (group: Group): boolean =>
    !isPersonalGroup(group.name) ||
    group === chosen ||
    near.includes(group) ||
    all.above(group).length + all.below(group).length > 0;
  const whole = new Nesting(groups.filter(matters));
  // In the order of selection, which puts the way to what was asked for at the top.
  const part = new Nesting([...select(whole, chosen, near)]);
  const nodes = place(part, whole);
  const edges = nodes.flatMap((to) =>
    nodes.filter((from) => to.group.memberOf.includes(from.group.name)).map((from) => ({ from, to })),
  );
  const extent = (of: 'column' | 'row'): number => Math.max(-1, ...nodes.map((node) => node[of])) + 1;
  return { nodes, edges, columns: extent('column'), rows: extent('row'), candidates: whole.groups.length };
}
