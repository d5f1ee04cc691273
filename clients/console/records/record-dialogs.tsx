import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isPlainObject } from '../../../shared/model/json.ts';
import { childOf, collectionNameFault, collectionOf, parentOf } from '../../../shared/model/paths.ts';
import { ownersOf } from '../../../shared/model/security.ts';
import { inWords } from '../../../shared/model/text.ts';
import type { Security, StoredObject } from '../../sdk/index.ts';
import { dataOf, useLoad } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog, type SendOptions } from '../ui/change-dialog.tsx';
import { Field, Frame, NamesField } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { Facts } from '../ui/layout.tsx';
import { Notice } from '../ui/states.tsx';
import { objectOf, parseJson, patchBetween, pathOf, rowOf } from './content.ts';
import { useMayCreateIn } from './may-create.ts';
import { HiddenValue, nameOf } from './parts.tsx';
import { PathField } from './path-input.tsx';
import { RowsEditor, useRows } from './rows-editor.tsx';

type Paths = Record<string, string | null>;

const ASSIGNEE_HINT = 'The path of a contact. The record then shows on that person’s home page.';

function audienceInWords(defaults: Security): string {
  const readers = defaults.readers ? `, and shared for reading with ${inWords(defaults.readers)}` : '';
  return `owned by ${inWords(ownersOf(defaults))}${readers}`;
}

export function NewRecord({ parent, collection }: { parent: string; collection?: string }): VNode {
  const { segment, link } = useActing();
  const attributes = useRows([{ name: 'name', text: '' }]);
  const refs = useRows([]);
  const [chosen, setChosen] = useState(collection ?? '');
  const mayCreate = useMayCreateIn(parent, chosen);
  const defaults = dataOf(useLoad(parent, () => segment.defaults({ parent: parent || undefined })));
  const siblings = dataOf(useLoad(parent, () => segment.collections({ parent: parent || undefined }).page()));

  function create(values: Values, { force }: SendOptions): Promise<StoredObject> {
    const name = collection ?? values.text('collection');
    const fault = collectionNameFault(name);
    if (fault) throw new Error(`The name of a collection ${fault.message}.`);
    const trackers = values.names('trackers');
    const body = {
      id: values.optional('id'),
      attributes: objectOf(attributes.rows, 'attribute'),
      refs: objectOf(refs.rows, 'reference') as Paths,
      assignedTo: values.optional('assignedTo'),
      // Trackers choose the owners, which the policy may forbid.
      trackers: trackers.length ? trackers : undefined,
    };
    return segment.objects.create(childOf(parent, name), body, { force });
  }

  const place = collection ? `in ${childOf(parent, collection)}` : parent && `under ${parent}`;
  return (
    <ChangeDialog
      title={`New record ${place}`.trim()}
      confirm="Create"
      done="The record was created."
      send={create}
      next={({ path }) => link('records', path)}
    >
      <div class="two">
        {!collection && (
          <Field
            label="Collection"
            name="collection"
            required
            suggestions={siblings?.items ?? []}
            hint="One that exists, or a new name."
            onText={(text) => setChosen(text.trim())}
          />
        )}
        <Field label="Id" name="id" hint="Leave it empty to have one made." />
      </div>
      {mayCreate === false && <Notice tone="warn">You may not create records in {childOf(parent, chosen)}.</Notice>}
      <RowsEditor noun="attribute" {...attributes} />
      <RowsEditor noun="reference" {...refs} />
      <PathField label="Assigned to" name="assignedTo" hint={ASSIGNEE_HINT} />
      <NamesField
        label="Trackers"
        name="trackers"
        hint={`Paths of records whose owning groups it takes.${defaults ? ` Without any, it will be ${audienceInWords(defaults)}.` : ''}`}
      />
    </ChangeDialog>
  );
}

export function EditRecord({ record }: { record: StoredObject }): VNode {
  const { segment } = useActing();
  // Attributes can be any JSON. Only an object can be shown as rows.
  const pairs = isPlainObject(record.attributes) ? record.attributes : undefined;
  const paths = Object.fromEntries(Object.entries(record.refs).map(([name, to]) => [name, pathOf(to)]));
  const assignee = record.assignedTo ? pathOf(record.assignedTo) : undefined;
  const attributes = useRows(Object.entries(pairs ?? {}).map(rowOf));
  const refs = useRows(Object.entries(paths).map(rowOf));

  const { hiddenFields = [] } = record;

  function save(values: Values): Promise<StoredObject> {
    const hidden = attributes.rows.find(({ name }) => hiddenFields.includes(name));
    if (hidden) throw new Error(`The field ${hidden.name} is hidden from you, so you cannot set it.`);
    const wanted = pairs
      ? objectOf(attributes.rows, 'attribute', pairs)
      : parseJson(values.text('attributes'), 'The content');
    const body = {
      attributes: patchBetween(record.attributes, wanted),
      refs: patchBetween(paths, objectOf(refs.rows, 'reference')) as Paths,
      ...(values.optional('assignedTo') !== assignee && { assignedTo: values.optional('assignedTo') ?? null }),
    };
    return segment.objects.update(record.path, body, { ifMatch: record.version });
  }

  return (
    <ChangeDialog title={`Edit ${nameOf(record)}`} confirm="Save" done="The record was saved." send={save}>
      {pairs ? (
        <RowsEditor noun="attribute" {...attributes} />
      ) : (
        <Frame label="Attributes, as JSON">
          {(control) => (
            <textarea {...control} name="attributes" defaultValue={JSON.stringify(record.attributes, null, 2)} />
          )}
        </Frame>
      )}
      {hiddenFields.length > 0 && (
        <div>
          <Facts>{hiddenFields.map((name) => [name, <HiddenValue key={name} />])}</Facts>
          <p class="hint">Saving leaves hidden fields as they are.</p>
        </div>
      )}
      <RowsEditor noun="reference" {...refs} />
      <PathField label="Assigned to" name="assignedTo" initial={assignee} hint={ASSIGNEE_HINT} />
      {[...Object.values(paths), assignee].includes('N/P') && (
        <p class="hint">N/P stands for a record that you may not see. Leave it as it is to keep that reference.</p>
      )}
    </ChangeDialog>
  );
}

export function DeleteRecord({ record }: { record: StoredObject }): VNode {
  const { segment, link } = useActing();
  const { path, version } = record;
  return (
    <ChangeDialog
      title={`Delete ${nameOf(record)}?`}
      confirm="Delete"
      done="The record was deleted."
      danger
      send={() => segment.objects.delete(path, { ifMatch: version })}
      next={() => link('records', childOf(parentOf(path), collectionOf(path)))}
    >
      <p>
        This deletes <code>{path}</code> and everything under it, also what you cannot see. It cannot be undone.
      </p>
    </ChangeDialog>
  );
}
