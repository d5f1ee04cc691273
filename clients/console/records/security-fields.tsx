// Owners and levels in plain words, for a record and for the segment alike.
import type { VNode } from 'preact';
import { isUserName, principalOf, userOf } from '../../../shared/model/names.ts';
import { groupsPatchBetween, type SecurityPatch } from '../../../shared/model/security.ts';
import type { Level, Security } from '../../sdk/index.ts';
import { useNames } from '../state/names.ts';
import { Choice, Field, NamesField } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { Badge, Chips, Facts } from '../ui/layout.tsx';

const RULES = ['browse', 'update', 'delete'] as const;
export type Questions = Partial<Record<(typeof RULES)[number], string>>;

const LEVEL_WORDS: Record<Level, string> = {
  none: 'Nobody',
  private: 'Only the owning user',
  basic: 'Owners and their members',
  deep: 'Owners and related groups',
  global: 'Everyone in the segment',
};

const LEVEL_HINTS: Record<Level, string> = {
  none: 'Not even the owning user. Root still can.',
  private: 'The owning groups count for nothing.',
  basic:
    'The owning user, and whoever is in an owning group or in one of its subgroups. A setting of the segment can add its supergroups.',
  deep: 'As basic, and also those in groups above or beside an owning group, as far as a final group allows.',
  global: 'Whoever the owners are.',
};

const LEVEL_OPTIONS = Object.fromEntries(
  Object.entries(LEVEL_WORDS).map(([level, words]) => [level, `${words} (${level})`]),
) as Record<Level, string>;

const asked = (questions: Questions): (typeof RULES)[number][] => RULES.filter((rule) => questions[rule]);

interface Props {
  security: Security;
  questions: Questions;
  /** A record has readers, and the segment has none. */
  withReaders?: boolean;
}

export function SecurityFacts({ security, questions, withReaders }: Props): VNode {
  const readers: [string, VNode] = ['Readers', <Chips key="readers" names={security.readers ?? []} />];
  return (
    <Facts>
      {[
        ['Owning user', <Chips key="user" names={[security.owningUser]} />],
        ['Owning groups', <Chips key="groups" names={security.owningGroups} />],
        ...(withReaders ? [readers] : []),
        ...asked(questions).map((rule): [string, VNode] => [
          questions[rule] ?? rule,
          <span key={rule} title={LEVEL_HINTS[security[rule]]}>
            {LEVEL_WORDS[security[rule]]} <Badge tone="accent">{security[rule]}</Badge>
          </span>,
        ]),
      ]}
    </Facts>
  );
}

export function SecurityFields({ security, questions, withReaders }: Props): VNode {
  const [users, groups] = [useNames('users'), useNames('groups')];
  return (
    <>
      <Field
        label="Owning user"
        name="owningUser"
        required
        initial={principalOf(security.owningUser)}
        suggestions={users}
      />
      <NamesField label="Owning groups" name="owningGroups" initial={security.owningGroups} suggestions={groups} />
      {withReaders && (
        <NamesField
          label="Readers"
          name="readers"
          initial={security.readers}
          suggestions={groups}
          hint="Groups that may browse it without owning it. For one person, name their personal group, which ends in .Group."
        />
      )}
      {asked(questions).map((rule) => (
        <Choice
          key={rule}
          label={questions[rule] ?? rule}
          name={rule}
          initial={security[rule]}
          options={LEVEL_OPTIONS}
          hints={LEVEL_HINTS}
        />
      ))}
    </>
  );
}

export function securityIn(values: Values, before: Security): Security {
  const user = values.text('owningUser');
  const level = (rule: (typeof RULES)[number]): Level => (values.optional(rule) as Level | undefined) ?? before[rule];
  return {
    owningUser: isUserName(user) ? user : userOf(user),
    owningGroups: values.names('owningGroups'),
    readers: values.flag('readers') ? values.names('readers') : undefined,
    browse: level('browse'),
    update: level('update'),
    delete: level('delete'),
  };
}

/** Only what differs, so that the same patch can be laid over records with other owners. */
export function securityPatch(before: Security, after: Security): SecurityPatch {
  const readers = after.readers && groupsPatchBetween(before.readers ?? [], after.readers);
  return {
    // Another spelling may mean another person, if the owner signs in elsewhere. Only the server knows.
    ...(before.owningUser !== after.owningUser && { owningUser: after.owningUser }),
    ...groupsPatchBetween(before.owningGroups, after.owningGroups),
    ...(readers && { addReaders: readers.addGroups, removeReaders: readers.removeGroups }),
    ...Object.fromEntries(RULES.filter((rule) => before[rule] !== after[rule]).map((rule) => [rule, after[rule]])),
  };
}
