import type { VNode } from 'preact';
import { isPlainObject } from '../../../shared/model/json.ts';
import { childOf, collectionNameFault, collectionOf, parentOf } from '../../../shared/model/paths.ts';
import { ownersOf } from '../../../shared/model/security.ts';
import { inWords } from '../../../shared/model/text.ts';
import type { StoredObject } from '../../sdk/index.ts';
import { dataOf, useLoad } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog, type SendOptions } from '../ui/change-dialog.tsx';
import { Field, Frame, NamesField } from '../ui/fields.tsx';
import type { Values } from '../ui/form.tsx';
import { objectOf, parseJson, patchBetween, pathOf, rowOf } from './content.ts';
import { nameOf } from './parts.tsx';
import { PathField } from './path-input.tsx';
import { RowsEditor, useRows } from './rows-editor.tsx';

type Paths = Record<string, string | null>;

/** The parent decides, so any collection's name gives the same answer. If the check fails, the write will tell. */
export function useMayCreate(parent: string): boolean {
  const { segment } = useActing();
  const answer = useLoad(parent, () => segment.may('create', childOf(parent, 'records')));
  return answer.status === 'failed' || !!dataOf(answer);
}

const ASSIGNEE_HINT = 'The path of a contact. The record then shows on that person’s home page.';

export function NewRecord({ parent, collection }: { parent: string; collection?: string }): VNode {
  const { segment, link } = useActing();
  const attributes = useRows([{ name: 'name', text: '' }]);
  const refs = useRows([]);
  const defaults = dataOf(useLoad(parent, () => segment.defaults({ parent: parent || undefined })));
  const siblings = dataOf(useLoad(parent, () => segment.collections({ parent: parent || undefined }).page()));

  function create(values: Values, { force }: SendOptions): Promise<StoredObject> {
    const name = collection ?? values.text('collection');
    const fault = collectionNameFault(name);
    if (fault) throw new Error(`The name of a collection ${fault.message}.`);
    const body = {
      id: values.optional('id'),
      attributes: objectOf(attributes.rows, 'attribute'),
      refs: objectOf(refs.rows, 'reference') as Paths,
      assignedTo: values.optional('assignedTo'),
      trackers: values.names('trackers'),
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
          />
        )}
        <Field label="Id" name="id" hint="Leave it empty to have one made." />
      </div>
      <RowsEditor noun="attribute" {...attributes} />
      <RowsEditor noun="reference" {...refs} />
      <PathField label="Assigned to" name="assignedTo" hint={ASSIGNEE_HINT} />
      <NamesField
        label="Trackers"
        name="trackers"
        hint={`Paths of records whose owning groups it takes.${defaults ? ` Without any, it will be owned by ${inWords(ownersOf(defaults))}.` : ''}`}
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

  function save(values: Values): Promise<StoredObject> {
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
