import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Collections, EVERY_COLLECTION, type FieldRule } from '../../../shared/model/policy.ts';
import { Field } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { CollectionChoice } from './collection-dialogs.tsx';
import { ownRule, withRule } from './edits.ts';
import { GroupsChoice, groupsIn } from './groups-choice.tsx';
import { type Current, SavePolicy } from './save-dialog.tsx';
import { collectionInWords } from './wording.ts';

export interface FieldPlace {
  collection: string;
  field: string;
}

function RuleFields({ all, collection, field, own }: FieldPlace & { all: Collections; own: FieldRule }): VNode {
  const general = collection === EVERY_COLLECTION ? undefined : ownRule(all, EVERY_COLLECTION, 'fields', field);
  return (
    <>
      <GroupsChoice
        label="Who sees it"
        name="browse"
        kind="only"
        own={own.browse}
        inherited={general && { groups: general.browse }}
        hint="Everyone else gets N/P in its place."
      />
      <GroupsChoice
        label="Who changes it"
        name="update"
        kind="only"
        own={own.update}
        inherited={general && { groups: general.update }}
        hint="They must also see it, and be allowed to update the record."
      />
    </>
  );
}

const changed = (all: Collections, { collection, field }: FieldPlace, values: Values): Collections =>
  withRule(all, collection, 'fields', field, {
    browse: groupsIn(values, 'browse'),
    update: groupsIn(values, 'update'),
  });

export function NewFieldRule(current: Current): VNode {
  const all = current.policy.collections;
  const [collection, setCollection] = useState(EVERY_COLLECTION);
  const [field, setField] = useState('');
  function change(values: Values): Collections {
    if (Object.keys(ownRule(all, collection, 'fields', field)).length)
      throw new Error(`There is already a rule for ${field} in ${collectionInWords(collection)}. Edit that one.`);
    if (!groupsIn(values, 'browse') && !groupsIn(values, 'update'))
      throw new Error('Restrict who sees it, who changes it, or both.');
    return changed(all, { collection, field }, values);
  }
  return (
    <SavePolicy {...current} title="Add a field rule" change={change}>
      <div class="two">
        <Field
          label="Field"
          name="field"
          required
          onText={(text) => setField(text.trim())}
          hint="The name of a top-level attribute."
        />
        <CollectionChoice policy={current.policy} onChange={setCollection} />
      </div>
      <RuleFields all={all} collection={collection} field={field} own={{}} />
    </SavePolicy>
  );
}

export function EditFieldRule({ place, ...current }: Current & { place: FieldPlace }): VNode {
  const all = current.policy.collections;
  return (
    <SavePolicy
      {...current}
      title={`The field ${place.field} in ${collectionInWords(place.collection)}`}
      change={(values) => changed(all, place, values)}
    >
      <RuleFields all={all} {...place} own={ownRule(all, place.collection, 'fields', place.field)} />
    </SavePolicy>
  );
}

export function RemoveFieldRule({ place: { collection, field }, ...current }: Current & { place: FieldPlace }): VNode {
  return (
    <SavePolicy
      {...current}
      title={`Remove the rule for ${field} in ${collectionInWords(collection)}?`}
      removal
      change={() => withRule(current.policy.collections, collection, 'fields', field, {})}
    >
      <p>The field keeps its values.</p>
    </SavePolicy>
  );
}
