import type { VNode } from 'preact';
import type { Application } from '../../sdk/index.ts';
import { client } from '../state/client.ts';
import { useLoad } from '../state/loading.ts';
import { Opener } from '../ui/dialog.tsx';
import { Badge, Card, Chips, Page } from '../ui/layout.tsx';
import { Await } from '../ui/states.tsx';
import { SearchTable } from '../ui/table.tsx';
import { ACCESS_HINTS, DeleteApplication, EditApplication, NewApplication } from './application-dialogs.tsx';
import { AddKey, Keys } from './application-keys.tsx';

function ApplicationActions({ application }: { application: Application }): VNode {
  return (
    <>
      <Opener class="quiet small" of={application.name} dialog={<EditApplication application={application} />}>
        Edit
      </Opener>
      <Opener class="quiet small" of={`to ${application.name}`} dialog={<AddKey application={application} />}>
        Add key
      </Opener>
      <Opener class="quiet small danger" of={application.name} dialog={<DeleteApplication application={application} />}>
        Delete
      </Opener>
    </>
  );
}

export function ApplicationsView(): VNode {
  const applications = useLoad('applications', () => client.applications.list().all());
  const actions = (
    <Opener class="primary" icon="plus" dialog={<NewApplication />}>
      New application
    </Opener>
  );
  return (
    <Page
      title="Applications"
      lead="An application is a back end. It signs in with a key, and asks or acts for the users of its segments."
      actions={actions}
    >
      <Card>
        <Await value={applications}>
          {(rows) => (
            <SearchTable
              noun="application"
              rows={rows}
              textOf={({ description, segments, keys }) =>
                [description, segments, keys.map(({ id }) => id)].flat().join(' ')
              }
              columns={{
                Application: ({ name, description, disabled }) => (
                  <>
                    {name} {disabled && <Badge tone="bad">disabled</Badge>}
                    {description && <span class="below">{description}</span>}
                  </>
                ),
                Access: ({ access }) => (
                  <span title={ACCESS_HINTS[access]}>
                    <Badge tone="accent">{access}</Badge>
                  </span>
                ),
                Segments: ({ segments }) => (segments === 'all' ? 'All segments' : <Chips names={segments} most={4} />),
                Keys: (application) => <Keys application={application} />,
              }}
              actions={(application) => <ApplicationActions application={application} />}
            />
          )}
        </Await>
      </Card>
    </Page>
  );
}
