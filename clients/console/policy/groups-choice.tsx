import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { USERS } from '../../../shared/model/groups.ts';
import { inWords } from '../../../shared/model/text.ts';
import { useNames } from '../state/names.ts';
import { Choice, NamesField } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';

type Mode = 'unset' | 'groups' | 'nobody';

interface Props {
  label: string;
  name: string;
  hint: string;
  /** A list either shuts others out, or lets its groups in. */
  kind: 'only' | 'always';
  own: string[] | undefined;
  /** Absent in the rules for every collection, which inherit nothing. */
  inherited?: { groups: string[] | undefined };
}

const modeOf = (groups: string[] | undefined): Mode => (groups ? (groups.length ? 'groups' : 'nobody') : 'unset');

function unsetInWords({ kind, inherited }: Props): string {
  if (!inherited) return kind === 'only' ? 'No restriction' : 'No exception';
  const { groups } = inherited;
  const none = kind === 'always' ? 'no exception' : groups ? 'nobody' : 'no restriction';
  return `Inherit: ${groups?.length ? `${kind} ${inWords(groups)}` : none}`;
}

/** One list of groups in a rule. Leaving it out and leaving it empty mean different things, so each is a choice. */
export function GroupsChoice(props: Props): VNode {
  const { label, name, hint, kind, own, inherited } = props;
  const groups = useNames('groups');
  const initial = kind === 'always' && !inherited && !own?.length ? 'unset' : modeOf(own);
  const [mode, setMode] = useState<string>(initial);
  const options: Record<string, string> = {
    unset: unsetInWords(props),
    groups: kind === 'only' ? 'Only these groups' : 'Always these groups',
    ...(kind === 'only' ? { nobody: 'Nobody' } : inherited && { nobody: 'No exception, whatever is inherited' }),
  };
  const lift =
    kind === 'only' && inherited?.groups ? ` To lift the inherited rule, name ${USERS}, which holds everyone.` : '';
  return (
    <>
      <Choice
        label={label}
        name={`${name}Mode`}
        initial={initial}
        options={options}
        hint={hint + lift}
        onChange={setMode}
      />
      {mode === 'groups' && (
        <NamesField
          label={`${label}: groups`}
          name={name}
          initial={own ?? inherited?.groups}
          suggestions={groups}
          hint="Members of their subgroups count too."
        />
      )}
    </>
  );
}

export function groupsIn(values: Values, name: string): string[] | undefined {
  const mode = values.optional(`${name}Mode`) as Mode | undefined;
  if (mode !== 'groups') return mode === 'nobody' ? [] : undefined;
  const groups = values.names(name);
  if (!groups.length) throw new Error('Name at least one group, or make another choice.');
  return groups;
}
