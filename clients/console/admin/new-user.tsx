import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { loginExists } from '../../import/login-exists.ts';
import { isRealmgateError, type SegmentClient, type User } from '../../sdk/index.ts';
import { dataOf, useLoad } from '../state/loading.ts';
import { useAccount, useActing } from '../state/role.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Check, Field, LabelField, NewPassword } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { endsIn } from './expiry.ts';
import { Memberships } from './user-dialogs.tsx';

/** The API would take a known name as a wish to change that user. */
async function requireNewUser(segment: SegmentClient, name: string): Promise<void> {
  const existing = await segment.users.get(name).catch((error: unknown) => {
    if (!isRealmgateError(error, 'not_found', 'invalid_request')) throw error;
  });
  if (existing) throw new Error(`There is already a user named ${existing.name}.`);
}

/** The API would set the password or email of a login that exists, and hand that person the role. */
async function requireNewLogin(segment: SegmentClient, name: string, login: string | undefined): Promise<void> {
  if (!(await loginExists(segment, name, login))) return;
  throw new Error(
    `The login ${login ?? name} exists already. If it is this person’s, leave the email and password empty.`,
  );
}

/** Where an external principal has the name in another spelling, the API's own remedy is a request to send. */
function inPlainWords(error: unknown): never {
  if (!isRealmgateError(error, 'already_exists') || !error.message.includes('"external": true')) throw error;
  const [clash] = error.message.split(' To change that one');
  throw new Error(`${clash} Two names in a segment must differ by more than case.`, { cause: error });
}

async function create(segment: SegmentClient, values: Values): Promise<User> {
  const [name, external] = [values.text('name'), values.flag('external')];
  await requireNewUser(segment, name);
  const [login, email, password] = [
    values.optional('login'),
    values.optional('email'),
    values.secret('password') || undefined,
  ];
  if (!external && (email || password)) await requireNewLogin(segment, name, login);
  return segment.users
    .create({
      name,
      label: values.optional('label'),
      ...(external ? { external } : { login, password }),
      email,
      contact: { name: values.optional('fullName') ?? name },
      primaryGroup: values.optional('primaryGroup'),
      groups: values.names('groups'),
      ...endsIn(values),
      delegate: values.flag('delegate'),
    })
    .catch(inPlainWords);
}

function LoginFields({ makesLogins }: { makesLogins: boolean }): VNode {
  return (
    <>
      <Field
        label="Login"
        name="login"
        hint={`Leave it empty if it is the same as the name.${makesLogins ? '' : ' It must exist: in this segment only root creates logins.'}`}
      />
      {makesLogins && (
        <div class="two">
          <Field label="Email" name="email" inputMode="email" hint="For a new login: it is sent an invitation." />
          <NewPassword label="Password" name="password" hint="In place of an invitation." />
        </div>
      )}
    </>
  );
}

export function NewUser(): VNode {
  const { segment } = useActing();
  const { root } = useAccount();
  const settings = dataOf(useLoad('settings', () => segment.settings.get()));
  const [external, setExternal] = useState(false);
  const nameHint = external
    ? 'Their id at your identity provider. It must be spelled exactly, capitals included, and cannot be changed later.'
    : 'It cannot be changed later.';
  return (
    <ChangeDialog
      title="New user"
      confirm="Create"
      done="The user was created."
      send={(values) => create(segment, values)}
    >
      <div class="two">
        <Field label="Name" name="name" required hint={nameHint} />
        <LabelField />
      </div>
      <Field label="Full name" name="fullName" hint="For the user’s contact." />
      <Check
        label="Signs in elsewhere"
        name="external"
        hint="They get no login here. Your application signs them in, and asks or acts for them."
        onChange={setExternal}
      />
      {external ? (
        <Field label="Email" name="email" inputMode="email" hint="For the user’s contact. No mail is sent." />
      ) : (
        <LoginFields makesLogins={root || !!settings?.adminsCreateLogins} />
      )}
      <Memberships />
    </ChangeDialog>
  );
}
