import type { VNode } from 'preact';
import { collectionNameFault } from '../../../shared/model/paths.ts';
import { type Collections, EVERY_COLLECTION, type Policy } from '../../../shared/model/policy.ts';
import { useSuggestions } from '../state/names.ts';
import { useActing } from '../state/role.ts';
import { Choice, Field } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { withoutCollection } from './edits.ts';
import { type Current, SavePolicy } from './save-dialog.tsx';
import { collectionsOf, collectionTitle } from './wording.ts';

export function CollectionChoice({ policy, onChange }: { policy: Policy; onChange?(name: string): void }): VNode {
  const options = Object.fromEntries(collectionsOf(policy).map((name) => [name, collectionTitle(name)]));
  return (
    <Choice<string>
      label="Collection"
      name="collection"
      initial={EVERY_COLLECTION}
      options={options}
      onChange={onChange}
    />
  );
}

export function NewCollection(current: Current): VNode {
  const { segment } = useActing();
  const { policy } = current;
  const named = (name: string): boolean => Object.hasOwn(policy.collections, name);
  const existing = useSuggestions('collections', () => segment.collections({ hidden: true }));
  function change(values: Values): Collections {
    const name = values.text('name');
    const fault = collectionNameFault(name);
    if (fault) throw new Error(`The name of a collection ${fault.message}.`);
    const twin = named(name) ? name : policy.misspeltKey(name);
    if (twin) throw new Error(`The policy has ${twin} already.`);
    return { ...policy.collections, [name]: {} };
  }
  return (
    <SavePolicy {...current} title="Add a collection" change={change}>
      <Field
        label="Name"
        name="name"
        required
        suggestions={existing.filter(({ name }) => !named(name))}
        hint="Its own name, at any depth: notes covers accounts/acme/notes too."
      />
      <p>It gets a row, and inherits everything from “Every collection” until you edit that row.</p>
    </SavePolicy>
  );
}

export function RemoveCollection({ collection, ...current }: Current & { collection: string }): VNode {
  return (
    <SavePolicy
      {...current}
      title={`Remove the rules for ${collection}?`}
      removal
      change={() => withoutCollection(current.policy.collections, collection)}
    >
      <p>Its rules for actions and fields go, and those of “Every collection” hold instead. Its records stay.</p>
    </SavePolicy>
  );
}
