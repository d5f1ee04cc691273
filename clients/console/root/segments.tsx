import type { VNode } from 'preact';
import type { Segment } from '../../sdk/index.ts';
import { client } from '../state/client.ts';
import { dataOf, useLoad, usePolling } from '../state/loading.ts';
import { linkIn } from '../state/role.ts';
import { Opener } from '../ui/dialog.tsx';
import { Badge, Card, Page, Time } from '../ui/layout.tsx';
import { Await } from '../ui/states.tsx';
import { SearchTable } from '../ui/table.tsx';
import { counted } from '../ui/words.ts';
import { EditSegment, EraseSegment, NewSegment, ResumeErasure } from './segment-dialogs.tsx';
import { ExportSegment } from './segment-export.tsx';
import { LoadSegment } from './segment-load.tsx';

/** A load that was cut short stays as it is for any length of time, so it is looked at less often. */
function pauseFor(segments: Segment[] = []): number | undefined {
  if (segments.some(({ erasure }) => erasure?.status === 'running')) return 1000;
  return segments.some(({ load }) => load) ? 5000 : undefined;
}

function NameAndState({ segment: { name, disabled, load, erasure } }: { segment: Segment }): VNode {
  if (erasure) {
    return (
      <>
        {name}{' '}
        {erasure.status === 'failed' ? (
          <Badge tone="bad">erasure failed</Badge>
        ) : (
          <Badge tone="warn">being erased</Badge>
        )}
        <span class="below">
          {counted(erasure.removed, 'item')} removed. {erasure.error}
        </span>
      </>
    );
  }
  return (
    <>
      <a href={linkIn({ segment: name }, 'records')}>{name}</a>{' '}
      {load ? <Badge tone="warn">being loaded</Badge> : disabled && <Badge tone="bad">disabled</Badge>}
      {load && <span class="below">{counted(load.loaded, 'line')} loaded.</span>}
    </>
  );
}

function SegmentActions({ segment }: { segment: Segment }): VNode | null {
  const { name, disabled, load, erasure } = segment;
  if (erasure?.status === 'running') return null;
  if (erasure) {
    return (
      <Opener class="quiet small" of={`erasing ${name}`} dialog={<ResumeErasure segment={segment} />}>
        Resume
      </Opener>
    );
  }
  return (
    <>
      {load ? (
        <Opener class="quiet small" of={`loading ${name}`} dialog={<LoadSegment begun={name} />}>
          Resume
        </Opener>
      ) : (
        <>
          <Opener class="quiet small" of={name} dialog={<EditSegment segment={segment} />}>
            Edit
          </Opener>
          <Opener class="quiet small" of={name} dialog={<ExportSegment name={name} />}>
            Export
          </Opener>
        </>
      )}
      {disabled && (
        <Opener class="quiet small danger" of={name} dialog={<EraseSegment segment={segment} />}>
          Erase
        </Opener>
      )}
    </>
  );
}

export function SegmentsView(): VNode {
  const segments = useLoad('segments', () => client.segments.list().all());
  usePolling(dataOf(segments), pauseFor(dataOf(segments)));
  const actions = (
    <>
      <Opener icon="upload" dialog={<LoadSegment />}>
        Load an export
      </Opener>
      <Opener class="primary" icon="plus" dialog={<NewSegment />}>
        New segment
      </Opener>
    </>
  );
  return (
    <Page title="Segments" lead="A segment is a tenant. Nothing crosses from one to another." actions={actions}>
      <Card>
        <Await value={segments}>
          {(rows) => (
            <SearchTable
              noun="segment"
              rows={rows}
              columns={{
                Segment: (segment) => <NameAndState segment={segment} />,
                'Who creates logins': (segment) =>
                  segment.adminsCreateLogins ? 'Root and administrators' : 'Only root',
                Created: (segment) => <Time at={segment.createdAt} />,
              }}
              actions={(segment) => <SegmentActions segment={segment} />}
            />
          )}
        </Await>
      </Card>
    </Page>
  );
}
