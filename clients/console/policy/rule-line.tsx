import type { VNode } from 'preact';
import type { Tone } from '../ui/layout.tsx';

interface Props {
  /** Without one, it tells what holds where no rule is set. */
  tone?: Tone;
  inherited?: boolean;
  children: string;
}

export function RuleLine({ tone, inherited, children }: Props): VNode {
  return (
    <p class={tone ? `rule ${tone} ${inherited ? 'inherited' : 'own'}` : 'hint'}>
      {children}
      {inherited && <small> inherited</small>}
    </p>
  );
}
