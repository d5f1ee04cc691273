import type { VNode } from 'preact';
import { isBuiltInAction } from '../../../shared/model/actions.ts';
import { Policy } from '../../../shared/model/policy.ts';
import { POLICY_TARGET } from '../../../shared/operations/targets.ts';
import { useLoad } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { Opener } from '../ui/dialog.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Await } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { NewAction, RemoveAction } from './action-dialogs.tsx';
import { ActionGrid } from './action-grid.tsx';
import { NewCollection } from './collection-dialogs.tsx';
import { NewFieldRule } from './field-dialogs.tsx';
import { FieldTable } from './field-table.tsx';
import type { Current } from './save-dialog.tsx';
import { collectionsOf, collectionTitle } from './wording.ts';

function Actions(current: Current): VNode {
  const add = (
    <Opener class="small" icon="plus" dialog={<NewCollection {...current} />}>
      Add collection
    </Opener>
  );
  return (
    <Card title="Who may do what" actions={add}>
      <ActionGrid {...current} />
      <ul class="hint">
        <li>
          <strong>Only</strong> shuts everyone else out, administrators too. For those whom it names, owners and levels
          still decide.
        </li>
        <li>
          <strong>Always</strong> lets a group in whatever the owners and levels say. They must still be able to browse
          the parent and, to act on a record, the record.
        </li>
        <li>
          <strong>Inherited</strong> rules come from “Every collection”. Root passes every rule, and administrators may
          always change security.
        </li>
      </ul>
    </Card>
  );
}

function CustomActions(current: Current): VNode {
  const { policy } = current;
  const custom = policy.actions.filter((action) => !isBuiltInAction(action));
  const add = (
    <Opener class="small" icon="plus" dialog={<NewAction {...current} />}>
      Add action
    </Opener>
  );
  const offeredIn = (action: string): string[] => collectionsOf(policy).filter((name) => policy.baseOf(name, action));
  return (
    <Card title="Custom actions" actions={add}>
      <p class="muted">What else your application asks about, such as “approve”. Each has a column above.</p>
      {custom.length > 0 && (
        <Table
          label="Custom actions"
          rows={custom}
          keyOf={(action) => action}
          columns={{
            Action: (action) => <strong>{action}</strong>,
            'Offered in': (action) => offeredIn(action).map(collectionTitle).join(', '),
          }}
          actions={(action) => (
            <Opener
              class="quiet small danger"
              of={`the action ${action}`}
              dialog={<RemoveAction {...current} action={action} />}
            >
              Remove
            </Opener>
          )}
        />
      )}
    </Card>
  );
}

function Fields(current: Current): VNode {
  const add = (
    <Opener class="small" icon="plus" dialog={<NewFieldRule {...current} />}>
      Add field rule
    </Opener>
  );
  return (
    <Card title="Fields" actions={add}>
      <FieldTable {...current} />
    </Card>
  );
}

export function PolicyView(): VNode {
  const { segment, link } = useActing();
  const loaded = useLoad('policy', async (): Promise<Current> => {
    const { collections, version } = await segment.policy.get();
    return { policy: new Policy(collections), version };
  });
  return (
    <Page
      title="Policy"
      lead="Owners and levels say which records someone reaches. The policy says what groups may do with them."
      actions={
        <a class="button" href={link('history', '', { target: POLICY_TARGET })}>
          History of the policy
        </a>
      }
    >
      <Await value={loaded}>
        {(current) => (
          <>
            <Actions {...current} />
            <Fields {...current} />
            <CustomActions {...current} />
          </>
        )}
      </Await>
    </Page>
  );
}
