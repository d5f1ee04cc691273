import type { VNode } from 'preact';
import { timeOf } from '../../../shared/model/expiry.ts';
import { administratorOf, sameName } from '../../../shared/model/names.ts';
import type { User } from '../../sdk/index.ts';
import { useLoad } from '../state/loading.ts';
import { useNames } from '../state/names.ts';
import { useActing } from '../state/role.ts';
import { Opener } from '../ui/dialog.tsx';
import { ExpiryBadge } from '../ui/expiry-badge.tsx';
import { Badge, Card, Chips, Label, Page } from '../ui/layout.tsx';
import { Await } from '../ui/states.tsx';
import { SearchTable } from '../ui/table.tsx';
import { labelsOf } from '../ui/words.ts';
import { EraseByName, ErasePerson } from './erase-person.tsx';
import { NewUser } from './new-user.tsx';
import { DeleteUser, EditUser, SwitchUser } from './user-dialogs.tsx';

function UserActions({ user }: { user: User }): VNode {
  const { segment, me } = useActing();
  const own = sameName(user.name, me.name);
  return (
    <>
      <Opener class="quiet small" of={user.name} dialog={<EditUser user={user} />}>
        Edit
      </Opener>
      {!own && (
        <Opener class="quiet small" of={user.name} dialog={<SwitchUser user={user} />}>
          {user.disabled ? 'Enable' : 'Disable'}
        </Opener>
      )}
      {!own && !sameName(user.name, administratorOf(segment.name)) && (
        <>
          <Opener class="quiet small danger" of={user.name} dialog={<DeleteUser user={user} />}>
            Delete
          </Opener>
          <Opener class="quiet small danger" of={user.name} dialog={<ErasePerson name={user.name} />}>
            Erase person
          </Opener>
        </>
      )}
    </>
  );
}

export function UsersView(): VNode {
  const { segment, link } = useActing();
  const users = useLoad('users', () => segment.users.list().all() as Promise<User[]>);
  const labels = labelsOf(useNames('groups'));
  const groupLink = (group: string): string => link('groups', '', { group });
  const actions = (
    <>
      <Opener dialog={<EraseByName />}>Erase a deleted user</Opener>
      <Opener class="primary" icon="plus" dialog={<NewUser />}>
        New user
      </Opener>
    </>
  );
  return (
    <Page
      title="Users"
      lead={`Each user is one person’s role in ${segment.name}. Choose a name to see what it reaches.`}
      actions={actions}
    >
      <Card>
        <Await value={users}>
          {(rows) => (
            <SearchTable
              noun="user"
              rows={rows}
              textOf={(user) => [user.label, user.subject, user.primaryGroup, ...user.groups].join(' ')}
              columns={{
                User: ({ name, label, external, disabled, delegate, activeUntil }) => (
                  <>
                    <a href={link('groups', '', { person: name })}>{name}</a>
                    <Label text={label} /> {disabled && <Badge tone="bad">disabled</Badge>}{' '}
                    {delegate && <Badge tone="accent">delegate</Badge>}
                    {activeUntil && (
                      <span class="below">
                        <ExpiryBadge at={activeUntil} />
                      </span>
                    )}
                    {external && (
                      <span class="below">
                        <Badge>signs in elsewhere</Badge>
                      </span>
                    )}
                  </>
                ),
                Subject: (user) => user.subject,
                'Primary group': (user) => <Chips names={[user.primaryGroup]} labels={labels} hrefOf={groupLink} />,
                'Other groups': (user) => (
                  <Chips
                    names={user.groups}
                    labels={labels}
                    most={4}
                    hrefOf={groupLink}
                    badgeOf={(group) => <ExpiryBadge at={timeOf(user, group)} />}
                  />
                ),
              }}
              actions={(user) => <UserActions user={user} />}
            />
          )}
        </Await>
      </Card>
    </Page>
  );
}
