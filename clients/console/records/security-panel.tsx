import type { VNode } from 'preact';
import type { Reference, Security } from '../../sdk/index.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Choice, NamesField } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { pathOf } from './content.ts';
import { type Questions, SecurityFacts, SecurityFields, securityIn, securityPatch } from './security-fields.tsx';

const QUESTIONS: Questions = {
  browse: 'Who sees what is under it',
  update: 'Who may update it',
  delete: 'Who may delete it',
};

const EXTENTS = {
  one: 'This record only',
  changes: 'Also everything under it: only what I changed',
  all: 'Also everything under it: all these owners, readers and levels',
};

interface Secured {
  path: string;
  security: Security;
  version: number;
  /** Unknown for a record that is hidden. */
  trackers?: Reference[];
}

/** Undefined if they are as they were. The field shows several "N/P" as one, and keeping it keeps them all. */
function trackersIn(values: Values, before: string[]): string[] | undefined {
  const wanted = values.names('trackers');
  const kept = before.filter((path) => wanted.includes(path));
  const added = wanted.filter((path) => !before.includes(path));
  return added.length || kept.length < before.length ? [...kept, ...added] : undefined;
}

function ChangeSecurity({ path, security, version, trackers }: Secured): VNode {
  const { segment, link } = useActing();
  const tracked = trackers?.map(pathOf);
  return (
    <ChangeDialog
      title={`Security of ${path}`}
      confirm="Save"
      done="The security was changed."
      preview="on request"
      send={(values, options) => {
        const [wanted, extent] = [securityIn(values, security), values.text('extent')];
        const body = {
          ...(extent === 'all' ? wanted : securityPatch(security, wanted)),
          trackers: tracked && trackersIn(values, tracked),
        };
        if (body.trackers && extent !== 'one') {
          throw new Error(
            'Trackers are changed on this record only. Save that first, and then apply its owners to what is under it.',
          );
        }
        return segment.security.update(path, body, { ...options, recursive: extent !== 'one', ifMatch: version });
      }}
      next={(result) => ('status' in result ? link('jobs') : undefined)}
    >
      <SecurityFields security={security} questions={QUESTIONS} withReaders />
      <p class="hint">
        For what is under this record, a level refers to the owners of each of those records, not of this one.
      </p>
      {tracked && (
        <NamesField
          label="Trackers"
          name="trackers"
          initial={tracked}
          hint="Paths of records. Changing them sets the owning groups to theirs."
        />
      )}
      <Choice label="Apply to" name="extent" initial="one" options={EXTENTS} />
    </ChangeDialog>
  );
}

export function SecurityPanel({ changeable, ...secured }: Secured & { changeable: boolean }): VNode {
  const { me, link } = useActing();
  const { path, security } = secured;
  const change = changeable && (
    <Opener class="small" dialog={<ChangeSecurity {...secured} />}>
      Change security
    </Opener>
  );
  return (
    <Card title="Security" actions={change}>
      <SecurityFacts security={security} questions={QUESTIONS} withReaders />
      <p class="hint">
        Who sees this record itself is decided by its owners, its readers and its parent’s browse level. In the same
        way, the level for what is under it refers to the owners of those records. The segment’s policy can narrow or
        widen all of this.
        {!changeable &&
          ' To change its security, you must be allowed to update it, and its delete level must admit you.'}
      </p>
      <div class="actions links">
        <a href={link('why', '', { path })}>Who can, and why?</a>
        {me.administrator && <a href={link('history', '', { target: `objects/${path}` })}>History of this record</a>}
      </div>
    </Card>
  );
}
