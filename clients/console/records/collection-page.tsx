import type { VNode } from 'preact';
import { collectionOf, idOf, parentOf } from '../../../shared/model/paths.ts';
import { ownersOf } from '../../../shared/model/security.ts';
import { isRealmgateError } from '../../sdk/index.ts';
import { usePages } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { Opener } from '../ui/dialog.tsx';
import { Card, Chips, Page } from '../ui/layout.tsx';
import { AwaitList, Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { useMayCreateIn } from './may-create.ts';
import { RecordTable } from './parts.tsx';
import { NewRecord } from './record-dialogs.tsx';
import { HiddenSwitch, useHidden, useRecordLink } from './tiles.tsx';

function Browsable({ path }: { path: string }): VNode {
  const { segment } = useActing();
  const records = usePages(path, () => segment.objects.list(path));
  if (records.status === 'failed' && isRealmgateError(records.error, 'not_found'))
    return <Empty title="No records here">{parentOf(path)} does not exist, or this role may not browse it.</Empty>;
  return (
    <AwaitList
      value={records}
      empty={<Empty title="No records here">There are none, or none that this role may browse.</Empty>}
    >
      {(items) => <RecordTable label="Records" records={items} />}
    </AwaitList>
  );
}

function Everything({ path }: { path: string }): VNode {
  const { segment } = useActing();
  const linkTo = useRecordLink();
  const entries = usePages(path, () => segment.security.list(path));
  return (
    <AwaitList value={entries} empty={<Empty title="No records here" />}>
      {(items) => (
        <Table
          label="Security of all records"
          rows={items}
          keyOf={(entry) => entry.path}
          columns={{
            Record: (entry) => <a href={linkTo(entry.path)}>{idOf(entry.path)}</a>,
            Owners: ({ security }) => <Chips names={ownersOf(security)} most={5} />,
            Browse: ({ security }) => security.browse,
            Update: ({ security }) => security.update,
            Delete: ({ security }) => security.delete,
          }}
        />
      )}
    </AwaitList>
  );
}

export function CollectionView({ path }: { path: string }): VNode {
  const hidden = useHidden();
  const mayCreate = useMayCreateIn(parentOf(path), collectionOf(path));
  const actions = (
    <>
      <HiddenSwitch />
      {mayCreate && (
        <Opener
          class="primary"
          icon="plus"
          dialog={<NewRecord parent={parentOf(path)} collection={collectionOf(path)} />}
        >
          New record
        </Opener>
      )}
    </>
  );
  return (
    <Page title={collectionOf(path)} actions={actions}>
      <Card>{hidden ? <Everything path={path} /> : <Browsable path={path} />}</Card>
    </Page>
  );
}
