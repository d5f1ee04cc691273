import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useTask } from '../state/loading.ts';
import { closeDialog, Dialog } from './dialog.tsx';
import { Failure } from './states.tsx';

interface Props<T> {
  title: string;
  confirm: string;
  /** Whether closing the dialog is enough to call the work off. */
  stoppable?: boolean;
  make(): Promise<T>;
  show(result: T): ComponentChildren;
  children: ComponentChildren;
}

/** Makes something, and stays open to hand it over. The result is kept nowhere else, and goes with the dialog. */
export function ResultDialog<T>({ title, confirm, stoppable, make, show, children }: Props<T>): VNode {
  const task = useTask();
  const [made, setMade] = useState<{ result: T }>();
  const held = task.busy && !stoppable;
  const start = (): Promise<void> => task.run(async () => setMade({ result: await make() }));
  return (
    <Dialog title={title} busy={held}>
      <div class="dialog-body stack" aria-live="polite">
        {made ? show(made.result) : children}
        <Failure error={task.error} />
      </div>
      <div class="actions dialog-foot">
        {!made && (
          <button type="button" aria-disabled={held} onClick={held ? undefined : closeDialog}>
            Cancel
          </button>
        )}
        <button
          type="button"
          class="primary"
          aria-disabled={task.busy}
          // One button makes the result and then dismisses it. A held key, or a double click, must not do both.
          onKeyDown={(event) => event.key === 'Enter' && event.repeat && event.preventDefault()}
          onClick={(event) => event.detail <= 1 && (made ? closeDialog() : start())}
        >
          {made ? 'Done' : confirm}
        </button>
      </div>
    </Dialog>
  );
}
