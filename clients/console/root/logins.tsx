import type { VNode } from 'preact';
import { isAdministratorLogin, ROOT } from '../../../shared/model/names.ts';
import type { Login } from '../../sdk/index.ts';
import { client } from '../state/client.ts';
import { useLoad } from '../state/loading.ts';
import { useSuggestions } from '../state/names.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Check, Field, NewPassword } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { Badge, Card, Page } from '../ui/layout.tsx';
import { Await } from '../ui/states.tsx';
import { SearchTable } from '../ui/table.tsx';

const ROOT_HINT = 'Root passes every check in every segment, and manages all logins.';

function NewLogin(): VNode {
  const subjects = useSuggestions('subjects', client.subjects.list);
  const create = (values: Values): Promise<Login> =>
    client.logins.create({
      name: values.text('name'),
      subject: values.optional('subject'),
      email: values.optional('email'),
      password: values.secret('password') || undefined,
      root: values.flag('root'),
    });
  return (
    <ChangeDialog title="New login" confirm="Create" done="The login was created." send={create}>
      <div class="two">
        <Field label="Name" name="name" required hint="Without spaces." />
        <Field label="Subject" name="subject" suggestions={subjects} hint="Leave it empty for a new one." />
        <Field label="Email" name="email" inputMode="email" hint="It is sent an invitation." />
        <NewPassword label="Password" name="password" hint="In place of an invitation." />
      </div>
      <Check label="Root" name="root" hint={ROOT_HINT} />
    </ChangeDialog>
  );
}

function EditLogin({ login }: { login: Login }): VNode {
  const subjects = useSuggestions('subjects', client.subjects.list);
  const segments = useSuggestions('segments', client.segments.list);
  const save = (values: Values): Promise<Login> => {
    const body = {
      subject: values.text('subject'),
      managedBy: values.text('managedBy'),
      email: values.optional('email') ?? null,
      root: values.flag('root'),
      disabled: values.flag('disabled'),
    };
    return client.logins.update(login.name, body, { ifMatch: login.version });
  };
  return (
    <ChangeDialog title={`Edit ${login.name}`} confirm="Save" done="The login was saved." send={save}>
      <Field
        label="Subject"
        name="subject"
        required
        initial={login.subject}
        suggestions={subjects}
        hint="The login opens all of this subject’s roles."
      />
      <Field label="Email" name="email" inputMode="email" initial={login.email ?? ''} />
      <Field
        label="Managed by"
        name="managedBy"
        required
        initial={login.managedBy}
        suggestions={[{ name: ROOT }, ...segments]}
        hint="Root, or the segment whose administrators may set its password."
      />
      <Check label="Root" name="root" initial={login.root} hint={ROOT_HINT} />
      <Check label="Disabled" name="disabled" initial={login.disabled} hint="It is refused from its next request on." />
    </ChangeDialog>
  );
}

function SetPassword({ login: { name } }: { login: Login }): VNode {
  const save = (values: Values): Promise<Login> =>
    client.logins.update(name, { password: values.secret('password'), rebind: values.flag('rebind') || undefined });
  return (
    <ChangeDialog title={`Set the password of ${name}`} confirm="Set password" done="The password was set." send={save}>
      <NewPassword label="New password" name="password" required hint="The login is signed out everywhere." />
      <Check
        label="Start over"
        name="rebind"
        hint="For a lost authenticator app or a lost Cognito user. The login keeps its roles."
      />
    </ChangeDialog>
  );
}

function DeleteLogin({ login: { name } }: { login: Login }): VNode {
  return (
    <ChangeDialog
      title={`Delete ${name}?`}
      confirm="Delete"
      done="The login was deleted."
      danger
      send={() => client.logins.delete(name)}
    >
      <p>Its password goes with it, so this cannot be undone. The subject and its roles stay.</p>
    </ChangeDialog>
  );
}

function LoginActions({ login }: { login: Login }): VNode {
  return (
    <>
      <Opener class="quiet small" of={login.name} dialog={<EditLogin login={login} />}>
        Edit
      </Opener>
      <Opener class="quiet small" of={`of ${login.name}`} dialog={<SetPassword login={login} />}>
        Set password
      </Opener>
      {!isAdministratorLogin(login.name) && (
        <Opener class="quiet small danger" of={login.name} dialog={<DeleteLogin login={login} />}>
          Delete
        </Opener>
      )}
    </>
  );
}

export function LoginsView(): VNode {
  const logins = useLoad('logins', () => client.logins.list().all());
  const actions = (
    <Opener class="primary" icon="plus" dialog={<NewLogin />}>
      New login
    </Opener>
  );
  return (
    <Page title="Logins" lead="A login lets a subject sign in. By itself it opens no segment." actions={actions}>
      <Card>
        <Await value={logins}>
          {(rows) => (
            <SearchTable
              noun="login"
              rows={rows}
              textOf={(login) => `${login.subject} ${login.email ?? ''}`}
              columns={{
                Login: ({ name, root, disabled, bound }) => (
                  <>
                    {name} {root && <Badge tone="accent">root</Badge>} {disabled && <Badge tone="bad">disabled</Badge>}{' '}
                    {!bound && <Badge tone="warn">no password</Badge>}
                  </>
                ),
                Subject: (login) => login.subject,
                Email: (login) => login.email,
                'Managed by': ({ managedBy, knownTo }) => (
                  <>
                    {managedBy}
                    {knownTo && <span class="below">Set a new password: {knownTo.join(', ')} may know this one.</span>}
                  </>
                ),
              }}
              actions={(login) => <LoginActions login={login} />}
            />
          )}
        </Await>
      </Card>
    </Page>
  );
}
