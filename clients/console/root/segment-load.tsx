import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isRealmgateError } from '../../sdk/index.ts';
import { client } from '../state/client.ts';
import { keepingTabOpen } from '../state/keep-open.ts';
import { refresh } from '../state/loading.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Check, Field, Frame } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { type Progress, ProgressBar } from '../ui/progress.tsx';

const STEPS = { checking: 'Checking', loading: 'Loading' };

/** Safari's streams are not iterable. */
async function* chunksOf(file: File): AsyncGenerator<Uint8Array> {
  const reader = file.stream().getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel();
  }
}

/** `begun` names a segment whose load was cut short. */
export function LoadSegment({ begun }: { begun?: string }): VNode {
  const [progress, setProgress] = useState<Progress>();

  async function load(values: Values): Promise<void> {
    setProgress({ label: 'Reading the file' });
    try {
      await client.segments.load(begun ?? values.text('segment'), () => chunksOf(values.file('file')), {
        samePeople: values.flag('samePeople'),
        onProgress: ({ step, done, total }) => setProgress({ label: STEPS[step], done, total }),
      });
    } catch (error) {
      // The segment may be there by now, half loaded.
      refresh();
      // A field of one of the file's lines is not a field of this form, even where they have the same name.
      const inFile = isRealmgateError(error) && error.errors.some(({ field }) => field.startsWith('lines'));
      throw inFile ? new Error(error.message, { cause: error }) : error;
    } finally {
      setProgress(undefined);
    }
  }

  return (
    <ChangeDialog
      title={begun ? `Resume loading ${begun}` : 'Load an export'}
      confirm="Load"
      done="The segment was loaded."
      send={(values) => keepingTabOpen(() => load(values))}
    >
      <Frame
        label="Export file"
        hint={
          begun
            ? 'The file that the load began with. Choose “Same people” as you did then, and keep this tab open until it ends.'
            : 'All of it is checked before anything is written. Keep this tab open until the load ends.'
        }
      >
        {(control) => <input {...control} type="file" name="file" required />}
      </Frame>
      {!begun && (
        <Field
          label="Name of the new segment"
          name="segment"
          required
          hint="An unused name, or the erased one that the export came from."
        />
      )}
      <Check
        label="Same people"
        name="samePeople"
        hint="Users whose subject still exists here can enter with their logins. Otherwise each user gets a new subject, without a login."
      />
      {progress && <ProgressBar {...progress} />}
    </ChangeDialog>
  );
}
