import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Access, Application } from '../../sdk/index.ts';
import { client } from '../state/client.ts';
import { useSuggestions } from '../state/names.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Check, Field, NamesField, Radios } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';

const ACCESS_WORDS: Record<Access, string> = { decide: 'Decide', act: 'Act', manage: 'Manage' };

export const ACCESS_HINTS: Record<Access, string> = {
  decide: 'It asks what any user may do. It reads no attributes and changes nothing.',
  act: 'It also runs as any user, and so reads and writes whatever that user may.',
  manage: 'It also does all that administrators do. With all segments, it can create, export, load and erase segments.',
};

function ApplicationFields({ application }: { application?: Application }): VNode {
  const segments = useSuggestions('segments', client.segments.list);
  const held = application?.segments ?? [];
  const [all, setAll] = useState(held === 'all');
  return (
    <>
      <Radios
        label="Access"
        name="access"
        initial={application?.access ?? 'decide'}
        options={ACCESS_WORDS}
        hints={ACCESS_HINTS}
      />
      <Check
        label="All segments"
        name="all"
        initial={held === 'all'}
        hint="This includes those that are created later."
        onChange={setAll}
      />
      {/* Hidden and not removed, so that a tick made by mistake does not lose the list. */}
      <div hidden={all}>
        <NamesField
          label="Segments"
          name="segments"
          initial={held === 'all' ? [] : held}
          suggestions={segments}
          hint="With none, it reaches nothing."
        />
      </div>
    </>
  );
}

const fieldsIn = (values: Values): Pick<Application, 'description' | 'access' | 'segments' | 'disabled'> => ({
  description: values.text('description'),
  access: values.text('access') as Access,
  segments: values.flag('all') ? 'all' : values.names('segments'),
  disabled: values.flag('disabled'),
});

export function NewApplication(): VNode {
  return (
    <ChangeDialog
      title="New application"
      confirm="Create"
      done="The application was created. Add a key to use it."
      send={(values) => client.applications.create({ name: values.text('name'), ...fieldsIn(values) })}
    >
      <div class="two">
        <Field label="Name" name="name" required hint="Letters, digits, dots, _ and -. It cannot be changed later." />
        <Field label="Description" name="description" />
      </div>
      <ApplicationFields />
    </ChangeDialog>
  );
}

export function EditApplication({ application }: { application: Application }): VNode {
  const { name, description, disabled, version } = application;
  return (
    <ChangeDialog
      title={`Edit ${name}`}
      confirm="Save"
      done="The application was saved."
      send={(values) => client.applications.update(name, fieldsIn(values), { ifMatch: version })}
    >
      <Field label="Description" name="description" initial={description} />
      <ApplicationFields application={application} />
      <Check
        label="Disabled"
        name="disabled"
        initial={disabled}
        hint="It is refused from its next request on. Its keys stay."
      />
    </ChangeDialog>
  );
}

export function DeleteApplication({ application: { name, version } }: { application: Application }): VNode {
  return (
    <ChangeDialog
      title={`Delete ${name}?`}
      confirm="Delete"
      done="The application was deleted."
      danger
      send={() => client.applications.delete(name, { ifMatch: version })}
    >
      <p>Its keys end with it, so this cannot be undone. To stop it for a while, disable it instead.</p>
    </ChangeDialog>
  );
}
