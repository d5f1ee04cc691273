import type { ComponentChildren, VNode } from 'preact';
import { isRealmgateError } from '../../sdk/index.ts';
import { useTask } from '../state/loading.ts';
import { Failure } from './states.tsx';

/** What a form holds, by the names of its fields. */
export interface Values {
  text(name: string): string;
  /** Undefined if it was left empty. */
  optional(name: string): string | undefined;
  /** As typed, spaces and all. */
  secret(name: string): string;
  flag(name: string): boolean;
  names(name: string): string[];
  file(name: string): File;
}

export function valuesOf(form: HTMLFormElement | undefined): Values {
  const data = new FormData(form);
  const secret = (name: string): string => `${data.get(name) ?? ''}`;
  return {
    secret,
    text: (name) => secret(name).trim(),
    optional: (name) => secret(name).trim() || undefined,
    flag: (name) => data.has(name),
    names: (name) => data.getAll(name).flatMap((value) => `${value}`.trim() || []),
    file: (name) => data.get(name) as File,
  };
}

/** Marks the fields that the API refused. Where the form has them all, the error speaks of them by their labels. */
export function markFaults(form: HTMLFormElement | null, error: unknown): unknown {
  const inputs = [...(form?.querySelectorAll<HTMLInputElement>('input[id]') ?? [])];
  const faults = (isRealmgateError(error) ? error.errors : []).map(({ field, message }) => {
    const input = inputs.find(({ name }) => field.split('.').includes(name));
    return { input, words: `${input?.labels?.[0]?.textContent} ${message}.` };
  });
  for (const input of inputs) input.ariaInvalid = faults.some((fault) => fault.input === input) ? 'true' : null;
  if (!faults.length || faults.some(({ input }) => !input)) return error;
  return new Error(faults.map(({ words }) => words).join(' '), { cause: error });
}

interface FormProps {
  submit: string;
  /** Lays the fields out in a row. */
  inline?: boolean;
  onSubmit(values: Values): unknown;
  /** Further buttons. */
  besides?: ComponentChildren;
  children: ComponentChildren;
}

export function Form({ submit, inline, onSubmit, besides, children }: FormProps): VNode {
  const task = useTask();
  return (
    <form
      class={inline ? 'inline' : 'stack'}
      onSubmit={(event) => {
        event.preventDefault();
        const values = valuesOf(event.currentTarget);
        void task.run(async () => onSubmit(values));
      }}
    >
      {children}
      <Failure error={task.error} />
      <div class="actions">
        <button type="submit" class="primary" aria-disabled={task.busy}>
          {submit}
        </button>
        {besides}
      </div>
    </form>
  );
}
