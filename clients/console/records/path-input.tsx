import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { anyPathFault, childOf, isCollectionPath } from '../../../shared/model/paths.ts';
import type { SegmentClient } from '../../sdk/index.ts';
import { dataOf, PAGE_ITEMS, take, useLoad } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { Frame, Suggestions, useText } from '../ui/fields.tsx';
import type { Named } from '../ui/words.ts';
import { nameOf } from './parts.tsx';

/** What can come after the last "/", each path with the name that people know it by. */
async function completions(segment: SegmentClient, stem: string): Promise<Named[]> {
  if (stem && anyPathFault(stem)) return [];
  if (stem && isCollectionPath(stem)) {
    const { items } = await take(segment.objects.list(stem), 4 * PAGE_ITEMS);
    return items.map((record) => ({ name: record.path, label: nameOf(record) }));
  }
  const { items } = await take(segment.collections({ parent: stem || undefined }), PAGE_ITEMS);
  return items.map(({ name }) => ({ name: `${childOf(stem, name)}/` }));
}

interface Props {
  id?: string;
  name?: string;
  'aria-label'?: string;
  required?: boolean;
  initial?: string;
  onText?(text: string): void;
}

export function PathInput({ initial = '', onText, ...input }: Props): VNode {
  const { segment } = useActing();
  const list = useId();
  const [typed, setTyped] = useText(initial);
  const [entered, setEntered] = useState(false);
  // Nothing is fetched for a field that nobody has entered.
  const stem = entered ? typed.slice(0, Math.max(0, typed.lastIndexOf('/'))) : undefined;
  const found = dataOf(useLoad(stem ?? '/', async () => (stem === undefined ? undefined : completions(segment, stem))));
  return (
    <>
      <input
        {...input}
        list={list}
        value={typed}
        placeholder="collection/id"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onFocus={() => setEntered(true)}
        onInput={({ currentTarget: { value } }) => {
          setTyped(value);
          onText?.(value);
        }}
      />
      <Suggestions id={list} among={found ?? []} typed={typed} />
    </>
  );
}

export function PathField({ label, hint, ...input }: Props & { label: string; hint?: string }): VNode {
  return (
    <Frame label={label} hint={hint}>
      {(control) => <PathInput {...control} {...input} />}
    </Frame>
  );
}
