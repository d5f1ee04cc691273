// Which state a restore gives one target. Each field gets its value at the moment, or keeps the one that it has.

import { isDeepStrictEqual } from 'node:util';
import { isPlainObject } from '../model/json.ts';
import { given, keysOf } from '../operations/states.ts';
import type { Change } from '../store/history.ts';

type Fields = Record<string, unknown>;
type Step = Pick<Change, 'before' | 'after'>;

/** Whether going back from `now` to `then` would take back something of the step from `before` to `after`. */
function takesBack(then: unknown, now: unknown, before: unknown, after: unknown): boolean {
  if (![before, after].some(Array.isArray)) return !isDeepStrictEqual(before, after) && isDeepStrictEqual(now, after);
  const [was, is, from, to] = [then, now, before, after].map(
    (list) => new Set(Array.isArray(list) ? list.map((entry) => JSON.stringify(entry)) : []),
  ) as [Set<string>, Set<string>, Set<string>, Set<string>];
  return [...from, ...to].some(
    (entry) => from.has(entry) !== to.has(entry) && is.has(entry) === to.has(entry) && was.has(entry) !== to.has(entry),
  );
}

function keepDecided(then: Fields, now: Fields, decisions: { before: Fields; after: Fields }[]): Fields {
  const fields = keysOf(then, now).map((key) => {
    const value = then[key];
    const steps = decisions.map(({ before, after }) => ({ before: before[key], after: after[key] }));
    if (isPlainObject(value)) return [key, keepDecided(value, now[key] as Fields, steps as typeof decisions)];
    return [key, steps.some(({ before, after }) => takesBack(value, now[key], before, after)) ? now[key] : value];
  });
  return given(Object.fromEntries(fields));
}

/** The state at the moment, except where that would take back one of root's decisions that still stands. */
export function stateToRestore<T extends Fields>(then: T | null, now: T | null, byRoot: readonly Step[]): T | null {
  if (!then || !now) {
    const decided = byRoot.some(({ before, after }) => !before !== !after && !after === !now);
    return decided ? now : then;
  }
  const decisions = byRoot.flatMap(({ before, after }) => (after ? { before: before ?? then, after } : []));
  return keepDecided(then, now, decisions) as T;
}

/** An entry holds an object's trackers only if it changed them, so the first that does has those of the moment. */
export function stateAtMoment(entries: readonly Step[]): Fields | null {
  const before = entries[0]?.before ?? null;
  const trackers = entries.find((entry) => entry.before?.trackers)?.before?.trackers;
  return before && trackers ? { ...before, trackers } : before;
}
