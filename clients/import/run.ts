import pLimit from 'p-limit';
import { fold, isPersonalGroup, personalGroupOf, sameName } from '../../shared/model/names.ts';
import { isRealmgateError, RealmgateError } from '../sdk/index.ts';
import type { Remark } from './lines.ts';
import { AT_ONCE, type ImportPlan, type ImportTarget, type Step, type UserStep, writes } from './steps.ts';

export interface ImportResult {
  created: number;
  updated: number;
  unchanged: number;
  /** Those who are marked inactive, and existed or did not. */
  disabled: number;
  skipped: number;
  /** Lines that the server refused after all. Running the import again takes them up. */
  errors: Remark[];
}

/** Someone else's personal group may not exist until that person's line has run. */
const mustWait = (step: UserStep, group: string | undefined): boolean =>
  !!group && isPersonalGroup(group) && !sameName(group, personalGroupOf(step.name));

/** Every further line would meet the same, or would leave its person without an invitation. */
const stopsEverything = ({ code, errors }: RealmgateError): boolean =>
  ['network', 'unauthenticated', 'no_role'].includes(code) || errors.some(({ field }) => field === 'invitation');

async function saveUser({ segment, external }: ImportTarget, step: UserStep): Promise<void> {
  const { name, fields, contact, attributes } = step;
  if (contact && !attributes && !contact.path)
    throw new RealmgateError('conflict', 'The line that was to create this contact has failed.');
  const { groups, primaryGroup, ...signIn } = fields;
  const ready = groups?.filter((group) => !mustWait(step, group));
  const common = {
    ...signIn,
    primaryGroup: mustWait(step, primaryGroup) ? undefined : primaryGroup,
    contact: attributes ?? contact?.path,
  };
  const user = await (step.isNew
    ? segment.users.create({ name, ...common, groups: ready, ...(external && { external }) })
    : segment.users.update(name, { ...common, addGroups: ready }));
  if (contact) contact.path = user.contact;
}

function perform(target: ImportTarget, step: Step): Promise<unknown> {
  const { client, segment } = target;
  const { name } = step;
  switch (step.kind) {
    case 'subject':
      return step.action === 'create'
        ? client.subjects.create({ name, description: step.description })
        : client.subjects.update(name, { description: step.description });
    case 'login':
      return client.logins.create({ name, subject: step.subject });
    case 'group':
      return segment.groups.create({ name, description: step.description });
    case 'user':
      return step.action === 'disable' ? segment.users.update(name, { disabled: true }) : saveUser(target, step);
  }
}

/** Carries a plan out through ordinary calls. The client backs off when it is throttled. */
export async function runImport(target: ImportTarget, plan: ImportPlan): Promise<ImportResult> {
  if (plan.errors.length) throw new Error('A plan with errors cannot be carried out.');
  const work = plan.steps.filter(writes);
  const failures = new Map<Step, string>();
  let done = 0;
  let fatal: RealmgateError | undefined;
  const attempt = async (step: Step, action: () => Promise<unknown>): Promise<void> => {
    try {
      if (fatal) throw fatal;
      await action();
    } catch (error) {
      if (!isRealmgateError(error)) throw error;
      if (stopsEverything(error)) fatal = error;
      failures.set(step, (error as Error).message);
    }
  };
  const inWave = (steps: Step[], width: number): Promise<unknown> =>
    pLimit(width).map(steps, (step) =>
      attempt(step, () => perform(target, step)).then(() => target.onProgress?.(++done, work.length)),
    );

  // Leavers go first, so that an import which stops halfway has shut them out.
  await inWave(
    work.filter((step) => step.action === 'disable'),
    AT_ONCE,
  );
  const users = work.filter((step) => step.kind === 'user').filter((step) => step.action !== 'disable');
  const loginsSeen = new Set<string>();
  const later = new Set<Step>();
  for (const step of users) {
    const login = fold(step.fields.login ?? step.name);
    if (loginsSeen.has(login) || (step.contact && !step.attributes && !step.contact.path)) later.add(step);
    loginsSeen.add(login);
  }
  for (const kind of ['subject', 'login', 'group'])
    await inWave(
      work.filter((step) => step.kind === kind),
      kind === 'group' ? 1 : AT_ONCE,
    );
  await inWave(
    users.filter((step) => !later.has(step)),
    AT_ONCE,
  );
  await inWave([...later], 1);
  for (const step of users) {
    const { primaryGroup, groups = [] } = step.fields;
    if (failures.has(step) || ![primaryGroup, ...groups].some((group) => mustWait(step, group))) continue;
    await attempt(step, () => target.segment.users.update(step.name, { primaryGroup, addGroups: groups }));
  }

  const count = (action: Step['action']): number =>
    plan.steps.filter((step) => step.action === action && !failures.has(step)).length;
  const errors = [...failures].map(([{ line }, message]) => ({ line, message })).sort((a, b) => a.line - b.line);
  return {
    created: count('create'),
    updated: count('update'),
    unchanged: count('keep'),
    disabled: count('disable'),
    skipped: count('skip'),
    errors,
  };
}
