import type { ComponentChildren, VNode } from 'preact';
import type { Link } from '../../../shared/model/explain.ts';
import { sameName } from '../../../shared/model/names.ts';
import type { Reason } from '../../sdk/index.ts';
import { Icon, type IconName } from '../ui/icon.tsx';
import { Badge, Chips, Label } from '../ui/layout.tsx';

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

/** The way from the person to the record, or where it breaks. Reasons that involve no owners have none. */
export function Chain({ person, reason }: { person: string; reason: Reason }): VNode | null {
  const { code, chain = [], owners = [], object, rule, level, levelFrom } = reason;
  if (!object) return null;
  const labels = new Map(Object.entries(reason.labels ?? {}));
  const [, ownLabel] = [...labels].find(([name]) => sameName(name, person)) ?? [];
  const tried = level === 'private' ? owners.slice(0, 1) : owners;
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
      {code === 'blocked' && (
        <Step via={tellBreak(reason)} broken icon="graph">
          <Chips names={tried} labels={labels} />
        </Step>
      )}
      <Step
        via={
          code === 'global'
            ? 'is admitted, as everyone is, to'
            : code === 'blocked' && tried.length > 1
              ? 'which own'
              : 'which owns'
        }
        icon="folder"
        kind="end"
      >
        {object}
        <Badge tone="accent">
          {rule}: {level}
          {levelFrom !== object && `, set on ${levelFrom}`}
        </Badge>
      </Step>
    </ol>
  );
}
