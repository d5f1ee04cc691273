import type { VNode } from 'preact';
import { anyPathFault, isCollectionPath, SEGMENT_PATH } from '../../../shared/model/paths.ts';
import { address } from '../state/address.ts';
import { useActing } from '../state/role.ts';
import { Opener } from '../ui/dialog.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Empty } from '../ui/states.tsx';
import { CollectionView } from './collection-page.tsx';
import { useMayCreateUnder } from './may-create.ts';
import { NewRecord } from './record-dialogs.tsx';
import { RecordView } from './record-page.tsx';
import { Collections, HiddenSwitch, useRecordLink } from './tiles.tsx';

function Trail({ path }: { path: string }): VNode {
  const linkTo = useRecordLink();
  const parts = path.split('/');
  return (
    <nav class="trail" aria-label="Path">
      <ol>
        <li>
          <a href={linkTo(SEGMENT_PATH)}>Records</a>
        </li>
        {parts.map((part, index) => (
          <li key={index}>
            {index < parts.length - 1 ? (
              <a href={linkTo(parts.slice(0, index + 1).join('/'))}>{part}</a>
            ) : (
              <span aria-current="page">{part}</span>
            )}
          </li>
        ))}
      </ol>
    </nav>
  );
}

function TopLevel(): VNode {
  const { segment } = useActing();
  const mayCreate = useMayCreateUnder(SEGMENT_PATH);
  const actions = (
    <>
      <HiddenSwitch />
      {mayCreate && (
        <Opener class="primary" icon="plus" dialog={<NewRecord parent={SEGMENT_PATH} />}>
          New record
        </Opener>
      )}
    </>
  );
  return (
    <Page title="Records" lead={`What this role may browse in ${segment.name}.`} actions={actions}>
      <Collections parent={SEGMENT_PATH} />
    </Page>
  );
}

export function RecordsView(): VNode {
  const { rest: path } = address.use();
  if (path === SEGMENT_PATH) return <TopLevel />;
  const fault = anyPathFault(path);
  if (fault) {
    return (
      <Page title="Not found">
        <Card>
          <Empty title="This is not the path of a record">In this address, {fault.message}.</Empty>
        </Card>
      </Page>
    );
  }
  return (
    <>
      <Trail path={path} />
      {isCollectionPath(path) ? <CollectionView path={path} /> : <RecordView path={path} />}
    </>
  );
}
