import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ImportResult } from '../../import/run.ts';
import type { ImportPlan, ImportTarget } from '../../import/steps.ts';
import { client } from '../state/client.ts';
import { keepingTabOpen } from '../state/keep-open.ts';
import { refresh, useTask } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { Frame } from '../ui/fields.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { type Progress, ProgressBar } from '../ui/progress.tsx';
import { Empty, Failure, Notice } from '../ui/states.tsx';
import { announce, announceFailure } from '../ui/toast.tsx';
import { figure } from '../ui/words.ts';
import { PlanView, Remarks } from './import-plan.tsx';

const EXAMPLE = 'name,email,full name,primary group,groups\nsales-north,north@example.com,Sales North,Sales,Support';

/** A new release has other file names, which a page from before it does not know. */
function loadImporter(): Promise<typeof import('./import-engine.ts')> {
  return import('./import-engine.ts').catch((cause: unknown) => {
    throw new Error('A part of the console could not be loaded. Reload the page.', { cause });
  });
}

let running = false;

async function whileGuarded<T>(work: () => Promise<T>): Promise<T> {
  if (running) throw new Error('Another import is still running in this tab. Try again when it is done.');
  running = true;
  return keepingTabOpen(work).finally(() => {
    running = false;
  });
}

function Result({ result: { created, updated, unchanged, errors } }: { result: ImportResult }): VNode {
  const { link } = useActing();
  return (
    <>
      <Notice tone={errors.length ? 'warn' : 'good'}>
        {figure(created)} created, {figure(updated)} updated, {figure(unchanged)} unchanged.{' '}
        {errors.length ? (
          'Some lines failed. Import the same file again to take them up.'
        ) : (
          <a href={link('users')}>See the users</a>
        )}
      </Notice>
      <Remarks label="Failed lines" remarks={errors} />
    </>
  );
}

export function ImportView(): VNode {
  const { segment } = useActing();
  const task = useTask();
  const [source, setSource] = useState<{ file?: File; createGroups: boolean }>({ createGroups: false });
  const [{ progress, plan, result }, setStage] = useState<{
    progress?: Progress;
    plan?: ImportPlan;
    result?: ImportResult;
  }>({});

  function targetFor(label: string, createGroups: boolean): ImportTarget {
    setStage({ progress: { label } });
    return {
      client,
      segment,
      createGroups,
      onProgress: (done, total) => setStage({ progress: { label, done, total } }),
    };
  }

  function preview(next: typeof source): void {
    const { file, createGroups } = next;
    setSource(next);
    setStage({});
    void task.run(async () => {
      if (!file) return;
      const target = targetFor('Checking', createGroups);
      const { MOST_FILE_BYTES, parsePeople, planImport } = await loadImporter();
      // One byte too many is enough for the parser to refuse the file.
      const bytes = new Uint8Array(await file.slice(0, MOST_FILE_BYTES + 1).arrayBuffer());
      setStage({ plan: await planImport(target, parsePeople(bytes)) });
    });
  }

  async function carryOut(agreed: ImportPlan): Promise<void> {
    const target = targetFor('Importing', source.createGroups);
    const { runImport } = await loadImporter();
    const outcome = await whileGuarded(() => runImport(target, agreed));
    const total = agreed.steps.filter((step) => step.action !== 'keep').length;
    setStage({ result: outcome, progress: { label: 'Imported', done: outcome.created + outcome.updated, total } });
    // For someone who has gone on to another page meanwhile.
    if (outcome.errors.length)
      announceFailure('The import has ended. Some lines failed: import the file again to see which.');
    else announce('The import is done.');
    refresh();
  }

  const ready = plan && !plan.errors.length && plan.steps.some((step) => step.action !== 'keep');
  const start = ready && (
    <button type="button" class="primary" onClick={() => task.run(() => carryOut(plan))}>
      Start the import
    </button>
  );
  return (
    <Page
      title="Import"
      lead="Add people from a file. For those who exist, it adds groups and sets the primary group. It can be run again."
    >
      <Card title="File">
        <div class="columns">
          <div class="stack">
            <Frame label="File of people" hint="CSV with a header row, or openCRX’s Subject, Principal and User lines.">
              {(control) => (
                <input
                  {...control}
                  type="file"
                  disabled={task.busy}
                  // Without this, choosing the same file after mending it would go unnoticed.
                  onClick={(event) => {
                    event.currentTarget.value = '';
                  }}
                  onChange={(event) => preview({ ...source, file: event.currentTarget.files?.[0] })}
                />
              )}
            </Frame>
            <label class="switch">
              <input
                type="checkbox"
                checked={source.createGroups}
                disabled={task.busy}
                onChange={() => preview({ ...source, createGroups: !source.createGroups })}
              />
              Create the groups that are missing
            </label>
          </div>
          <div class="field">
            <p class="hint">A made-up example</p>
            <code class="sample text">{EXAMPLE}</code>
          </div>
        </div>
      </Card>
      <Card title={result ? 'Result' : 'Preview'} actions={start}>
        {!source.file && (
          <Empty title="No file is chosen">
            Nothing is written until you have seen the preview and started the import.
          </Empty>
        )}
        {progress && task.error === undefined && <ProgressBar {...progress} />}
        <Failure error={task.error} retry={() => preview(source)} />
        {plan && <PlanView plan={plan} />}
        {result && <Result result={result} />}
      </Card>
    </Page>
  );
}
