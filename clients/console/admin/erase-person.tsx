import type { VNode } from 'preact';
import { isRealmgateError } from '../../sdk/index.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Field } from '../ui/fields.tsx';
import { Notice } from '../ui/states.tsx';

const ERASURE = { confirm: 'Erase', done: 'The erasure has started.', danger: true };

function Consequences(): VNode {
  return (
    <>
      <p>
        The user, their home and their contact are deleted, and their label and email are removed from the history.
        Their login goes with their last role. Their name and the records that they own stay. The job lists what is left
        to erase.
      </p>
      <Notice tone="warn">This cannot be undone, and a restore does not bring the person back.</Notice>
    </>
  );
}

export function ErasePerson({ name }: { name: string }): VNode {
  const { segment, link } = useActing();
  return (
    <ChangeDialog
      {...ERASURE}
      title={`Erase ${name}?`}
      preview="at once"
      typeFirst={name}
      send={(_, { dryRun }) => segment.users.erase(name, { dryRun })}
      next={() => link('jobs')}
    >
      <Consequences />
    </ChangeDialog>
  );
}

/** A deleted user is in no list. */
export function EraseByName(): VNode {
  const { segment, link } = useActing();
  return (
    <ChangeDialog
      {...ERASURE}
      title="Erase a deleted user"
      preview="on request"
      send={async (values, { dryRun }) => {
        const name = values.text('name');
        // A slip in typing must not erase a colleague.
        const living = await segment.users.get(name).catch((error: unknown) => {
          if (!isRealmgateError(error, 'not_found')) throw error;
        });
        if (living) throw new Error(`${living.name} has not been deleted. Choose “Erase person” in their row.`);
        return segment.users.erase(name, { dryRun });
      }}
      next={() => link('jobs')}
    >
      <Consequences />
      <Field
        label="Name"
        name="name"
        required
        hint="As the history shows it. For someone who signed in elsewhere, capitals count."
      />
    </ChangeDialog>
  );
}
