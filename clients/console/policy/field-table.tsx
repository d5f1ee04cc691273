import type { VNode } from 'preact';
import type { FieldRule, Policy } from '../../../shared/model/policy.ts';
import { Opener } from '../ui/dialog.tsx';
import { Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { ownRule } from './edits.ts';
import { EditFieldRule, type FieldPlace, RemoveFieldRule } from './field-dialogs.tsx';
import { RuleLine } from './rule-line.tsx';
import type { Current } from './save-dialog.tsx';
import { collectionInWords, collectionsOf, collectionTitle, onlyInWords } from './wording.ts';

const UNRESTRICTED: Record<keyof FieldRule, string> = {
  browse: 'Whoever may browse the record',
  update: 'Whoever sees it and may update the record',
};

function Holds({ policy, collection, field, part }: FieldPlace & { policy: Policy; part: keyof FieldRule }): VNode {
  const groups = policy.rulesOf(collection).fields.get(field)?.[part];
  if (!groups) return <RuleLine>{UNRESTRICTED[part]}</RuleLine>;
  const own = ownRule(policy.collections, collection, 'fields', field);
  return (
    <RuleLine tone={groups.length ? 'warn' : 'bad'} inherited={!own[part]}>
      {onlyInWords(groups)}
    </RuleLine>
  );
}

function FieldActions({ place, ...current }: Current & { place: FieldPlace }): VNode {
  const { collection, field } = place;
  const of = `the field ${field} in ${collectionInWords(collection)}`;
  return (
    <>
      <Opener class="quiet small" of={of} dialog={<EditFieldRule {...current} place={place} />}>
        Edit
      </Opener>
      {Object.keys(ownRule(current.policy.collections, collection, 'fields', field)).length > 0 && (
        <Opener class="quiet small danger" of={of} dialog={<RemoveFieldRule {...current} place={place} />}>
          Remove
        </Opener>
      )}
    </>
  );
}

export function FieldTable(current: Current): VNode {
  const { policy } = current;
  const rows = collectionsOf(policy).flatMap((collection) =>
    [...policy.rulesOf(collection).fields.keys()].map((field): FieldPlace => ({ collection, field })),
  );
  if (!rows.length)
    return <Empty title="No field rules">Whoever may browse a record sees all of its attributes.</Empty>;
  return (
    <Table
      label="Rules for fields"
      rows={rows}
      keyOf={({ collection, field }) => `${collection}/${field}`}
      columns={{
        Field: ({ field }) => <strong>{field}</strong>,
        Collection: ({ collection }) => collectionTitle(collection),
        'Who sees it': (place) => <Holds policy={policy} {...place} part="browse" />,
        'Who changes it': (place) => <Holds policy={policy} {...place} part="update" />,
      }}
      actions={(place) => <FieldActions {...current} place={place} />}
    />
  );
}
