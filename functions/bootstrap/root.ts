import { randomUUID } from 'node:crypto';
import { ROOT_LOGIN } from '../../shared/model/names.ts';
import { applyCredentials, claimantOf } from '../../shared/operations/credentials.ts';
import { changeLogin, createLogin } from '../../shared/operations/logins.ts';
import { Plan } from '../../shared/operations/plan.ts';
import { createOwnSubject } from '../../shared/operations/subjects.ts';
import { untilSettled } from '../../shared/store/contention.ts';
import { getLogin, type Login } from '../../shared/store/logins.ts';
import { readMeta } from '../../shared/store/meta.ts';
import { Reader } from '../../shared/store/reader.ts';
import type { Stored } from '../../shared/store/table.ts';

/** `passwordFor` returns undefined to leave the login as it is. */
function setUpRoot(
  actor: string,
  passwordFor: (login: Stored<Login> | undefined) => Promise<string | undefined>,
): Promise<void> {
  const claimant = claimantOf({ id: randomUUID(), noteChange() {} });
  return untilSettled(async () => {
    const plan = new Plan(new Reader(), { actor, root: true });
    const [before] = await Promise.all([getLogin(plan.reader, ROOT_LOGIN), readMeta(plan.reader)]);
    const password = await passwordFor(before);
    if (password === undefined) return;
    if (before) await changeLogin(plan, before, { disabled: false }, 'recovered');
    else
      await createLogin(plan, {
        name: ROOT_LOGIN,
        subject: (await createOwnSubject(plan, ROOT_LOGIN)).name,
        root: true,
      });
    await applyCredentials(plan, ROOT_LOGIN, before, { password, rebind: before !== undefined }, claimant);
    await plan.commit();
  });
}

// A login has no spaces, so these actors cannot be taken for one.

export function createRootOnce(firstPassword: () => Promise<string>): Promise<void> {
  return setUpRoot('first deployment', async (login) => (login ? undefined : firstPassword()));
}

/** A new Cognito user replaces the old one, whether that is gone, disabled, or tied to a lost TOTP device. */
export function recoverRoot(password: string): Promise<void> {
  return setUpRoot('break-glass command', async () => password);
}
