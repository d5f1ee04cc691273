import type { ComponentChildren, VNode } from 'preact';
import { readersCountAt } from '../../../shared/model/decisions.ts';
import type { Link } from '../../../shared/model/explain.ts';
import { sameName } from '../../../shared/model/names.ts';
import { collectionOf } from '../../../shared/model/paths.ts';
import { inWords } from '../../../shared/model/text.ts';
import type { Reason } from '../../sdk/index.ts';
import { Icon, type IconName } from '../ui/icon.tsx';
import { Badge, Chips, Label } from '../ui/layout.tsx';
import { actionInWords } from '../ui/words.ts';

const STEPS: Record<Link['how'], string> = {
  self: 'has the user',
  direct: 'is in',
  supergroup: 'which is a member of',
  subgroup: 'which has the subgroup',
};

interface StepProps {
  /** The words on the line that leads here. */
  via?: string;
  broken?: boolean;
  icon: IconName;
  kind?: 'end' | 'owner';
  children: ComponentChildren;
}

function Step({ via, broken, icon, kind, children }: StepProps): VNode {
  return (
    <li>
      {via && <span class={broken ? 'via broken' : 'via'}>{via}</span>}
      <div class={`stop ${kind ?? ''}`}>
        <Icon name={icon} />
        {children}
      </div>
    </li>
  );
}

function tellBreak({ level }: Reason): string {
  if (level === 'none') return 'is kept out, as everyone is, whoever the owners are';
  return level === 'private' ? 'is not the owning user' : `reaches none of these at level ${level}`;
}

type Ruling = NonNullable<Reason['policy']>;

function RuleBadge({ policy: { action, collection, rule, groups } }: { policy: Ruling }): VNode {
  return (
    <Badge tone="accent">
      policy: {actionInWords(action)} in {collection}, {groups.length ? `${rule} ${inWords(groups)}` : 'nobody'}
    </Badge>
  );
}

interface EndProps {
  reason: Reason;
  labels: Map<string, string>;
}

function PolicyEnd({ reason: { chain, object }, policy, labels }: EndProps & { policy: Ruling }): VNode {
  const action = actionInWords(policy.action);
  const nobody = !policy.groups.length;
  const via = `which the policy ${policy.rule === 'always' ? 'always allows' : 'requires for'} “${action}” on`;
  return (
    <>
      {!chain && !nobody && (
        <Step via={policy.groups.length > 1 ? 'is in none of these' : 'is not in'} broken icon="graph">
          <Chips names={policy.groups} labels={labels} />
        </Step>
      )}
      <Step via={nobody ? 'is kept out by the policy, as everyone is' : via} broken={nobody} icon="folder" kind="end">
        {object}
        <RuleBadge policy={policy} />
      </Step>
    </>
  );
}

function tellLastLink({ code }: Reason, owners: number, readers: number): string {
  if (code === 'global') return 'is admitted, as everyone is, to';
  if (code === 'reader') return 'which is a reader of';
  if (code !== 'blocked') return 'which owns';
  return readers ? 'which own or read' : owners > 1 ? 'which own' : 'which owns';
}

function LevelEnd({ reason, labels }: EndProps): VNode {
  const { code, owners = [], object, rule, level, levelFrom, policy } = reason;
  const tried = level === 'private' ? owners.slice(0, 1) : owners;
  const readers = level && readersCountAt(level) ? (reason.readers ?? []) : [];
  return (
    <>
      {code === 'blocked' && (
        <Step via={tellBreak(reason)} broken icon="graph">
          <Chips
            names={[...new Set([...tried, ...readers])]}
            labels={labels}
            badgeOf={(name) => !tried.includes(name) && <span class="muted"> (reader)</span>}
          />
        </Step>
      )}
      <Step via={tellLastLink(reason, tried.length, readers.length)} icon="folder" kind="end">
        {object}
        <Badge tone="accent">
          {rule}: {level}
          {levelFrom !== object && `, set on ${levelFrom}`}
        </Badge>
        {policy && <RuleBadge policy={policy} />}
      </Step>
    </>
  );
}

interface Props {
  person: string;
  action: string;
  path: string;
  reason: Reason;
}

/** The way from the person to the record, or where it breaks. Reasons that involve no owner and no rule have none. */
export function Chain({ person, action, path, reason }: Props): VNode | null {
  const { code, chain = [], object, policy } = reason;
  if (!object && code !== 'undeclared') return null;
  const labels = new Map(Object.entries(reason.labels ?? {}));
  const [, ownLabel] = [...labels].find(([name]) => sameName(name, person)) ?? [];
  return (
    <ol class="chain" aria-label="Chain of groups">
      <Step icon="person" kind="end">
        {person}
        <Label text={ownLabel} />
      </Step>
      {chain.map(({ name, how }, index) => (
        <Step
          key={name}
          via={STEPS[how]}
          icon={how === 'self' ? 'person' : 'graph'}
          kind={index === chain.length - 1 ? 'owner' : undefined}
        >
          {name}
          <Label text={labels.get(name)} />
        </Step>
      ))}
      {code === 'undeclared' ? (
        <Step
          via={`is kept out, as everyone is: “${action}” is not offered in ${collectionOf(path)}`}
          broken
          icon="folder"
          kind="end"
        >
          {path}
        </Step>
      ) : policy && (code === 'only' || code === 'always') ? (
        <PolicyEnd reason={reason} policy={policy} labels={labels} />
      ) : (
        <LevelEnd reason={reason} labels={labels} />
      )}
    </ol>
  );
}
