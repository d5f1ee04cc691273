import type { VNode } from 'preact';
import { Skips } from '../recovery/jobs.tsx';
import { address } from '../state/address.ts';
import { dataOf, useLoad, usePolling } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { Failure, Notice } from '../ui/states.tsx';
import { counted, figure } from '../ui/words.ts';
import { unlessHidden } from './parts.tsx';

const POLL_MS = 500;

/** How the job fared that carries a share to what lies under a record. */
export function ShareReport(): VNode | null {
  const { segment, link } = useActing();
  const { job: id = '' } = address.use().query;
  // The address may have come from someone else, whose job this role cannot see.
  const loaded = useLoad(id, async () => (id ? segment.jobs.get(id).catch(unlessHidden) : undefined));
  const job = dataOf(loaded);
  usePolling(job, job?.status === 'running' ? POLL_MS : undefined);
  if (loaded.status === 'failed') return <Failure error={loaded.error} retry={loaded.retry} />;
  if (!job) return null;
  if (job.status === 'running') return <Notice tone="plain">The change is being applied to what is under it…</Notice>;
  if (job.status === 'failed')
    return (
      <Notice tone="bad">
        The change has not reached everything under this record. Resume it under <a href={link('jobs')}>Jobs</a>.
      </Notice>
    );
  return (
    <Notice tone={job.skipped ? 'warn' : 'good'}>
      <p>
        Sharing changed {counted(job.changed, 'record')}
        {job.skipped > 0 && `, and skipped ${figure(job.skipped)}`}.
      </p>
      {job.skips.length > 0 && <Skips job={job} />}
    </Notice>
  );
}
