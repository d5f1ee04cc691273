import { SetupError } from '../../infra/local/errors.ts';
import { isCollectionPath } from '../../shared/model/paths.ts';
import type { Action, Listing, StoredObject, Target } from '../sdk/index.ts';
import { enter, type Globals } from './context.ts';
import { printJson, printTable, say, warn, withProgress } from './terminal.ts';

export interface Limited extends Globals {
  limit?: number;
}

/** Prints a list, whole unless there is a limit. */
export async function printList<T>(
  listing: Listing<T>,
  { json, limit = Number.POSITIVE_INFINITY }: Limited,
  columns: Record<string, (item: T) => unknown>,
  whenEmpty: string,
): Promise<void> {
  const items: T[] = [];
  await withProgress(async (show) => {
    for await (const page of listing.pages({ limit: Math.min(limit + 1, 1000) })) {
      if (items.push(...page.items) > limit) break;
      show(`Read ${items.length}`);
    }
  });
  const shown = items.slice(0, limit);
  if (json) printJson({ items: shown, truncated: items.length > limit });
  else
    printTable(
      Object.keys(columns),
      shown.map((item) => Object.values(columns).map((cell) => cell(item))),
      whenEmpty,
    );
  if (items.length > limit) warn(`There are more than these ${limit}. Raise --limit to see them.`);
}

function targetOf(object: string): Target {
  try {
    return object.startsWith('{') ? JSON.parse(object) : object;
  } catch {
    throw new SetupError(
      'The object begins with "{" and is not valid JSON: give a path, or a record as {"owningUser": …, "owningGroups": […]}.',
    );
  }
}

export async function check(action: Action, object: string, options: Globals & { principal?: string }): Promise<void> {
  const { principal } = options;
  const about = principal === undefined ? {} : { principal };
  const answer = await (await enter(options)).explain(action, targetOf(object), about);
  if (options.json) printJson(answer);
  else say(answer.reason.sentence);
  process.exitCode = answer.allowed ? 0 : 1;
}

function nameOf({ attributes }: StoredObject): string {
  const name = (attributes as { name?: unknown } | null)?.name;
  return typeof name === 'string' ? [...name].slice(0, 60).join('') : '';
}

export async function list(path: string | undefined, options: Limited & { action?: Action }): Promise<void> {
  const segment = await enter(options);
  if (path === undefined || !isCollectionPath(path)) {
    return printList(
      segment.collections({ parent: path }),
      options,
      { COLLECTION: ({ name }) => (path ? `${path}/${name}` : name) },
      'No collections.',
    );
  }
  const columns: Record<string, (object: StoredObject) => unknown> = {
    PATH: (object) => object.path,
    NAME: nameOf,
    OWNER: ({ security }) => security.owningUser,
    GROUPS: ({ security: { owningGroups, readers = [] } }) =>
      [...owningGroups, ...readers.map((name) => `${name} (reads)`)].join(', '),
    'YOU MAY': ({ can }) =>
      ['browse', ...Object.entries(can).flatMap(([action, allowed]) => (allowed ? action : []))].join(' '),
  };
  return printList(segment.objects.list(path, { action: options.action }), options, columns, 'Nothing.');
}

export async function paths(
  collection: string,
  options: Limited & { action?: Action; principal?: string },
): Promise<void> {
  const { action = 'browse', principal } = options;
  const listing = (await enter(options)).paths(
    collection,
    principal === undefined ? { action } : { action, principal },
  );
  return printList(listing, options, { PATH: (row) => row.path }, 'Nothing.');
}

export async function who(object: string, options: Limited & { action?: Action }): Promise<void> {
  const listing = (await enter(options)).who(targetOf(object), { action: options.action });
  return printList(listing, options, { PRINCIPAL: (row) => row.principal, VIA: (row) => row.via }, 'Nobody.');
}
