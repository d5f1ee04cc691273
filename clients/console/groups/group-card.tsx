import type { VNode } from 'preact';
import { isBuiltIn } from '../../../shared/model/groups.ts';
import { isPersonalGroup } from '../../../shared/model/names.ts';
import type { Group } from '../../sdk/index.ts';
import { withQuery } from '../state/address.ts';
import { usePages } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { Opener } from '../ui/dialog.tsx';
import { Card, Chips, Facts } from '../ui/layout.tsx';
import { AwaitList } from '../ui/states.tsx';
import { DeleteGroup, EditGroup } from './group-dialogs.tsx';

export const groupLink = (group: string): string => withQuery({ group });

interface Props {
  group: Group;
  labels: Map<string, string>;
}

function Members({ group, labels }: Props): VNode {
  const { segment, link } = useActing();
  const members = usePages(group.name, () => segment.groups.members(group.name), 30);
  return (
    <AwaitList value={members} empty={<span class="muted">None</span>}>
      {(items) => {
        const groups = new Set(items.filter(({ kind }) => kind === 'group').map(({ name }) => name));
        const hrefOf = (name: string): string =>
          groups.has(name) ? groupLink(name) : link('users', '', { find: name });
        return <Chips names={items.map(({ name }) => name)} labels={labels} most={items.length} hrefOf={hrefOf} />;
      }}
    </AwaitList>
  );
}

function stateOf({ final, disabled }: Group): string {
  if (disabled) return 'Disabled: it grants nothing, and no path runs through it.';
  return final ? 'Final: the way down to its subgroups stops here.' : 'Enabled';
}

export function GroupCard({ group, labels }: Props): VNode {
  const { link } = useActing();
  const { name, label, description, memberOf } = group;
  const actions = (
    <>
      {!isBuiltIn(name) && !isPersonalGroup(name) && (
        <Opener class="small danger" dialog={<DeleteGroup group={group} />}>
          Delete
        </Opener>
      )}
      <Opener class="small" dialog={<EditGroup group={group} />}>
        Edit
      </Opener>
    </>
  );
  return (
    <Card title={name} actions={actions}>
      {label && <p>{label}</p>}
      {description && <p class="muted text">{description}</p>}
      <Facts>
        {[
          ['State', stateOf(group)],
          ['Member of', <Chips key="above" names={memberOf} labels={labels} hrefOf={groupLink} />],
          ['Members', <Members key="members" group={group} labels={labels} />],
        ]}
      </Facts>
      <div class="actions links">
        <a href={link('history', '', { target: `groups/${name}` })}>History of this group</a>
      </div>
    </Card>
  );
}
