import type { ComponentChildren, InputHTMLAttributes, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Icon } from './icon.tsx';
import { matches, type Named } from './words.ts';

interface Labelled {
  label: string;
  name: string;
  hint?: string;
}

interface FrameProps extends Omit<Labelled, 'name'> {
  children(control: { id: string; 'aria-describedby'?: string }): ComponentChildren;
}

export function Frame({ label, hint, children }: FrameProps): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && (
        <p class="hint" id={`${id}-hint`}>
          {hint}
        </p>
      )}
    </div>
  );
}

/** What a field holds. It starts anew when `initial` changes, as that does when it comes from the address. */
export function useText<T extends string>(initial: T): [T, (text: T) => void] {
  const [text, setText] = useState(initial);
  useLayoutEffect(() => setText(initial), [initial]);
  return [text, setText];
}

const MOST_SUGGESTIONS = 50;

export function Suggestions({ id, among, typed }: { id: string; among: Named[]; typed: string }): VNode {
  return (
    <datalist id={id}>
      {among
        .filter(({ name, label = '' }) => matches(name, typed) || matches(label, typed))
        .slice(0, MOST_SUGGESTIONS)
        .map(({ name, label }) => (
          // Firefox shows and searches only an option's label, so that has the name too.
          <option key={name} value={name} label={label ? `${label} (${name})` : undefined} />
        ))}
    </datalist>
  );
}

type FieldProps = Labelled &
  Pick<
    InputHTMLAttributes,
    'required' | 'placeholder' | 'autocomplete' | 'inputMode' | 'pattern' | 'minLength' | 'step'
  > & {
    type?: 'text' | 'password' | 'datetime-local';
    initial?: string;
    suggestions?: Named[];
    onText?(text: string): void;
  };

export function Field({ label, hint, initial = '', suggestions, type = 'text', onText, ...input }: FieldProps): VNode {
  const [typed, setTyped] = useText(initial);
  return (
    <Frame label={label} hint={hint}>
      {(control) => (
        <>
          <input
            autocomplete="off"
            autocapitalize="off"
            spellcheck={false}
            {...control}
            {...input}
            // Preact's types want to know which kind of input this is, to check a role that it does not have.
            type={type as 'text'}
            list={suggestions && `${control.id}-list`}
            value={typed}
            onInput={({ currentTarget: { value } }) => {
              setTyped(value);
              onText?.(value);
            }}
          />
          {suggestions && <Suggestions id={`${control.id}-list`} among={suggestions} typed={typed} />}
        </>
      )}
    </Frame>
  );
}

export function NewPassword({ hint, ...field }: Labelled & { required?: boolean }): VNode {
  const words = ['12 characters or more.', hint].join(' ').trim();
  return <Field {...field} type="password" autocomplete="new-password" minLength={12} hint={words} />;
}

export function LabelField({ initial }: { initial?: string }): VNode {
  const hint = 'Shown beside the name. A name cannot be changed, so the label is how you rename.';
  return <Field label="Label" name="label" initial={initial} hint={hint} />;
}

export function CodeField(): VNode {
  return (
    <Field
      label="Code"
      name="code"
      required
      inputMode="numeric"
      pattern="\d{6}"
      autocomplete="one-time-code"
      hint="The six digits that your authenticator app shows now."
    />
  );
}

export function Check({
  label,
  name,
  hint,
  initial,
  required,
  onChange,
}: Labelled & { initial?: boolean; required?: boolean; onChange?(checked: boolean): void }): VNode {
  const id = useId();
  return (
    <div class="check">
      <input
        type="checkbox"
        id={id}
        name={name}
        defaultChecked={initial}
        required={required}
        onChange={(event) => onChange?.(event.currentTarget.checked)}
        aria-describedby={hint && `${id}-hint`}
      />
      <label for={id}>{label}</label>
      {hint && (
        <p class="hint" id={`${id}-hint`}>
          {hint}
        </p>
      )}
    </div>
  );
}

