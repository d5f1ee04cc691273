import type { VNode } from 'preact';
import { isBuiltInAction } from '../../../shared/model/actions.ts';
import { EVERY_COLLECTION, type Policy } from '../../../shared/model/policy.ts';
import { inWords } from '../../../shared/model/text.ts';
import { Opener } from '../ui/dialog.tsx';
import { Table } from '../ui/table.tsx';
import { actionInWords, capital } from '../ui/words.ts';
import { EditRule } from './action-dialogs.tsx';
import { RemoveCollection } from './collection-dialogs.tsx';
import { ownRule } from './edits.ts';
import { RuleLine } from './rule-line.tsx';
import type { Current } from './save-dialog.tsx';
import { collectionInWords, collectionsOf, collectionTitle, NEEDS, ORDINARY, onlyInWords } from './wording.ts';

function Holds({ policy, collection, action }: { policy: Policy; collection: string; action: string }): VNode {
  const { needs, only, always } = policy.rulesOf(collection).actions.get(action) ?? {};
  const own = ownRule(policy.collections, collection, 'actions', action);
  const offered = !!policy.baseOf(collection, action);
  // A rule for every collection binds a custom action wherever that is offered.
  if (!offered && (collection !== EVERY_COLLECTION || !(only || always?.length)))
    return <RuleLine>Not offered</RuleLine>;
  const barred = only?.length === 0;
  return (
    <>
      {!offered && <RuleLine>Where it is offered:</RuleLine>}
      {only && (
        <RuleLine tone={barred ? 'bad' : 'warn'} inherited={!own.only}>
          {onlyInWords(only)}
        </RuleLine>
      )}
      {!only && isBuiltInAction(action) && <RuleLine>{ORDINARY[action]}</RuleLine>}
      {needs && !barred && (
        <RuleLine inherited={!own.needs}>{only ? `if they may ${actionInWords(needs)}` : NEEDS[needs]}</RuleLine>
      )}
      {!!always?.length && (
        <RuleLine tone="good" inherited={!own.always}>
          {`${barred ? 'Except' : 'Also'} always ${inWords(always)}`}
        </RuleLine>
      )}
      {own.always?.length === 0 && <RuleLine>No exception</RuleLine>}
    </>
  );
}

export function ActionGrid(current: Current): VNode {
  const { policy } = current;
  const columns = policy.actions.map((action) => [
    isBuiltInAction(action) ? capital(actionInWords(action)) : `“${action}”`,
    (collection: string) => (
      <>
        <Holds policy={policy} collection={collection} action={action} />
        <Opener
          class="quiet small"
          of={`${actionInWords(action)} in ${collectionInWords(collection)}`}
          dialog={<EditRule {...current} collection={collection} action={action} />}
        >
          Edit
        </Opener>
      </>
    ),
  ]);
  const heading = (collection: string): VNode => (
    <>
      <p>
        <strong>{collectionTitle(collection)}</strong>
      </p>
      {collection === EVERY_COLLECTION ? (
        <p class="hint">unless its own row says otherwise</p>
      ) : (
        <Opener
          class="quiet small danger"
          of={`the rules for ${collection}`}
          dialog={<RemoveCollection {...current} collection={collection} />}
        >
          Remove
        </Opener>
      )}
    </>
  );
  return (
    <div class="rule-grid">
      <Table
        label="Rules for actions"
        rows={collectionsOf(policy)}
        keyOf={(collection) => collection}
        columns={{ Collection: heading, ...Object.fromEntries(columns) }}
      />
    </div>
  );
}
