import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasCome } from '../../../shared/model/expiry.ts';
import { administratorOf, sameName } from '../../../shared/model/names.ts';
import { groupsPatchBetween } from '../../../shared/model/security.ts';
import type { User } from '../../sdk/index.ts';
import { PathField } from '../records/path-input.tsx';
import { useNames } from '../state/names.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Check, Field, LabelField, NamesField } from '../ui/fields.tsx';
import { endOf, endsIn, localTime, untilField } from './expiry.ts';

export function Memberships({ user }: { user?: User }): VNode {
  const { segment } = useActing();
  const groups = useNames('groups');
  const [listed, setListed] = useState(user?.groups ?? []);
  const lasting = !!user && sameName(user.name, administratorOf(segment.name));
  const hint = user
    ? 'It owns what the user creates from now on. Existing records keep their owners.'
    : 'It owns what the user creates. Leave it empty for a group of their own.';
  return (
    <>
      <Field label="Primary group" name="primaryGroup" initial={user?.primaryGroup} suggestions={groups} hint={hint} />
      <NamesField label="Other groups" name="groups" initial={user?.groups} suggestions={groups} onChange={setListed} />
      {listed.length > 0 && (
        <div class="two">
          {listed.map((group) => (
            <Field
              key={group}
              type="datetime-local"
              label={`In ${group} until`}
              name={untilField(group)}
              initial={localTime(endOf(user, group))}
            />
          ))}
        </div>
      )}
      {!lasting && (
        <Field
          type="datetime-local"
          label="Active until"
          name="activeUntil"
          initial={localTime(user?.activeUntil)}
          hint="From then on the user is denied, like a disabled one. Times are in your own time zone, and an empty one means no end."
        />
      )}
      <Check
        label="Delegate"
        name="delegate"
        initial={user?.delegate}
        hint="For an application’s back end: it may ask about, and run as, every other user."
      />
    </>
  );
}

export function EditUser({ user }: { user: User }): VNode {
  const { segment } = useActing();
  return (
    <ChangeDialog
      title={`Edit ${user.name}`}
      confirm="Save"
      done="The user was saved."
      preview="on request"
      send={(values, { dryRun }) => {
        // Only what was changed: the user may have memberships of deleted groups, which are not shown and kept for an undo.
        const [primaryGroup, groups] = [values.optional('primaryGroup') ?? null, values.names('groups')];
        const body = {
          ...(values.optional('label') !== user.label && { label: values.optional('label') ?? null }),
          ...(primaryGroup !== user.primaryGroup && { primaryGroup }),
          ...groupsPatchBetween(user.groups, groups),
          ...endsIn(values, user),
          delegate: values.flag('delegate'),
          ...(values.text('contact') !== user.contact && { contact: values.text('contact') }),
        };
        return segment.users.update(user.name, body, { dryRun, ifMatch: user.version });
      }}
    >
      <LabelField initial={user.label} />
      <Memberships user={user} />
      <PathField label="Contact" name="contact" required initial={user.contact} />
    </ChangeDialog>
  );
}

export function SwitchUser({ user }: { user: User }): VNode {
  const { segment } = useActing();
  const disabled = !user.disabled;
  const verb = disabled ? 'Disable' : 'Enable';
  return (
    <ChangeDialog
      title={`${verb} ${user.name}?`}
      confirm={verb}
      done={`The user was ${verb.toLowerCase()}d.`}
      danger={disabled}
      preview="at once"
      send={(_, { dryRun }) => segment.users.update(user.name, { disabled }, { dryRun })}
    >
      <p>
        {disabled
          ? 'This role is refused from its next request on. Its records and groups stay as they are.'
          : hasCome(user.activeUntil)
            ? 'This role has also expired. It stays refused until you move or clear its end.'
            : 'This role can be used again at once.'}
      </p>
    </ChangeDialog>
  );
}

export function DeleteUser({ user }: { user: User }): VNode {
  const { segment } = useActing();
  return (
    <ChangeDialog
      title={`Delete ${user.name}?`}
      confirm="Delete"
      done="The user was deleted."
      danger
      preview="at once"
      send={(_, { dryRun }) => segment.users.delete(user.name, { dryRun, ifMatch: user.version })}
    >
      <p>
        The role and its home go. Its records stay, and a transfer can hand them to someone else. You can undo this in
        the history.
      </p>
    </ChangeDialog>
  );
}
