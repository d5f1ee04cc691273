import type { VNode } from 'preact';
import { isBuiltIn } from '../../../shared/model/groups.ts';
import { nameSet } from '../../../shared/model/names.ts';
import type { Group } from '../../sdk/index.ts';
import { withQuery } from '../state/address.ts';
import { useNames } from '../state/names.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Check, Field, LabelField, NamesField } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';

function GroupFields({ group }: { group?: Group }): VNode {
  const others = useNames('groups').filter(({ name }) => name !== group?.name);
  return (
    <>
      <LabelField initial={group?.label} />
      <Field label="Description" name="description" initial={group?.description} />
      <NamesField
        label="Member of"
        name="memberOf"
        initial={group?.memberOf}
        suggestions={others}
        hint="Its members reach what these groups own."
      />
      <Check
        label="Final"
        name="final"
        initial={group?.final}
        hint="Reaching this group does not lead on to its subgroups."
      />
      {group && !isBuiltIn(group.name) && (
        <Check
          label="Disabled"
          name="disabled"
          initial={group.disabled}
          hint="It grants nothing, and no path runs through it."
        />
      )}
    </>
  );
}

type Fields = Omit<Group, 'name' | 'version' | 'label'> & { label: string | null };

const fieldsIn = (values: Values): Fields => ({
  label: values.optional('label') ?? null,
  description: values.text('description'),
  memberOf: values.names('memberOf'),
  final: values.flag('final'),
  disabled: values.flag('disabled'),
});

export function NewGroup(): VNode {
  const { segment } = useActing();
  return (
    <ChangeDialog
      title="New group"
      confirm="Create"
      done="The group was created."
      preview="on request"
      send={(values, { dryRun }) =>
        segment.groups.create({ name: values.text('name'), ...fieldsIn(values) }, { dryRun })
      }
      next={({ name }) => withQuery({ group: name })}
    >
      <Field label="Name" name="name" required hint="It cannot be changed later." />
      <GroupFields />
    </ChangeDialog>
  );
}

/** An unchanged list is left out, since it does not show the deleted groups that are kept in it for an undo. */
function changesIn(values: Values, group: Group): Partial<Fields> {
  const { memberOf, ...rest } = fieldsIn(values);
  return nameSet(memberOf).join('/') === group.memberOf.join('/') ? rest : { ...rest, memberOf };
}

export function EditGroup({ group }: { group: Group }): VNode {
  const { segment } = useActing();
  return (
    <ChangeDialog
      title={`Edit ${group.name}`}
      confirm="Save"
      done="The group was saved."
      preview="on request"
      send={(values, { dryRun }) =>
        segment.groups.update(group.name, changesIn(values, group), { dryRun, ifMatch: group.version })
      }
    >
      <GroupFields group={group} />
    </ChangeDialog>
  );
}

export function DeleteGroup({ group }: { group: Group }): VNode {
  const { segment } = useActing();
  return (
    <ChangeDialog
      title={`Delete ${group.name}?`}
      confirm="Delete"
      done="The group was deleted."
      danger
      preview="at once"
      send={(_, { dryRun }) => segment.groups.delete(group.name, { dryRun, ifMatch: group.version })}
      next={() => withQuery({ group: undefined })}
    >
      <p>It will grant nothing, and its name stays taken. You can undo this in the history.</p>
    </ChangeDialog>
  );
}
