import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { tellEnd } from '../../../shared/model/expiry.ts';
import { EVERY_COLLECTION } from '../../../shared/model/policy.ts';
import { inWords } from '../../../shared/model/text.ts';
import type { Impact } from '../../sdk/index.ts';
import { Notice } from './states.tsx';
import { actionInWords, counted, figure, timeInWords } from './words.ts';

type Effect = Impact['gained'][number];

const FIRST_EFFECTS = 20;
const MOST_OWNERS = 8;

function tell(effect: Effect): string {
  if ('owners' in effect) {
    const rest = effect.owners.length - MOST_OWNERS;
    return `reach of ${inWords([...effect.owners.slice(0, MOST_OWNERS), ...(rest > 0 ? [`${figure(rest)} more`] : [])])}`;
  }
  if (effect.actions.includes('runAs')) return 'run as every other user';
  const { expiry, collection, field } = effect;
  if (expiry)
    return tellEnd({
      ...expiry,
      from: expiry.from && timeInWords(expiry.from),
      to: expiry.to && timeInWords(expiry.to),
    });
  const actions = inWords(effect.actions.map(actionInWords));
  if (collection !== undefined) {
    const place = collection === EVERY_COLLECTION ? 'every other collection' : collection;
    if (field === undefined) return `${actions} in ${place}`;
    const verbs = effect.actions.map((action) => (action === 'browse' ? 'see' : 'change'));
    return `${inWords(verbs)} the field ${field} in ${place}`;
  }
  if (effect.actions.includes('create')) return 'create top-level records';
  return effect.path ? `${actions} on ${effect.path}` : actions;
}

function Side({ title, tone, effects }: { title: string; tone: string; effects: Effect[] }): VNode {
  const [shown, setShown] = useState(FIRST_EFFECTS);
  const people = new Set(effects.map((effect) => effect.principal)).size;
  return (
    <section class={`side ${people ? tone : ''}`} aria-label={title}>
      <h3>
        {title} <span class="muted">{people ? counted(people, 'user') : 'Nobody'}</span>
      </h3>
      <ul>
        {effects.slice(0, shown).map((effect, index) => (
          <li key={index}>
            <strong>{effect.principal}</strong>: {tell(effect)}
          </li>
        ))}
      </ul>
      {effects.length > shown && (
        <button type="button" class="quiet small" onClick={() => setShown(shown + 5 * FIRST_EFFECTS)}>
          {figure(effects.length - shown)} more
        </button>
      )}
    </section>
  );
}

/** The answer to a dry run. */
export function ImpactView({ impact: { gained, lost, truncated } }: { impact: Impact }): VNode {
  return (
    <>
      {gained.length + lost.length > 0 ? (
        <div class="impact">
          <Side title="Gains access" tone="gained" effects={gained} />
          <Side title="Loses access" tone="lost" effects={lost} />
        </div>
      ) : (
        !truncated && <Notice tone="plain">Nobody gains or loses access.</Notice>
      )}
      {truncated && <Notice tone="warn">The preview was cut short. The change may affect more than is listed.</Notice>}
    </>
  );
}
