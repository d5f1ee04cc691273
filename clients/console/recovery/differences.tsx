import type { VNode } from 'preact';
import { isPlainObject } from '../../../shared/model/json.ts';
import type { Collections } from '../../../shared/model/policy.ts';
import type { Change } from '../../sdk/index.ts';
import { statementsOf } from '../policy/statements.ts';
import { timeInWords } from '../ui/words.ts';

type State = Change['before'];

const labelOf = (field: string): string => field.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** Each value with the words that it is shown under. */
function fieldsOf(state: State): [string, unknown][] {
  return Object.entries(state ?? {}).flatMap(([key, value]): [string, unknown][] => {
    if (key === 'activeUntil' && typeof value === 'string') return [[labelOf(key), timeInWords(value)]];
    if (!isPlainObject(value)) return [[labelOf(key), value]];
    if (key === 'collections') return statementsOf(value as Collections);
    if (key !== 'groupsUntil') return fieldsOf(value);
    return Object.entries(value).map(([group, time]) => [`in ${group} until`, timeInWords(`${time}`)]);
  });
}

/** A tracker is kept as a link to its record. */
const itemInText = (item: unknown): string => `${isPlainObject(item) ? item.path : item}`;

function inText(value: unknown): string {
  if (value === undefined) return 'not set';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return (Array.isArray(value) ? value.map(itemInText).join(', ') : `${value ?? ''}`) || 'empty';
}

function without(items: unknown[], others: unknown[]): unknown[] {
  const known = new Set(others.map((item) => JSON.stringify(item)));
  return items.filter((item) => !known.has(JSON.stringify(item)));
}

function Difference({ from, to }: { from: unknown; to: unknown }): VNode {
  const [was, is] = [from ?? [], to ?? []];
  const [removed, added] = Array.isArray(was) && Array.isArray(is) ? [without(was, is), without(is, was)] : [[], []];
  if (!removed.length && !added.length) {
    return (
      <>
        <del>{inText(from)}</del> → <ins>{inText(to)}</ins>
      </>
    );
  }
  return (
    <>
      {removed.length > 0 && <del>− {inText(removed)}</del>} {added.length > 0 && <ins>+ {inText(added)}</ins>}
    </>
  );
}

/** The fields that a change touched. Of something made or deleted, the fields that were set. */
export function Differences({ change: { before, after } }: { change: Change }): VNode {
  if (!before || !after) {
    const set = fieldsOf(before ?? after).filter(([field, value]) => field !== 'name' && value && `${value}`);
    return (
      <p class="hint">
        {set.map(([field, value]) => (value === true ? field : `${field}: ${inText(value)}`)).join(' · ')}
      </p>
    );
  }
  const [old, now] = [new Map(fieldsOf(before)), new Map(fieldsOf(after))];
  // A field that is not set is left out, so either side may have one that the other lacks.
  const touched = [...new Set([...now.keys(), ...old.keys()])].filter(
    (field) => JSON.stringify(now.get(field)) !== JSON.stringify(old.get(field)),
  );
  return (
    <ul class="differences">
      {touched.map((field) => (
        <li key={field}>
          <span class="muted">{field}:</span> <Difference from={old.get(field)} to={now.get(field)} />
        </li>
      ))}
    </ul>
  );
}
