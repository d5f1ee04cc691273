import { type Collections, EVERY_COLLECTION } from '../../../shared/model/policy.ts';
import { inWords } from '../../../shared/model/text.ts';
import { actionInWords } from '../ui/words.ts';
import { collectionInWords } from './wording.ts';

const only = (groups: string[] | undefined): string | undefined =>
  groups && (groups.length ? `only ${inWords(groups)}` : 'nobody');

/** A policy as it is written, one line for each part that is set, so that two can be compared line by line. */
export function statementsOf(collections: Collections): [about: string, says: string][] {
  const lines = Object.entries(collections).flatMap(([collection, { actions = {}, fields = {} }]) => {
    const place = `in ${collectionInWords(collection)}`;
    return [
      [`collection ${collection}`, collection === EVERY_COLLECTION ? undefined : 'listed'],
      ...Object.entries(actions).flatMap(([action, rule]) => {
        const what = `${actionInWords(action)} ${place}`;
        return [
          [`${what} needs`, rule.needs && actionInWords(rule.needs)],
          [what, only(rule.only)],
          [`exception for ${what}`, rule.always && (rule.always.length ? `always ${inWords(rule.always)}` : 'none')],
        ];
      }),
      ...Object.entries(fields).flatMap(([field, rule]) => [
        [`who sees ${field} ${place}`, only(rule.browse)],
        [`who changes ${field} ${place}`, only(rule.update)],
      ]),
    ];
  });
  return lines.filter((line): line is [string, string] => line[1] !== undefined);
}
