import type { VNode } from 'preact';
import { figure } from './words.ts';

export interface Progress {
  label: string;
  done?: number;
  total?: number;
}

export function ProgressBar({ label, done, total }: Progress): VNode {
  return (
    <div class="progress">
      <span>
        {label} {total ? `${figure(done ?? 0)} of ${figure(total)}` : done && figure(done)}
      </span>
      {total ? <progress aria-label={label} value={done} max={total} /> : <progress aria-label={label} />}
    </div>
  );
}
