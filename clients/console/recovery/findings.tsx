import type { VNode } from 'preact';
import { POLICY_TARGET } from '../../../shared/operations/targets.ts';
import type { Finding } from '../../sdk/index.ts';
import { usePages } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { Card, Page } from '../ui/layout.tsx';
import { AwaitList, Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { TargetLink } from './target.tsx';

const TITLES: Record<Finding['code'], string> = {
  segment_browse_global: 'Everyone sees every top-level record',
  segment_browse_none: 'Nobody sees any record',
  everyone_is_administrator: 'Everyone is an administrator',
  deep_reaches_administrators: 'Ordinary users reach Administrators',
  nobody_can_browse: 'A record that nobody can see',
  nobody_can_update: 'A record that nobody can update',
  rule_admits_nobody: 'A rule admits nobody',
  role_joins_teams: 'A role lets teams see each other',
  owners_inactive: 'A record without an active owner',
};

export function FindingsView(): VNode {
  const { segment } = useActing();
  const findings = usePages('findings', () => segment.findings());
  const empty = (
    <Empty title="No findings">No risky setting was found, and no record is out of everyone’s reach.</Empty>
  );
  return (
    <Page title="Findings" lead="Settings that open too much, and records that nobody can get at.">
      <Card>
        <AwaitList value={findings} empty={empty}>
          {(rows) => (
            <Table
              label="Findings"
              rows={rows}
              columns={{
                Finding: ({ code, detail }) => (
                  <>
                    <strong>{TITLES[code]}</strong>
                    <span class="below">{detail}</span>
                  </>
                ),
                Where: ({ code, target }) => (
                  <>
                    <TargetLink target={target} />
                    {code === 'role_joins_teams' && (
                      <span class="below">
                        named in <TargetLink target={POLICY_TARGET} />
                      </span>
                    )}
                  </>
                ),
              }}
            />
          )}
        </AwaitList>
      </Card>
    </Page>
  );
}
