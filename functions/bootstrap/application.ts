// An application that the construct declares. Its key goes from here into Secrets Manager, and nowhere else.
import { newApplication } from '../../shared/api/routes/applications.ts';
import { validate } from '../../shared/http/validation.ts';
import { dropKeyUsers } from '../../shared/identity/key-tokens.ts';
import { newKey } from '../../shared/model/application-keys.ts';
import { nameSet } from '../../shared/model/names.ts';
import {
  addKey,
  changeApplication,
  createApplication,
  deleteApplication,
  holdsKey,
} from '../../shared/operations/applications.ts';
import { Plan } from '../../shared/operations/plan.ts';
import { getApplication } from '../../shared/store/applications.ts';
import { untilSettled } from '../../shared/store/contention.ts';
import { Reader } from '../../shared/store/reader.ts';
import { readSecret, writeSecret } from './secrets.ts';

/** The properties of the custom resource. `Application` is JSON, since CloudFormation turns every value into text. */
export interface Declaration {
  Application: string;
  SecretId: string;
}

const newPlan = (): Plan => new Plan(new Reader(), { actor: 'a deployment', root: true });

export const nameIn = ({ Application }: Declaration): string => JSON.parse(Application).name;

/** A key that root has ended stays ended: the secret then gets a new one. Whether it is disabled is root's matter too. */
export function declareApplication(declaration: Declaration, declaredBy: string): Promise<void> {
  const { name, access, description, ...wanted } = validate(
    newApplication,
    JSON.parse(declaration.Application),
    'body',
  );
  const segments = wanted.segments === 'all' ? wanted.segments : nameSet(wanted.segments);
  const fields = { access, segments, description: description ?? '', declaredBy };
  return untilSettled(async () => {
    const plan = newPlan();
    const before = await getApplication(plan.reader, name);
    if (before && !before.declaredBy)
      throw new Error(
        `An application named ${name} was made by hand, and its keys would get these rights. Delete it, or choose another name.`,
      );
    const application = before
      ? changeApplication(plan, before, fields)
      : await createApplication(plan, { name, ...fields });
    if (!holdsKey(before, await readSecret(declaration.SecretId))) {
      const key = newKey(application.name);
      addKey(plan, application, key);
      await writeSecret(declaration.SecretId, key);
    }
    await plan.commit();
  });
}

/** It may have passed to another resource, as when the construct was moved, or never have been this one's. */
export function withdrawApplication(declaration: Declaration, declaredBy: string): Promise<void> {
  return untilSettled(async () => {
    const plan = newPlan();
    const application = await getApplication(plan.reader, nameIn(declaration));
    if (application?.declaredBy !== declaredBy) return;
    deleteApplication(plan, application);
    await plan.commit();
    await dropKeyUsers(application.name, application.keys);
  });
}
