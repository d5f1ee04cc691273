import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { isPersonalGroup, sameName } from '../../../shared/model/names.ts';
import type { Group } from '../../sdk/index.ts';
import { address, go, withQuery } from '../state/address.ts';
import { dataOf, type Loaded, useLoad } from '../state/loading.ts';
import { useNames } from '../state/names.ts';
import { useActing } from '../state/role.ts';
import { Opener } from '../ui/dialog.tsx';
import { Field } from '../ui/fields.tsx';
import { Form, type Values } from '../ui/form.tsx';
import { Badge, Card, Chips, Facts, Label, Page } from '../ui/layout.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { SearchTable } from '../ui/table.tsx';
import { labelsOf, type Named } from '../ui/words.ts';
import { Graph } from './graph.tsx';
import { GroupCard, groupLink } from './group-card.tsx';
import { NewGroup } from './group-dialogs.tsx';
import { loadReach, type Reach } from './reach.ts';

function Chooser({
  groups,
  users,
  group,
  person,
}: {
  groups: Group[];
  users: Named[];
  group?: string;
  person?: string;
}): VNode {
  const clear = (group || person) && (
    <a class="button quiet" href={withQuery({ group: undefined, person: undefined })}>
      Clear
    </a>
  );
  const show = (values: Values): void => go(withQuery({ group: values.text('group'), person: values.text('person') }));
  return (
    <Form submit="Show" inline besides={clear} onSubmit={show}>
      <Field label="Go to a group" name="group" initial={group} suggestions={groups} />
      <Field label="Show what a person reaches" name="person" initial={person} suggestions={users} />
    </Form>
  );
}

function Legend(): VNode {
  return (
    <ul class="legend" aria-label="Legend">
      <li class="member">member</li>
      <li class="basic">at basic and deep</li>
      <li class="deep">at deep only</li>
      <li>not reached</li>
    </ul>
  );
}

function ReachCard({ reach: { scope }, labels }: { reach: Reach; labels: Map<string, string> }): VNode {
  const added = (wider: string[], narrower: string[]): VNode => {
    const known = new Set(narrower);
    return <Chips names={wider.filter((name) => !known.has(name))} labels={labels} hrefOf={groupLink} />;
  };
  return (
    <Card title={`What ${scope.principal} reaches`}>
      {scope.active ? (
        <Facts>
          {[
            ['At private', <Chips key="private" names={scope.private} />],
            ['At basic, also', added(scope.basic, scope.private)],
            ['At deep, also', added(scope.deep, scope.basic)],
          ]}
        </Facts>
      ) : (
        <Empty title="Nothing">This user is disabled.</Empty>
      )}
    </Card>
  );
}

function GroupList({
  groups,
  labels,
  reach,
}: {
  groups: Group[];
  labels: Map<string, string>;
  reach: Reach | undefined;
}): VNode {
  const { find } = address.use().query;
  // There is one personal group for each user. They would bury the rest, and so are left to the search.
  const rows = useMemo(() => (find ? groups : groups.filter(({ name }) => !isPersonalGroup(name))), [groups, !find]);
  return (
    <Card title="All groups">
      <SearchTable
        noun="group"
        rows={rows}
        size={20}
        textOf={({ label = '', description }) => `${label} ${description}`}
        columns={{
          Group: ({ name, label, disabled }) => (
            <>
              <a href={groupLink(name)}>{name}</a>
              <Label text={label} /> {disabled && <Badge tone="bad">disabled</Badge>}
            </>
          ),
          'Member of': ({ memberOf }) => <Chips names={memberOf} labels={labels} most={3} />,
          Description: ({ description }) => description,
          ...(reach && { Reached: ({ name }: Group) => reach.closeness.get(name) ?? 'no' }),
        }}
      />
    </Card>
  );
}

function Groups({ groups, reach }: { groups: Group[]; reach: Loaded<Reach | undefined> }): VNode {
  const { group: name, person } = address.use().query;
  const chosen = name ? groups.find((group) => sameName(group.name, name)) : undefined;
  const known = dataOf(reach);
  const users = useNames('users');
  const labels = useMemo(() => labelsOf([...groups, ...users]), [groups, users]);
  return (
    <>
      <Card>
        <Chooser groups={groups} users={users} group={name} person={person} />
      </Card>
      <div class={name || known ? 'columns wider-left' : undefined}>
        <Card>
          {person && <Await value={reach}>{() => <Legend />}</Await>}
          <Graph groups={groups} chosen={chosen} reach={known} />
        </Card>
        <div class="stack">
          {chosen && <GroupCard key={chosen.name} group={chosen} labels={labels} />}
          {name && !chosen && (
            <Card>
              <Empty title={`There is no group named ${name}`} />
            </Card>
          )}
          {known && <ReachCard reach={known} labels={labels} />}
        </div>
      </div>
      <GroupList groups={groups} labels={labels} reach={known} />
    </>
  );
}

export function GroupsView(): VNode {
  const { segment } = useActing();
  const { person = '' } = address.use().query;
  const groups = useLoad('groups', () => segment.groups.list().all() as Promise<Group[]>);
  const reach = useLoad(person, async () => (person ? loadReach(segment, person) : undefined));
  const actions = (
    <Opener class="primary" icon="plus" dialog={<NewGroup />}>
      New group
    </Opener>
  );
  return (
    <Page title="Groups" lead="Groups own records. How they are nested decides who reaches what." actions={actions}>
      <Await value={groups}>{(all) => <Groups groups={all} reach={reach} />}</Await>
    </Page>
  );
}
