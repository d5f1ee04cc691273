import type { VNode } from 'preact';
import { isPlainObject } from '../../../shared/model/json.ts';
import { idOf } from '../../../shared/model/paths.ts';
import { isRealmgateError, type Reference, type StoredObject } from '../../sdk/index.ts';
import { useActing } from '../state/role.ts';
import { Badge, Facts, Time } from '../ui/layout.tsx';
import { Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { actionInWords } from '../ui/words.ts';

export function nameOf({ attributes, path }: StoredObject): string {
  const name = isPlainObject(attributes) ? attributes.name : undefined;
  return typeof name === 'string' && name.trim() ? name : idOf(path);
}

/** For `catch`, where a record that is missing or hidden is an answer and no failure. */
export function unlessHidden(error: unknown): undefined {
  if (!isRealmgateError(error, 'not_found')) throw error;
}

const HINTS = {
  'N/P': 'No permission: it refers to a record that you may not see.',
  'N/A': 'Not available: the record that it referred to was deleted.',
};

export function ReferenceView({ to }: { to: Reference }): VNode {
  const { link } = useActing();
  if (typeof to !== 'string') return <a href={link('records', to.path)}>{to.name?.trim() || to.path}</a>;
  return (
    <span>
      <Badge tone={to === 'N/P' ? 'warn' : 'plain'}>{to}</Badge> <span class="hint">{HINTS[to]}</span>
    </span>
  );
}

function Value({ value }: { value: unknown }): VNode {
  if (typeof value === 'string') return <span class="text">{value}</span>;
  return <code class="text">{JSON.stringify(value, null, 2)}</code>;
}

export function HiddenValue(): VNode {
  return (
    <span>
      <Badge tone="warn">N/P</Badge> <span class="hint">No permission: the policy hides this field from you.</span>
    </span>
  );
}

export function Attributes({ of: { attributes, hiddenFields = [] } }: { of: StoredObject }): VNode {
  if (!isPlainObject(attributes)) return <Value value={attributes} />;
  const facts = [
    ...Object.entries(attributes).map(([name, value]): [string, VNode] => [name, <Value key={name} value={value} />]),
    ...hiddenFields.map((name): [string, VNode] => [name, <HiddenValue key={name} />]),
  ];
  return facts.length ? <Facts>{facts}</Facts> : <Empty title="No attributes" />;
}

/** What the role may do with a record that it sees, custom actions included. */
export function allowedOn({ can }: StoredObject): string[] {
  return ['browse', ...Object.keys(can).filter((action) => can[action])].map(actionInWords);
}

export function RecordTable({ label, records }: { label: string; records: StoredObject[] }): VNode {
  const { link } = useActing();
  return (
    <Table
      label={label}
      rows={records}
      keyOf={(record) => record.path}
      columns={{
        Record: (record) => (
          <>
            <a href={link('records', record.path)}>{nameOf(record)}</a>
            <span class="below">{record.path}</span>
          </>
        ),
        'Owning user': (record) => record.security.owningUser,
        'You may': (record) => allowedOn(record).join(', '),
        Changed: (record) => <Time at={record.updatedAt} />,
      }}
    />
  );
}
