// How the commands for segments, users and groups answer.
import { SetupError } from '../../infra/local/errors.ts';
import { isPlainObject } from '../../shared/model/json.ts';
import type { Preview } from '../sdk/index.ts';
import type { Globals } from './context.ts';
import { printPreview } from './recovery.ts';
import { printJson, printTable, report } from './terminal.ts';

export interface Previewed extends Globals {
  dryRun?: boolean;
}

function rowsOf(value: unknown, field: string): unknown[][] {
  if (!isPlainObject(value)) return [[field, Array.isArray(value) ? value.join(', ') : value]];
  return Object.entries(value).flatMap(([key, inner]) => rowsOf(inner, field ? `${field}.${key}` : key));
}

export function printFields({ json }: Globals, item: object): void {
  if (json) printJson(item);
  else printTable(['FIELD', 'VALUE'], rowsOf(item, ''), '');
}

/** The preview of a write, or what it did. */
export function printOutcome(options: Previewed, result: object, sentence: string): void {
  if (options.dryRun) printPreview(result as Preview, options.json);
  else report(options, result, sentence);
}

/** A command that changes nothing must not read like a success. */
export function requireChange<T extends object>(body: T): T {
  if (Object.values(body).every((value) => value === undefined))
    throw new SetupError('Say what to change. Add --help to see the options.');
  return body;
}

export const nameWithState = ({ name, disabled }: { name: string; disabled?: boolean }): string =>
  disabled ? `${name} (disabled)` : name;
