import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Application } from '../../sdk/index.ts';
import { client } from '../state/client.ts';
import { refresh } from '../state/loading.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Time } from '../ui/layout.tsx';
import { ResultDialog } from '../ui/result-dialog.tsx';
import { Notice } from '../ui/states.tsx';

function NewKey({ id, secret }: { id: string; secret: string }): VNode {
  const [outcome, setOutcome] = useState('');
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(secret);
      setOutcome('Copied.');
    } catch {
      setOutcome('The browser refused. Select the key and copy it yourself.');
    }
  }
  return (
    <>
      <Notice tone="warn">
        Copy the key now: it is shown only this once. Keep it as you would a password, since whoever has it is this
        application.
      </Notice>
      <code class="secret">{secret}</code>
      <div class="actions">
        <button type="button" onClick={copy}>
          Copy the key
        </button>
        <span class="muted">{outcome}</span>
      </div>
      <p class="hint">
        It is listed as <code>{id}</code>. If you lose it, end it and add another.
      </p>
    </>
  );
}

export function AddKey({ application: { name } }: { application: Application }): VNode {
  return (
    <ResultDialog
      title={`New key for ${name}`}
      confirm="Make the key"
      make={() => client.applications.keys.create(name).finally(refresh)}
      show={({ id, key }) => <NewKey id={id} secret={key} />}
    >
      <p>The key is shown once, so have a safe place ready for it. Other keys go on working until you end them.</p>
    </ResultDialog>
  );
}

function EndKey({ name, id }: { name: string; id: string }): VNode {
  return (
    <ChangeDialog
      title={`End this key of ${name}?`}
      confirm="End the key"
      done="The key was ended."
      danger
      send={() => client.applications.keys.delete(name, id)}
    >
      <p>
        Whatever uses the key <code>{id}</code> is refused from its next request on. This cannot be undone.
      </p>
    </ChangeDialog>
  );
}

export function Keys({ application: { name, keys } }: { application: Application }): VNode {
  if (!keys.length) return <span class="muted">None</span>;
  return (
    <ul class="keys">
      {keys.map(({ id, createdAt }) => (
        <li key={id}>
          <code>{id}</code>
          <Opener class="quiet small danger" of={`the key ${id} of ${name}`} dialog={<EndKey name={name} id={id} />}>
            End
          </Opener>
          <Time at={createdAt} />
        </li>
      ))}
    </ul>
  );
}
