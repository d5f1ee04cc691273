import type { VNode } from 'preact';
import { readTarget } from '../../../shared/operations/targets.ts';
import type { Change, Listing } from '../../sdk/index.ts';
import { address, go, withQuery } from '../state/address.ts';
import { client } from '../state/client.ts';
import { usePages } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog, type SendOptions } from '../ui/change-dialog.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Field } from '../ui/fields.tsx';
import { Form } from '../ui/form.tsx';
import { Badge, Card, Page, Time } from '../ui/layout.tsx';
import { AwaitList, Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { Differences } from './differences.tsx';
import { TargetLink, targetInWords } from './target.tsx';

const KINDS: Record<Change['kind'], string> = {
  created: 'Created',
  changed: 'Changed',
  deleted: 'Deleted',
  password_set: 'Set the password of',
  totp_changed: 'Changed the authenticator of',
  signed_out: 'Signed out',
  recovered: 'Recovered',
};

/** A segment's history or root's. */
interface Log {
  list(filters: { target?: string; actor?: string }): Listing<Change>;
  undo(id: string, options: SendOptions): Promise<unknown>;
  preview?: 'at once';
  example: string;
}

/** The history keeps no attributes, passwords or keys, so some changes can never be taken back. */
function isUndoable({ kind, target, before, after }: Change): boolean {
  if (kind === 'changed') return `${before?.keys}` === `${after?.keys}`;
  const kept = ['users', 'groups', 'subjects'].includes(readTarget(target)?.kind ?? '');
  return kept && (kind === 'created' || kind === 'deleted');
}

function Undo({ change, log }: { change: Change; log: Log }): VNode {
  return (
    <ChangeDialog
      title="Undo this change?"
      confirm="Undo"
      done="The change was undone."
      preview={log.preview}
      send={(_, options) => log.undo(change.id, options)}
    >
      <div class="sample">
        <p>
          {KINDS[change.kind]} {targetInWords(change.target)}, by{' '}
          {change.application ? `the application ${change.application}` : change.actor} on <Time at={change.at} />
        </p>
        <Differences change={change} />
      </div>
      <p class="muted">The undo is a new change, and can be undone in its turn.</p>
    </ChangeDialog>
  );
}

function Changes({ log }: { log: Log }): VNode {
  const { target, actor } = address.use().query;
  const changes = usePages(JSON.stringify([target, actor]), () => log.list({ target, actor }));
  const filtered = !!(target || actor);
  const clear = filtered && (
    <a class="button quiet" href={withQuery({ target: undefined, actor: undefined })}>
      Clear
    </a>
  );
  return (
    <Card>
      <Form
        submit="Filter"
        inline
        besides={clear}
        onSubmit={(values) => go(withQuery({ target: values.text('target'), actor: values.text('actor') }))}
      >
        <Field label="What was changed" name="target" initial={target} placeholder={log.example} />
        <Field label="Changed by" name="actor" initial={actor} />
      </Form>
      <AwaitList value={changes} empty={<Empty title={filtered ? 'No change matches' : 'No changes yet'} />}>
        {(rows) => (
          <Table
            label="Changes"
            rows={rows}
            keyOf={(change) => change.id}
            columns={{
              Change: (change) => (
                <>
                  {KINDS[change.kind]} <TargetLink target={change.target} /> {change.undoes && <Badge>undo</Badge>}{' '}
                  {change.job && <Badge>job</Badge>}
                  <Differences change={change} />
                </>
              ),
              By: (change) => (
                <span class="name">
                  {change.application ?? change.actor} {change.application && <Badge tone="accent">application</Badge>}
                  {change.runAs && <span class="below">as {change.runAs}</span>}
                </span>
              ),
              When: (change) => <Time at={change.at} />,
            }}
            actions={(change) =>
              isUndoable(change) && (
                <Opener
                  class="quiet small"
                  of={`the change to ${targetInWords(change.target)}`}
                  dialog={<Undo change={change} log={log} />}
                >
                  Undo
                </Opener>
              )
            }
          />
        )}
      </AwaitList>
    </Card>
  );
}

export function HistoryView(): VNode {
  const { segment } = useActing();
  return (
    <Page title="History" lead="Every change to security, users, groups and the policy, newest first.">
      <Changes
        log={{ ...segment.changes, preview: 'at once', example: 'objects/<path>, users/<name>, groups/<name>, policy' }}
      />
    </Page>
  );
}

export function RootHistoryView(): VNode {
  return (
    <Page title="Root history" lead="Every change to subjects, logins, applications and segments, newest first.">
      <Changes log={{ ...client.changes, example: 'logins/<name>, applications/<name>' }} />
    </Page>
  );
}