interface ChoiceProps<T extends string> extends Labelled {
  initial: T;
  options: Record<T, string>;
  /** A hint that follows the choice. */
  hints?: Record<T, string>;
  onChange?(chosen: T): void;
}

export function Choice<T extends string>({
  label,
  name,
  hint,
  hints,
  initial,
  options,
  onChange,
}: ChoiceProps<T>): VNode {
  const [chosen, choose] = useText(initial);
  return (
    <Frame label={label} hint={hints?.[chosen] ?? hint}>
      {(control) => (
        <select
          {...control}
          name={name}
          value={chosen}
          onInput={({ currentTarget: { value } }) => {
            choose(value as T);
            onChange?.(value as T);
          }}
        >
          {Object.entries<string>(options).map(([value, words]) => (
            <option key={value} value={value}>
              {words}
            </option>
          ))}
        </select>
      )}
    </Frame>
  );
}

/** A choice whose options have to be read side by side. */
export function Radios<T extends string>({
  label,
  name,
  initial,
  options,
  hints,
}: Omit<ChoiceProps<T>, 'hint' | 'onChange'>): VNode {
  const id = useId();
  return (
    <fieldset>
      <legend>{label}</legend>
      {Object.entries<string>(options).map(([value, words]) => (
        <div key={value} class="check">
          <input
            type="radio"
            id={`${id}-${value}`}
            name={name}
            value={value}
            defaultChecked={value === initial}
            aria-describedby={hints && `${id}-${value}-hint`}
          />
          <label for={`${id}-${value}`}>{words}</label>
          {hints && (
            <p class="hint" id={`${id}-${value}-hint`}>
              {hints[value as T]}
            </p>
          )}
        </div>
      ))}
    </fieldset>
  );
}

/** A set of names. One that was typed and not yet entered counts too, so that it is not lost without a word. */
export function NamesField({
  label,
  name,
  hint,
  initial = [],
  suggestions = [],
  onChange,
}: Labelled & { initial?: string[]; suggestions?: Named[]; onChange?(entered: string[]): void }): VNode {
  const [names, setNames] = useState([...new Set(initial)]);
  const [typed, setTyped] = useState('');
  const input = useRef<HTMLInputElement>(null);

  function change(entered: string[]): void {
    setNames(entered);
    onChange?.(entered);
  }

  function add(text: string): void {
    change([...new Set([...names, text.trim()])]);
    setTyped('');
    if (input.current) input.current.value = '';
  }

  function remove(gone: string): void {
    change(names.filter((each) => each !== gone));
    input.current?.focus();
    input.current?.form?.dispatchEvent(new Event('input'));
  }

  return (
    <Frame label={label} hint={hint}>
      {(control) => (
        <div class="tokens">
          {names.map((each) => (
            <span key={each} class="chip">
              {each}
              <input type="hidden" name={name} value={each} />
              <button type="button" aria-label={`Remove ${each}`} onClick={() => remove(each)}>
                <Icon name="cross" />
              </button>
            </span>
          ))}
          <input
            {...control}
            key="/typed"
            ref={input}
            name={name}
            list={`${control.id}-list`}
            autocomplete="off"
            autocapitalize="off"
            placeholder="Type, then press Enter"
            onInput={({ currentTarget: { value }, inputType }) => {
              const picked = (inputType ?? 'insertReplacementText') === 'insertReplacementText';
              if (picked && suggestions.some((each) => each.name === value)) add(value);
              else setTyped(value);
            }}
            onKeyDown={(event) => {
              if (event.key !== 'Enter' || event.isComposing || !event.currentTarget.value.trim()) return;
              event.preventDefault();
              add(event.currentTarget.value);
            }}
          />
          <Suggestions
            key="/list"
            id={`${control.id}-list`}
            among={suggestions.filter((each) => !names.includes(each.name))}
            typed={typed}
          />
        </div>
      )}
    </Frame>
  );
}
