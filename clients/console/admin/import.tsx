import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ImportResult } from '../../import/run.ts';
import { type ImportPlan, type ImportTarget, writes } from '../../import/steps.ts';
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
import { type Corrections, type Reading, ReadingView } from './import-reading.tsx';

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

function Result({
  result: { created, updated, unchanged, disabled, skipped, errors },
}: {
  result: ImportResult;
}): VNode {
  const { link } = useActing();
  return (
    <>
      <Notice tone={errors.length ? 'warn' : 'good'}>
        {figure(created)} created, {figure(updated)} updated, {figure(unchanged)} unchanged
        {disabled > 0 && `, ${figure(disabled)} disabled`}
        {skipped > 0 && `, ${figure(skipped)} left out as inactive`}.{' '}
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

interface Source {
  file?: File;
  createGroups: boolean;
  external: boolean;
  corrections: Corrections;
}

export function ImportView(): VNode {
  const { segment } = useActing();
  const task = useTask();
  const [source, setSource] = useState<Source>({ createGroups: false, external: false, corrections: {} });
  const [reading, setReading] = useState<Reading>();
  const [{ progress, plan, result }, setStage] = useState<{
    progress?: Progress;
    plan?: ImportPlan;
    result?: ImportResult;
  }>({});

  function targetFor(label: string, { createGroups, external, corrections }: Source): ImportTarget {
    setStage({ progress: { label } });
    return {
      client,
      segment,
      createGroups,
      external,
      mapGroup: corrections.mapGroup,
      onProgress: (done, total) => setStage({ progress: { label, done, total } }),
    };
  }

  function preview(next: Source): void {
    const { file, external, corrections } = next;
    if (file !== source.file) setReading(undefined);
    setSource(next);
    setStage({});
    void task.run(async () => {
      if (!file) return;
      const target = targetFor('Checking', next);
      const { MOST_FILE_BYTES, readPeople, planImport } = await loadImporter();
      // One byte too many is enough for the parser to refuse the file.
      const bytes = new Uint8Array(await file.slice(0, MOST_FILE_BYTES + 1).arrayBuffer());
      const parsed = await readPeople(bytes, { ...corrections, external });
      const planned = await planImport(target, parsed);
      setReading({ columns: parsed.columns, sheets: parsed.sheets, remarks: [...planned.errors, ...planned.notes] });
      setStage({ plan: planned });
    });
  }

  async function carryOut(agreed: ImportPlan): Promise<void> {
    const target = targetFor('Importing', source);
    const { runImport } = await loadImporter();
    const outcome = await whileGuarded(() => runImport(target, agreed));
    const total = agreed.steps.filter(writes).length;
    setStage({
      result: outcome,
      progress: { label: 'Imported', done: outcome.created + outcome.updated + outcome.disabled, total },
    });
    // For someone who has gone on to another page meanwhile.
    if (outcome.errors.length)
      announceFailure('The import has ended. Some lines failed: import the file again to see which.');
    else announce('The import is done.');
    refresh();
  }

  const ready = plan && !plan.errors.length && plan.steps.some(writes);
  const start = ready && (
    <button type="button" class="primary" onClick={() => task.run(() => carryOut(plan))}>
      Start the import
    </button>
  );
  return (
    <Page
      title="Import"
      lead="Add people from a file. For those who exist, it adds groups, sets the primary group and disables the inactive. It can be run again."
    >
      <Card title="File">
        <div class="columns">
          <div class="stack">
            <Frame
              label="File of people"
              hint="CSV or .xlsx with a header row, or openCRX’s Subject, Principal and User lines."
            >
              {(control) => (
                <input
                  {...control}
                  type="file"
                  disabled={task.busy}
                  // Without this, choosing the same file after mending it would go unnoticed.
                  onClick={(event) => {
                    event.currentTarget.value = '';
                  }}
                  onChange={(event) => preview({ ...source, file: event.currentTarget.files?.[0], corrections: {} })}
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
            <label class="switch">
              <input
                type="checkbox"
                checked={source.external}
                disabled={task.busy}
                onChange={() => preview({ ...source, external: !source.external })}
              />
              They sign in elsewhere: no login and no mail
            </label>
          </div>
          <div class="field">
            <p class="hint">A made-up example</p>
            <code class="sample text">{EXAMPLE}</code>
          </div>
        </div>
      </Card>
      {reading && !result && (
        <ReadingView
          reading={reading}
          corrections={source.corrections}
          busy={task.busy}
          onCorrect={(corrections) => preview({ ...source, corrections })}
        />
      )}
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
