import type { VNode } from 'preact';
import { idOf, isHome } from '../../../shared/model/paths.ts';
import { inWords } from '../../../shared/model/text.ts';
import type { Reference, Security, StoredObject } from '../../sdk/index.ts';
import { useLoad } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { Opener } from '../ui/dialog.tsx';
import { Card, Facts, Page, Time } from '../ui/layout.tsx';
import { Await, Empty, Notice } from '../ui/states.tsx';
import { useMayCreateUnder } from './may-create.ts';
import { Attributes, allowedOn, nameOf, ReferenceView, unlessHidden } from './parts.tsx';
import { DeleteRecord, EditRecord, NewRecord } from './record-dialogs.tsx';
import { SecurityPanel } from './security-panel.tsx';
import { Share } from './share-dialogs.tsx';
import { ShareReport } from './share-report.tsx';
import { Collections } from './tiles.tsx';

function References({ of: { refs, assignedTo, trackers } }: { of: StoredObject }): VNode {
  const all: [string, Reference][] = [
    ...(assignedTo ? [['Assigned to', assignedTo] as [string, Reference]] : []),
    ...trackers.map((tracker): [string, Reference] => ['Tracker', tracker]),
    ...Object.entries(refs),
  ];
  if (!all.length) return <p class="muted">This record refers to no other.</p>;
  return <Facts>{all.map(([name, to]) => [name, <ReferenceView key={name} to={to} />])}</Facts>;
}

function Visible({ record }: { record: StoredObject }): VNode {
  const { path, can } = record;
  const mayCreate = useMayCreateUnder(path);
  const actions = (
    <>
      {can.delete && !isHome(path) && (
        <Opener class="danger" dialog={<DeleteRecord record={record} />}>
          Delete
        </Opener>
      )}
      {can.changeSecurity && (
        <Opener dialog={<Share path={path} security={record.security} version={record.version} />}>Share</Opener>
      )}
      {can.update && (
        <Opener class="primary" dialog={<EditRecord record={record} />}>
          Edit
        </Opener>
      )}
    </>
  );
  const lead = (
    <>
      Created by {record.createdBy}. Last changed by {record.updatedBy} on <Time at={record.updatedAt} />.
      <br />
      You may {inWords(allowedOn(record))}.
    </>
  );
  const addChild = mayCreate && (
    <Opener class="small" icon="plus" dialog={<NewRecord parent={path} />}>
      New record
    </Opener>
  );
  return (
    <Page title={nameOf(record)} lead={lead} actions={actions}>
      <ShareReport />
      <div class="columns">
        <div class="stack">
          <Card title="Attributes">
            <Attributes of={record} />
          </Card>
          <Card title="References">
            <References of={record} />
          </Card>
          <Card title="Under this record" actions={addChild}>
            <Collections parent={path} />
          </Card>
        </div>
        <SecurityPanel
          path={path}
          security={record.security}
          version={record.version}
          trackers={record.trackers}
          changeable={can.changeSecurity}
        />
      </div>
    </Page>
  );
}

function Hidden({
  path,
  security: { version, ...security },
}: {
  path: string;
  security: Security & { version: number };
}): VNode {
  return (
    <Page
      title={idOf(path)}
      actions={<Opener dialog={<Share path={path} security={security} version={version} />}>Share</Opener>}
    >
      <ShareReport />
      <Notice tone="plain">
        This record is hidden from you. As an administrator you can still read and change its security.
      </Notice>
      <div class="columns">
        <Card title="Under this record">
          <Collections parent={path} alwaysHidden />
        </Card>
        <SecurityPanel path={path} security={security} version={version} changeable />
      </div>
    </Page>
  );
}

export function RecordView({ path }: { path: string }): VNode {
  const { segment, me } = useActing();
  const found = useLoad(path, async () => {
    const record = await segment.objects.get(path).catch(unlessHidden);
    const security = !record && me.administrator ? await segment.security.get(path).catch(unlessHidden) : undefined;
    return { record, security };
  });
  return (
    <Await value={found}>
      {({ record, security }) => {
        if (record) return <Visible record={record} />;
        if (security) return <Hidden path={path} security={security} />;
        return (
          <Page title="Not found">
            <Card>
              <Empty title="There is no such record for this role">
                It does not exist, or {me.name} may not browse it.
              </Empty>
            </Card>
          </Page>
        );
      }}
    </Await>
  );
}
