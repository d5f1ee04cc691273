import { fold } from '../../shared/model/names.ts';
import type { ImportPlan } from './steps.ts';

/** How many mails a user pool sends in a day, unless it sends through SES. */
export const DAILY_MAIL = 50;

/** A login that gets an email and no password is invited, once. */
export function countInvitations({ steps }: ImportPlan): number {
  const invited = steps.flatMap((step) =>
    step.kind === 'user' && step.action !== 'keep' && step.fields.email && !step.fields.password
      ? fold(step.fields.login ?? step.name)
      : [],
  );
  return new Set(invited).size;
}

export function invitationWarning(count: number): string {
  const quota = `Cognito's own mail has a daily quota of ${DAILY_MAIL}`;
  const outlook =
    count > DAILY_MAIL
      ? `${quota}, so the import will stop there unless the pool sends through SES`
      : `${quota}, and the import stops if that is used up`;
  return `The import sends ${count.toLocaleString('en')} invitation${count === 1 ? '' : 's'} by mail. ${outlook}. Running it again takes up the rest.`;
}
