import type { VNode } from 'preact';
import type { Segment } from '../../sdk/index.ts';
import { client } from '../state/client.ts';
import { roleIn, useAccount } from '../state/role.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Check, Field, NewPassword } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { Notice } from '../ui/states.tsx';

function CreatesLogins({ initial }: { initial?: boolean }): VNode {
  return (
    <Check
      label="Administrators create logins"
      name="adminsCreateLogins"
      initial={initial}
      hint="Otherwise root creates each login, and administrators give it a role."
    />
  );
}

export function NewSegment(): VNode {
  function create(values: Values): Promise<Segment> {
    const administrator = { email: values.optional('email'), password: values.secret('password') || undefined };
    return client.segments.create({
      name: values.text('name'),
      administrator: administrator.email || administrator.password ? administrator : undefined,
      adminsCreateLogins: values.flag('adminsCreateLogins'),
    });
  }
  return (
    <ChangeDialog title="New segment" confirm="Create" done="The segment was created." send={create}>
      <Field
        label="Name"
        name="name"
        required
        hint="Letters, digits, _ and -. Its administrator signs in as admin-<name>. A segment cannot be renamed."
      />
      <div class="two">
        <Field label="Administrator’s email" name="email" inputMode="email" hint="It is sent an invitation." />
        <NewPassword label="Administrator’s password" name="password" hint="In place of an invitation." />
      </div>
      <p class="hint">
        Both are optional. With neither, nobody can sign in as the administrator until you set a password under Logins.
        Root, and applications that manage the segment, can still run it.
      </p>
      <CreatesLogins />
    </ChangeDialog>
  );
}

export function EditSegment({ segment: { name, adminsCreateLogins, disabled, version } }: { segment: Segment }): VNode {
  const { settings } = client.segment(name, { role: roleIn(useAccount(), name, undefined)?.principal });
  const save = (values: Values): Promise<Segment> =>
    settings.update(
      { adminsCreateLogins: values.flag('adminsCreateLogins'), disabled: values.flag('disabled') },
      { ifMatch: version },
    );
  return (
    <ChangeDialog title={`Edit ${name}`} confirm="Save" done="The segment was saved." send={save}>
      <CreatesLogins initial={adminsCreateLogins} />
      <Check
        label="Disabled"
        name="disabled"
        initial={disabled}
        hint="Everyone but root is refused from their next request on. The data stays. Only a disabled segment can be erased."
      />
    </ChangeDialog>
  );
}

export function EraseSegment({ segment: { name, version } }: { segment: Segment }): VNode {
  return (
    <ChangeDialog
      title={`Erase ${name}?`}
      confirm="Erase"
      done="The erasure has started."
      danger
      typeFirst={name}
      send={() => client.segments.delete(name, { ifMatch: version })}
    >
      <p>All its records, users, groups and history go, and so do the logins that it manages. Its name stays taken.</p>
      <Notice tone="warn">This cannot be undone. Only an export made beforehand can bring the segment back.</Notice>
    </ChangeDialog>
  );
}

export function ResumeErasure({ segment: { name } }: { segment: Segment }): VNode {
  return (
    <ChangeDialog
      title={`Resume erasing ${name}?`}
      confirm="Resume"
      done="The erasure goes on."
      danger
      send={() => client.segments.delete(name)}
    >
      <p>It goes on from where it stopped.</p>
    </ChangeDialog>
  );
}
