import type { VNode } from 'preact';
import { isCollectionPath } from '../../../shared/model/paths.ts';
import { type Action, isRealmgateError } from '../../sdk/index.ts';
import { withQuery } from '../state/address.ts';
import { usePages } from '../state/loading.ts';
import { useNames } from '../state/names.ts';
import { useActing } from '../state/role.ts';
import { Card, Label } from '../ui/layout.tsx';
import { AwaitList, Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { labelsOf } from '../ui/words.ts';

function People({ action, path }: { action: Action; path: string }): VNode {
  const { segment, me } = useActing();
  const people = usePages(`${action}/${path}`, () => segment.who(path, { action }));
  const labels = labelsOf(useNames('users'));
  if (people.status === 'failed' && isRealmgateError(people.error, 'forbidden', 'not_found')) {
    return (
      <Empty title={`No list for this ${isCollectionPath(path) ? 'collection' : 'record'}`}>
        {me.administrator
          ? 'It does not exist.'
          : 'Only those who may change a record’s security can see who has access to it, or may create under it.'}
      </Empty>
    );
  }
  return (
    <AwaitList value={people} empty={<Empty title="Nobody can">No user of this segment passes this check.</Empty>}>
      {(items) => (
        <Table
          label="Who can"
          rows={items}
          keyOf={({ principal }) => principal}
          columns={{
            Person: ({ principal }) => (
              <>
                {me.administrator || me.delegate ? (
                  <a href={withQuery({ person: principal })}>{principal}</a>
                ) : (
                  principal
                )}
                <Label text={labels.get(principal)} />
              </>
            ),
            Through: ({ via }) => (via === 'global' ? 'the level global' : via),
          }}
        />
      )}
    </AwaitList>
  );
}

export function WhoCan({ action, path }: { action: Action; path: string }): VNode {
  return (
    <Card title="Who can?">
      <People action={action} path={path} />
    </Card>
  );
}
