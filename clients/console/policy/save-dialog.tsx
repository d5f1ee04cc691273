import type { ComponentChildren, VNode } from 'preact';
import type { Collections, Policy } from '../../../shared/model/policy.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import type { Values } from '../ui/form.tsx';
import { Notice } from '../ui/states.tsx';

/** The policy as the page has loaded it. */
export interface Current {
  policy: Policy;
  version: number;
}

interface Props extends Current {
  title: string;
  /** A removal has nothing to fill in. */
  removal?: boolean;
  change(values: Values): Collections;
  children: ComponentChildren;
}

export function SavePolicy({ policy, version, title, removal, change, children }: Props): VNode {
  const { segment } = useActing();
  return (
    <ChangeDialog
      title={title}
      confirm={removal ? 'Remove' : 'Save'}
      done="The policy was saved."
      danger={removal}
      preview={removal ? 'at once' : 'on request'}
      send={(values, { dryRun }) => segment.policy.put({ collections: change(values) }, { dryRun, ifMatch: version })}
    >
      {children}
      {policy.empty && (
        <Notice tone="warn">
          This starts the segment’s policy. From then on, a back end that asks about records of its own must name their
          collection, and needs an SDK that knows policies.
        </Notice>
      )}
    </ChangeDialog>
  );
}
