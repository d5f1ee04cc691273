import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';
import { figure, timeInWords } from './words.ts';

interface Titled {
  title: string;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Realmgate`;
  }, [title]);
}

export function Page({ title, lead, actions, children }: Titled & { lead?: ComponentChildren }): VNode {
  useTitle(title);
  return (
    <>
      <div class="page-head">
        <div>
          <h1>{title}</h1>
          {lead && <p class="muted">{lead}</p>}
        </div>
        {actions && <div class="actions">{actions}</div>}
      </div>
      {children}
    </>
  );
}

export function Card({ title, actions, children }: Partial<Titled>): VNode {
  const id = useId();
  return (
    <section class="card" aria-labelledby={title && id}>
      {title && (
        <div class="card-head">
          <h2 id={id}>{title}</h2>
          {actions && <div class="actions">{actions}</div>}
        </div>
      )}
      {children}
    </section>
  );
}

export function Facts({ children }: { children: [label: string, value: ComponentChildren][] }): VNode {
  return (
    <dl class="facts">
      {children.map(([label, value], index) => (
        <div key={index}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export type Tone = 'plain' | 'accent' | 'good' | 'bad' | 'warn';

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export const Time = ({ at }: { at: string }): VNode => <time dateTime={at}>{timeInWords(at)}</time>;

/** It follows a name and never stands in for it, since a label is free text and two can be alike. */
export function Label({ text }: { text: string | undefined }): VNode | null {
  if (!text) return null;
  return (
    <>
      {' '}
      <bdi class="label">{text}</bdi>
    </>
  );
}

interface ChipsProps {
  names: string[];
  labels?: Map<string, string>;
  most?: number;
  hrefOf?(name: string): string;
  badgeOf?(name: string): ComponentChildren;
}

/** A set of names can span the realm, so a long one starts folded. */
export function Chips({ names, labels, most = 12, hrefOf, badgeOf }: ChipsProps): VNode {
  const [open, setOpen] = useState(false);
  if (!names.length) return <span class="muted">None</span>;
  return (
    <ul class="chips">
      {(open ? names : names.slice(0, most)).map((name) => (
        <li key={name} class="chip">
          {hrefOf ? <a href={hrefOf(name)}>{name}</a> : name}
          <Label text={labels?.get(name)} />
          {badgeOf?.(name)}
        </li>
      ))}
      {names.length > most && (
        <li>
          <button type="button" class="quiet small" onClick={() => setOpen(!open)}>
            {open ? 'Show fewer' : `${figure(names.length - most)} more`}
          </button>
        </li>
      )}
    </ul>
  );
}
