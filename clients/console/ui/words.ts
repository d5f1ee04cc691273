import { fold } from '../../../shared/model/names.ts';
import { type Action, isRealmgateError } from '../../sdk/index.ts';

export const actionInWords = (action: Action): string => (action === 'changeSecurity' ? 'change security' : action);

export const figure = (count: number): string => count.toLocaleString('en');
export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
export const matches = (text: string, search: string): boolean => fold(text).includes(fold(search.trim()));

export interface Named {
  name: string;
  label?: string;
}

export const labelsOf = (all: Named[]): Map<string, string> =>
  new Map(all.flatMap(({ name, label }) => (label ? [[name, label]] : [])));

export function messageOf(error: unknown): string {
  // The API's own remedy for this one is a request to send.
  if (isRealmgateError(error, 'no_role')) return 'This role is no longer open to you. Choose another at the top.';
  return error instanceof Error ? error.message : `${error}`;
}

const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
export const timeInWords = (time: string): string => TIME.format(new Date(time));
