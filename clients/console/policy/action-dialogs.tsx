import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type BuiltInAction, isBuiltInAction } from '../../../shared/model/actions.ts';
import { collectionNameFault } from '../../../shared/model/paths.ts';
import { type ActionRule, type Collections, EVERY_COLLECTION } from '../../../shared/model/policy.ts';
import { Choice, Field } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { Notice } from '../ui/states.tsx';
import { actionInWords } from '../ui/words.ts';
import { CollectionChoice } from './collection-dialogs.tsx';
import { ownRule, withoutAction, withRule } from './edits.ts';
import { GroupsChoice, groupsIn } from './groups-choice.tsx';
import { type Current, SavePolicy } from './save-dialog.tsx';
import { collectionInWords, NEEDS } from './wording.ts';

const NEEDS_LABEL = 'What it needs';

const ruleIn = (values: Values): ActionRule => ({
  needs: values.optional('needs') as BuiltInAction | undefined,
  only: groupsIn(values, 'only'),
  always: groupsIn(values, 'always'),
});

function RuleFields({ own, general }: { own: ActionRule; general?: ActionRule }): VNode {
  return (
    <>
      <GroupsChoice
        label="Restriction"
        name="only"
        kind="only"
        own={own.only}
        inherited={general && { groups: general.only }}
        hint="It shuts everyone else out. For those whom it names, owners and levels still decide."
      />
      <GroupsChoice
        label="Exception"
        name="always"
        kind="always"
        own={own.always}
        inherited={general && { groups: general.always }}
        hint="It lets its groups in, whatever the restriction, the owners and the levels say."
      />
    </>
  );
}

function Caution({ action, general }: { action: string; general: boolean }): VNode | null {
  if (action === 'delete')
    return (
      <Notice tone="warn">
        Deleting a parent removes everything under it, whatever the rules for those records say. Restrict the parent’s
        collection too.
      </Notice>
    );
  if (action === 'changeSecurity')
    return (
      <p class="hint">
        Administrators may always change security. A restriction also decides who may share, and who may choose owners
        or trackers for a new record.
      </p>
    );
  return general ? (
    <p class="hint">This reaches homes and contacts too, unless they have a rule of their own.</p>
  ) : null;
}

export function EditRule({ collection, action, ...current }: Current & { collection: string; action: string }): VNode {
  const { collections } = current.policy;
  const own = ownRule(collections, collection, 'actions', action);
  const general =
    collection === EVERY_COLLECTION ? undefined : ownRule(collections, EVERY_COLLECTION, 'actions', action);
  const [needs, setNeeds] = useState<string>(own.needs ?? '');
  const custom = !isBuiltInAction(action);
  const unset = general?.needs
    ? `Inherit: ${NEEDS[general.needs].toLowerCase()}`
    : general
      ? 'Not offered here'
      : 'Offered only where a collection says so';
  return (
    <SavePolicy
      {...current}
      title={`Who may ${actionInWords(action)} in ${collectionInWords(collection)}`}
      change={(values) => withRule(collections, collection, 'actions', action, ruleIn(values))}
    >
      {custom && (
        <Choice<string>
          label={NEEDS_LABEL}
          name="needs"
          initial={own.needs ?? ''}
          options={{ '': unset, ...NEEDS }}
          onChange={setNeeds}
        />
      )}
      {(!custom || needs || !general || general.needs) && <RuleFields own={own} general={general} />}
      <Caution action={action} general={!general} />
    </SavePolicy>
  );
}

export function NewAction(current: Current): VNode {
  const { policy } = current;
  function change(values: Values): Collections {
    const name = values.text('name');
    const fault = collectionNameFault(name);
    if (fault) throw new Error(`The name of an action ${fault.message}.`);
    if (policy.knows(name)) throw new Error(`There is already an action named ${name}. Edit it in the grid.`);
    return withRule(policy.collections, values.text('collection'), 'actions', name, ruleIn(values));
  }
  return (
    <SavePolicy {...current} title="Add a custom action" change={change}>
      <div class="two">
        <Field label="Name" name="name" required hint="What your application asks about, such as approve." />
        <CollectionChoice policy={policy} />
      </div>
      <Choice label={NEEDS_LABEL} name="needs" initial="update" options={NEEDS} />
      <RuleFields own={{}} />
    </SavePolicy>
  );
}

export function RemoveAction({ action, ...current }: Current & { action: string }): VNode {
  return (
    <SavePolicy
      {...current}
      title={`Remove the action ${action}?`}
      removal
      change={() => withoutAction(current.policy.collections, action)}
    >
      <p>It goes from all collections. An application that still asks about it gets an error.</p>
    </SavePolicy>
  );
}
