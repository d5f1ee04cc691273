import type { BuiltInAction } from '../../../shared/model/actions.ts';
import { EVERY_COLLECTION, type Policy } from '../../../shared/model/policy.ts';
import { compareText, inWords } from '../../../shared/model/text.ts';

export const collectionTitle = (collection: string): string =>
  collection === EVERY_COLLECTION ? 'Every collection' : collection;

export const collectionInWords = (collection: string): string =>
  collection === EVERY_COLLECTION ? 'every collection' : collection;

/** In the order in which they are shown. */
export const collectionsOf = ({ collections }: Policy): string[] => [
  EVERY_COLLECTION,
  ...Object.keys(collections)
    .filter((name) => name !== EVERY_COLLECTION)
    .sort(compareText),
];

export const onlyInWords = (groups: string[]): string => (groups.length ? `Only ${inWords(groups)}` : 'Nobody');

/** Who may do one of the five where no rule is set for it. */
export const ORDINARY: Record<BuiltInAction, string> = {
  browse: 'Owners and levels decide',
  update: 'Owners and levels decide',
  delete: 'Owners and levels decide',
  create: 'Whoever may update the parent',
  changeSecurity: 'Whoever may update, if the delete level admits',
};

/** Who may do a custom action, by what it needs. */
export const NEEDS: Record<BuiltInAction, string> = {
  browse: 'Whoever may browse',
  update: 'Whoever may update',
  delete: 'Whoever may delete',
  create: 'Whoever may create',
  changeSecurity: 'Whoever may change security',
};
