import type { VNode } from 'preact';
import type { Job } from '../../sdk/index.ts';
import { PathField } from '../records/path-input.tsx';
import { dataOf, useLoad, usePages, usePolling } from '../state/loading.ts';
import { useNames } from '../state/names.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Field } from '../ui/fields.tsx';
import { Badge, Card, Page, Time, type Tone } from '../ui/layout.tsx';
import { Await, AwaitList, Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { figure } from '../ui/words.ts';
import { TargetLink } from './target.tsx';

const POLL_MS = 1000;

const KINDS: Record<Job['kind'], string> = {
  security: 'Security of a subtree',
  cleanup: 'Clean-up after a deletion',
  restore: 'Restore',
  reset: 'Reset to defaults',
  transfer: 'Transfer of ownership',
  erasePerson: 'Erasure of a person',
  eraseSegment: 'Erasure of the segment',
};
const TONES: Record<Job['status'], Tone> = { running: 'accent', done: 'good', failed: 'bad' };

function Reset(): VNode {
  const { segment } = useActing();
  return (
    <ChangeDialog
      title="Reset to defaults"
      confirm="Reset"
      done="The reset has started."
      danger
      preview="on request"
      send={(values, { dryRun }) => segment.jobs.start({ kind: 'reset', path: values.optional('path') }, { dryRun })}
    >
      <p>A record and all under it get the owners and levels that they would get if their creators made them today.</p>
      <PathField label="Record" name="path" hint="Leave it empty to reset the whole segment." />
    </ChangeDialog>
  );
}

function Transfer(): VNode {
  const { segment } = useActing();
  const users = useNames('users');
  return (
    <ChangeDialog
      title="Transfer ownership"
      confirm="Transfer"
      done="The transfer has started."
      preview="on request"
      send={(values, { dryRun }) =>
        segment.jobs.start({ kind: 'transfer', from: values.text('from'), to: values.text('to') }, { dryRun })
      }
    >
      <p>Wherever one user owns a record, in person or through their personal group, the other takes that place.</p>
      <div class="two">
        <Field label="From" name="from" required suggestions={users} hint="It may be a deleted user." />
        <Field label="To" name="to" required suggestions={users} />
      </div>
    </ChangeDialog>
  );
}

function Resume({ job }: { job: Job }): VNode {
  const { segment } = useActing();
  return (
    <ChangeDialog
      title="Resume this job?"
      confirm="Resume"
      done="The job goes on."
      send={() => segment.jobs.resume(job.id)}
    >
      <p>It goes on from its saved place. This is for a job that has failed, or whose counts have stopped moving.</p>
    </ChangeDialog>
  );
}

function Notes({ job }: { job: Job }): VNode {
  const { segment } = useActing();
  const whole = useLoad(job.id, () => segment.jobs.get(job.id));
  return (
    <details open>
      <summary>{figure(job.noted)} to look at</summary>
      <Await value={whole}>
        {({ notes = [] }) => (
          <ul class="differences">
            {notes.map(({ detail }, index) => (
              <li key={index}>{detail}</li>
            ))}
          </ul>
        )}
      </Await>
    </details>
  );
}

export function Skips({ job }: { job: Job }): VNode {
  return (
    <ul class="differences">
      {job.skips.map(({ target, reason }, index) => (
        <li key={index}>
          <TargetLink target={target} />: {reason}
        </li>
      ))}
    </ul>
  );
}

function Progress({ job }: { job: Job }): VNode {
  const erasure = job.kind === 'erasePerson';
  return (
    <>
      {figure(job.examined)} examined, {figure(job.changed)} changed, {figure(job.skipped)} skipped
      {job.error && <span class="below">{job.error}</span>}
      {job.noted > 0 && job.status !== 'running' && <Notes job={job} />}
      {job.skips.length > 0 && (
        <details open={erasure}>
          <summary>{erasure ? 'What is left to erase' : 'What was skipped'}</summary>
          <Skips job={job} />
        </details>
      )}
    </>
  );
}

export function JobsView(): VNode {
  const { segment, me } = useActing();
  const jobs = usePages('jobs', () => segment.jobs.list());
  const shown = dataOf(jobs)?.items;
  usePolling(shown, shown?.some((job) => job.status === 'running') ? POLL_MS : undefined);
  const actions = me.administrator && (
    <>
      <Opener dialog={<Transfer />}>Transfer ownership</Opener>
      <Opener dialog={<Reset />}>Reset to defaults</Opener>
    </>
  );
  return (
    <Page title="Jobs" lead="Changes to many records run in the background. You can leave this page." actions={actions}>
      <Card>
        <AwaitList
          value={jobs}
          empty={
            <Empty title="No jobs yet">Restores, resets, transfers and changes to a whole subtree appear here.</Empty>
          }
        >
          {(rows) => (
            <Table
              label="Jobs"
              rows={rows}
              keyOf={(job) => job.id}
              columns={{
                Job: (job) => (
                  <>
                    {KINDS[job.kind]}
                    {job.user && (
                      <>
                        : <strong>{job.user}</strong>
                      </>
                    )}
                    <span class="below">by {job.startedBy}</span>
                  </>
                ),
                Status: (job) => <Badge tone={TONES[job.status]}>{job.status}</Badge>,
                Progress: (job) => <Progress job={job} />,
                Started: (job) => <Time at={job.startedAt} />,
              }}
              actions={(job) =>
                job.status !== 'done' && (
                  <Opener class="quiet small" dialog={<Resume job={job} />}>
                    Resume
                  </Opener>
                )
              }
            />
          )}
        </AwaitList>
      </Card>
    </Page>
  );
}
