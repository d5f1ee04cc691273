import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { composed } from '../../../shared/model/names.ts';
import { type Impact, isRealmgateError, type Preview } from '../../sdk/index.ts';
import { go } from '../state/address.ts';
import { refresh, useTask } from '../state/loading.ts';
import { closeDialog, Dialog } from './dialog.tsx';
import { Check, Field } from './fields.tsx';
import { markFaults, type Values, valuesOf } from './form.tsx';
import { ImpactView } from './impact.tsx';
import { Failure, Loading, Notice } from './states.tsx';
import { announce, announceFailure } from './toast.tsx';

export interface SendOptions {
  dryRun?: true;
  force?: true;
}

interface Props<T> {
  title: string;
  /** The words on the button that makes the change, and those that tell that it was made. */
  confirm: string;
  done: string;
  danger?: boolean;
  /** When `send` is tried as a dry run first. The change cannot be made before its preview has been shown. */
  preview?: 'on request' | 'at once';
  /** For what cannot be undone: the name that has to be typed first. */
  typeFirst?: string;
  send(values: Values, options: SendOptions): Promise<T>;
  /** Where to go afterwards. */
  next?(result: Exclude<T, Preview>): string | undefined;
  children?: ComponentChildren;
}

/** What the API refuses only until it is forced, in words for people. */
function riskIn(error: unknown): string | undefined {
  if (isRealmgateError(error, 'would_lock_out'))
    return 'You would lock yourself out: you could no longer change the security of this record. An administrator still could.';
  if (!isRealmgateError(error, 'conflict') || !error.message.includes('force=true')) return undefined;
  return `This would overwrite a later change: ${error.message.replace(/ Add \?force=true.*/, '')}`;
}

const STALE = 'Someone changed this after you opened it. Cancel, look at what it is now, and make your change again.';

/** Every write goes through here: fill in, preview, accept a risk if there is one, confirm. */
export function ChangeDialog<T>({
  title,
  confirm,
  done,
  danger,
  preview,
  typeFirst,
  send,
  next,
  children,
}: Props<T>): VNode {
  const task = useTask();
  const form = useRef<HTMLFormElement>(null);
  const outcome = useRef<HTMLDivElement>(null);
  const edits = useRef(0);
  // The browser's Back button can take the dialog away while its change is on the way.
  const isOpen = (): boolean => !!form.current?.isConnected;
  const [{ impact, risk }, setReview] = useState<{ impact?: Impact; risk?: string }>({});
  const previewing = preview !== undefined && !impact;
  const asksForName = typeFirst !== undefined && !previewing;
  const writing = task.busy && !previewing;

  async function attempt(values: Values, force: true | undefined, known: string | undefined): Promise<void> {
    const editsBefore = edits.current;
    try {
      if (asksForName && composed(values.text('typedName')) !== typeFirst)
        throw new Error(`That is not the name. Type “${typeFirst}”, with the same capitals.`);
      const result = await send(values, { force, dryRun: previewing || undefined });
      if (!previewing) finish(result as Exclude<T, Preview>);
      // A preview of what the fields held a moment ago must not vouch for what they hold now.
      else if (edits.current === editsBefore) setReview({ impact: (result as Preview).impact, risk: known });
    } catch (error) {
      if (!isOpen()) return previewing ? undefined : announceFailure(`The change failed: ${(error as Error).message}`);
      const found = force ? undefined : riskIn(error);
      if (found) return previewing ? attempt(values, true, found) : setReview({ impact, risk: found });
      if (!isRealmgateError(error, 'version_mismatch')) throw markFaults(form.current, error);
      refresh();
      throw new Error(STALE);
    }
  }

  function finish(result: Exclude<T, Preview>): void {
    const href = isOpen() ? next?.(result) : undefined;
    if (isOpen()) closeDialog();
    announce(done);
    if (href) go(href);
    refresh();
  }

  const submit = (): Promise<void> =>
    task.run(() => attempt(valuesOf(form.current ?? undefined), risk ? true : undefined, risk));

  useEffect(() => {
    if (preview === 'at once') void submit();
  }, []);
  useEffect(() => {
    if (impact || risk || task.error) outcome.current?.scrollIntoView({ block: 'nearest' });
  }, [impact, risk, task.error]);

  return (
    <Dialog title={title} busy={writing}>
      <form
        ref={form}
        onInput={({ target }) => {
          if (outcome.current?.contains(target as Node)) return;
          edits.current++;
          if (impact || risk) setReview({});
        }}
        // One button previews and then confirms. A held key, or a double click on it, must not do both.
        onKeyDown={(event) => event.key === 'Enter' && event.repeat && event.preventDefault()}
        onSubmit={(event) => {
          event.preventDefault();
          void submit();
        }}
      >
        {/* A long preview has to be scrolled by keyboard. */}
        <div class="dialog-body stack" tabIndex={impact ? 0 : undefined}>
          {children}
          <div class="stack outcome" ref={outcome} aria-live="polite">
            {task.busy && previewing && <Loading />}
            {impact && <ImpactView impact={impact} />}
            {risk && (
              <Notice tone="warn">
                <p>{risk}</p>
                <Check label="Do it all the same" name="accepted" required />
              </Notice>
            )}
            {asksForName && <Field label={`Type “${typeFirst}” to confirm`} name="typedName" required />}
            <Failure error={task.error} />
          </div>
        </div>
        <div class="actions dialog-foot">
          <button type="button" aria-disabled={writing} onClick={writing ? undefined : closeDialog}>
            Cancel
          </button>
          <button
            type="submit"
            class={!previewing && (danger || risk) ? 'primary danger' : 'primary'}
            aria-disabled={task.busy}
            onClick={(event) => event.detail > 1 && event.preventDefault()}
          >
            {previewing ? 'Preview' : confirm}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
