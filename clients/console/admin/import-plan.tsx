import type { VNode } from 'preact';
import { countInvitations, invitationWarning } from '../../import/invitations.ts';
import type { Remark, Remedy } from '../../import/lines.ts';
import type { ImportPlan, Step } from '../../import/steps.ts';
import { Badge, type Tone } from '../ui/layout.tsx';
import { Notice } from '../ui/states.tsx';
import { LongTable } from '../ui/table.tsx';
import { counted, figure } from '../ui/words.ts';

const TONES: Record<Step['action'], Tone> = {
  create: 'good',
  update: 'accent',
  keep: 'plain',
  disable: 'warn',
  skip: 'plain',
};

const REMEDIES: Record<Remedy['option'], string> = {
  encoding: 'Choose the encoding under Reading.',
  sheet: 'Choose the sheet under Reading.',
  external: 'Tick “They sign in elsewhere” to import such people.',
  map: 'Say under Reading what each column is.',
  'map-status': 'Say under Reading what it means.',
  'map-group': 'Say under Reading which group it becomes.',
};

export function Remarks({ label, remarks }: { label: string; remarks: Remark[] }): VNode | null {
  if (!remarks.length) return null;
  return (
    <LongTable
      label={label}
      rows={remarks}
      columns={{
        Line: ({ line }) => line || 'Whole file',
        [label]: ({ message, remedy }) => (remedy ? `${message} ${REMEDIES[remedy.option]}` : message),
      }}
    />
  );
}

/** It names each field that it shows, because a step also holds the password. */
function detailsOf(step: Step): string {
  if (step.kind !== 'user') return '';
  if (step.action === 'disable' || step.action === 'skip') return 'is marked inactive';
  const { primaryGroup, groups, login, email, password } = step.fields;
  return [
    login && `signs in as ${login}`,
    !step.isNew && step.attributes && `full name ${step.attributes.name}`,
    primaryGroup && `primary group ${primaryGroup}`,
    groups && `joins ${groups.join(', ')}`,
    password ? 'gets the password from the file' : email && `is invited at ${email}`,
  ]
    .filter(Boolean)
    .join('; ');
}

export function PlanView({ plan }: { plan: ImportPlan }): VNode {
  const { steps, errors, notes } = plan;
  const invitations = countInvitations(plan);
  const count = (action: Step['action']): string => figure(steps.filter((step) => step.action === action).length);
  if (errors.length) {
    return (
      <>
        <Notice tone="bad">
          The file has {counted(errors.length, 'error')}, so nothing can be imported. Correct the reading, or mend the
          file and choose it again.
        </Notice>
        <Remarks label="Errors" remarks={errors} />
        <Remarks label="Notes" remarks={notes} />
      </>
    );
  }
  return (
    <>
      <p role="status">
        {count('create')} to create, {count('update')} to update, {count('keep')} to leave as they are.
        {count('disable') !== '0' && ` ${count('disable')} to disable.`}
        {count('skip') !== '0' && ` ${count('skip')} to leave out as inactive.`}
      </p>
      {invitations > 0 && <Notice tone="warn">{invitationWarning(invitations)}</Notice>}
      <Remarks label="Notes" remarks={notes} />
      <LongTable
        label="Steps"
        rows={steps}
        columns={{
          Name: (step) => step.name,
          Step: (step) => (
            <Badge tone={TONES[step.action]}>
              {step.action} {step.kind}
            </Badge>
          ),
          Details: detailsOf,
          Line: (step) => step.line,
        }}
      />
    </>
  );
}
