import type { VNode } from 'preact';
import { timeOf } from '../../../shared/model/expiry.ts';
import { includesName, isUserName } from '../../../shared/model/names.ts';
import { directGroups } from '../../../shared/model/owner-sets.ts';
import { objectPathFault } from '../../../shared/model/paths.ts';
import type { User } from '../../sdk/index.ts';
import { useLoad, usePages } from '../state/loading.ts';
import { type Me, useAccount, useActing } from '../state/role.ts';
import { ExpiryBadge } from '../ui/expiry-badge.tsx';
import { Card, Chips, Facts, Page } from '../ui/layout.tsx';
import { Await, AwaitList, Empty } from '../ui/states.tsx';
import { Attributes, RecordTable, unlessHidden } from './parts.tsx';

const isUser = (me: Me): me is Me & User => me.contact !== undefined;

function Contact({ user }: { user: User }): VNode {
  const { segment, link } = useActing();
  const shown = !objectPathFault(user.contact);
  const contact = useLoad(user.contact, async () =>
    shown ? segment.objects.get(user.contact).catch(unlessHidden) : undefined,
  );
  return (
    <Card title="My contact" actions={shown && <a href={link('records', user.contact)}>Open the record</a>}>
      <Await value={contact}>
        {(found) =>
          found ? <Attributes of={found} /> : <Empty title="Your contact is hidden from you, or was deleted" />
        }
      </Await>
    </Card>
  );
}

function Groups({ user }: { user: User }): VNode {
  const { segment } = useActing();
  const scope = useLoad('scope', () => segment.scope());
  return (
    <Card title="My groups">
      <Await value={scope}>
        {({ data: { basic } }) => {
          const direct = directGroups(user);
          const groups = basic.filter((name) => !isUserName(name));
          const badgeOf = (group: string): VNode => <ExpiryBadge at={timeOf(user, group)} />;
          return (
            <Facts>
              {[
                ['Primary group', <Chips key="primary" names={[user.primaryGroup]} />],
                [
                  'Member of',
                  <Chips key="direct" names={groups.filter((name) => includesName(direct, name))} badgeOf={badgeOf} />,
                ],
                ['Through those', <Chips key="above" names={groups.filter((name) => !includesName(direct, name))} />],
              ]}
            </Facts>
          );
        }}
      </Await>
    </Card>
  );
}

function Assigned(): VNode {
  const { segment } = useActing();
  const assigned = usePages('assigned', () => segment.assigned());
  const empty = (
    <Empty title="Nothing is assigned to you">Records that are assigned to your contact appear here.</Empty>
  );
  return (
    <Card title="Assigned to me">
      <AwaitList value={assigned} empty={empty}>
        {(records) => <RecordTable label="Assigned records" records={records} />}
      </AwaitList>
    </Card>
  );
}

export function HomeView(): VNode {
  const { segment, me, link } = useActing();
  const { root } = useAccount();
  if (!isUser(me)) {
    return (
      <Page title="Home" lead={`You are in ${segment.name} as root, and pass every check.`}>
        <Card>
          <Empty title="Root has no contact or groups here">
            Go on to the <a href={link('records')}>records</a>, <a href={link('users')}>users</a> or{' '}
            <a href={link('groups')}>groups</a> of this segment.
          </Empty>
        </Card>
      </Page>
    );
  }
  const standing = root ? ', as root' : me.administrator ? ', as an administrator' : '';
  return (
    <Page
      title="Home"
      lead={
        <>
          You act as {me.name} in {segment.name}
          {standing}.<ExpiryBadge at={me.activeUntil} />
        </>
      }
      actions={
        <a class="button" href={link('records', me.home)}>
          My home record
        </a>
      }
    >
      <div class="columns even">
        <Contact user={me} />
        <Groups user={me} />
      </div>
      <Assigned />
    </Page>
  );
}
