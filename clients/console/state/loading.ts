import { useEffect, useRef, useState } from 'preact/hooks';
import type { Listing, Page } from '../../sdk/index.ts';
import { createStore } from './store.ts';

const revisions = createStore(0);

/** One write can change what any part of the page may show, so all of it is read again. */
export const refresh = (): void => revisions.set(revisions.get() + 1);

export type Outcome<T> = { status: 'loading' } | { status: 'failed'; error: unknown } | { status: 'ready'; data: T };
export type Loaded<T> = Outcome<T> & { retry(): void };

/** `key` stands for all that `load` depends on. While the same key is read again, the old answer stays in view. */
export function useLoad<T>(key: string, load: () => Promise<T>): Loaded<T> {
  const revision = revisions.use();
  const [last, setLast] = useState<{ key: string; outcome: Outcome<T> }>();
  useEffect(() => {
    let wanted = true;
    load().then(
      (data) => wanted && setLast({ key, outcome: { status: 'ready', data } }),
      (error: unknown) => wanted && setLast({ key, outcome: { status: 'failed', error } }),
    );
    return () => {
      wanted = false;
    };
  }, [key, revision]);
  const outcome: Outcome<T> = last?.key === key ? last.outcome : { status: 'loading' };
  return {
    ...outcome,
    // What made this fail has most likely hit the rest of the page too.
    retry() {
      setLast(undefined);
      refresh();
    },
  };
}

export const dataOf = <T>(outcome: Outcome<T>): T | undefined =>
  outcome.status === 'ready' ? outcome.data : undefined;

/** Reads the page again a while after each answer, for as long as there is a pause to wait. */
export function usePolling(answer: unknown, pauseMs: number | undefined): void {
  useEffect(() => {
    if (pauseMs === undefined) return;
    const timer = setTimeout(refresh, pauseMs);
    return () => clearTimeout(timer);
  }, [answer, pauseMs]);
}

export const PAGE_ITEMS = 50;

/** Reads on through short and empty pages, which the API may give before the end. */
export async function take<T>(listing: Listing<T>, count: number, from?: string): Promise<Page<T>> {
  const items: T[] = [];
  let cursor = from;
  do {
    const page = await listing.page({ limit: Math.min(1000, count - items.length), cursor });
    items.push(...page.items);
    ({ cursor } = page);
  } while (cursor !== undefined && items.length < count);
  return { items, cursor };
}

export interface Pages<T> {
  items: T[];
  /** Absent at the end of the list. */
  more?(): Promise<void>;
}

export function usePages<T>(key: string, list: () => Listing<T>, size: number = PAGE_ITEMS): Loaded<Pages<T>> {
  const shown = useRef({ key, count: size });
  if (shown.current.key !== key) shown.current = { key, count: size };
  const first = useLoad(key, () => take(list(), shown.current.count));
  const [grown, setGrown] = useState<{ from: Page<T>; page: Page<T> }>();
  if (first.status !== 'ready') return first;
  const from = first.data;
  const { items, cursor } = grown?.from === from ? grown.page : from;
  async function more(): Promise<void> {
    const next = await take(list(), size, cursor);
    shown.current.count = items.length + size;
    setGrown({ from, page: { items: [...items, ...next.items], cursor: next.cursor } });
  }
  return { ...first, data: { items, more: cursor === undefined ? undefined : more } };
}

export interface Task {
  busy: boolean;
  error: unknown;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** For what a button starts. A second press while it runs does nothing. */
export function useTask(): Task {
  const running = useRef(false);
  const [state, setState] = useState<Omit<Task, 'run'>>({ busy: false, error: undefined });
  async function run(work: () => Promise<unknown>): Promise<void> {
    if (running.current) return;
    running.current = true;
    setState({ busy: true, error: undefined });
    const error = await work().then(
      () => undefined,
      (thrown: unknown) => thrown,
    );
    running.current = false;
    setState({ busy: false, error });
  }
  return { ...state, run };
}
