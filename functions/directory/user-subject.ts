// Which person a user is: the subject of a login, which may have to be made, or one of its own.
import { invalidField, Problem } from '../../shared/api/problem.ts';
import type { UserPatch } from '../../shared/api/routes/directory.ts';
import { loginNameFault, ROOT } from '../../shared/model/names.ts';
import { type Attempt, applyCredentials, claimantOf } from '../../shared/operations/credentials.ts';
import { changeLogin, createLogin } from '../../shared/operations/logins.ts';
import type { RealmPlan } from '../../shared/operations/plan.ts';
import { requireFormat } from '../../shared/operations/segments.ts';
import { given } from '../../shared/operations/states.ts';
import { createOwnSubject, createSubjectFor, requireSubject } from '../../shared/operations/subjects.ts';
import { getLogin } from '../../shared/store/logins.ts';
import { FORMATS } from '../../shared/store/meta.ts';
import type { Subject } from '../../shared/store/subjects.ts';
import type { User } from '../../shared/store/users.ts';

export interface Linked {
  subject: Pick<Subject, 'name' | 'uid'>;
  /** The step in Cognito, for when nothing can refuse the request any more. */
  provision?(request: Attempt): Promise<void>;
}

async function resolveLogin(plan: RealmPlan, name: string, patch: UserPatch, meant: boolean): Promise<Linked> {
  const { password, email } = patch;
  const { root } = plan.author;
  const manager = root ? ROOT : plan.segment;
  const before = await getLogin(plan.reader, name);
  const provision = (request: Attempt): Promise<void> =>
    applyCredentials(plan, name, before, { password, email, onlyNew: true }, claimantOf(request, manager));
  if (before) {
    const subject = await requireSubject(plan.reader, before.subject);
    if (root || before.managedBy === plan.segment) {
      // A newcomer who happens to bear the name of someone's login must not be handed that login.
      if (before.sub && !meant) {
        if (!password) return { subject };
        throw new Problem(
          'already_exists',
          `The login ${before.name} exists and has a password. If it is this person's, leave the password out or name it as "login". If not, choose another name.`,
        );
      }
      const replaced = root && password ? { knownTo: undefined } : {};
      await changeLogin(plan, before, { ...given({ email }), ...replaced }, password ? 'password_set' : undefined);
      return { subject, provision };
    }
    if (!password) return { subject };
    throw new Problem(
      'forbidden',
      `This segment does not manage the login ${before.name}, so only root may set its password. Leave the password out.`,
    );
  }
  if (!password && !email) {
    throw new Problem(
      'unknown_reference',
      `There is no login named ${name}. Name one as "login", or give a password or an email to create it.`,
    );
  }
  if (!root && !plan.realm.segment.adminsCreateLogins) {
    throw new Problem(
      'forbidden',
      `There is no login named ${name}. Root can create it, or set adminsCreateLogins on this segment.`,
    );
  }
  const fault = loginNameFault(name);
  if (fault) throw invalidField('login', fault.message, fault.limit);
  const subject = await createOwnSubject(plan, name);
  await createLogin(plan, { name, subject: subject.name, email, managedBy: manager });
  return { subject, provision };
}

async function resolveExternal(
  plan: RealmPlan,
  patch: UserPatch,
  before: User | undefined,
): Promise<Linked | undefined> {
  const field = (['login', 'password'] as const).find((each) => patch[each] !== undefined);
  if (field)
    throw invalidField(
      field,
      'cannot be given for an external principal; root can give its subject a login at /v1/logins',
    );
  if (before) return before.deleted ? { subject: { name: before.subject, uid: before.subjectUid } } : undefined;
  await requireFormat(plan, FORMATS.externalPrincipals);
  return { subject: createSubjectFor(plan, plan.segment) };
}

/** Undefined for a living user whose login the request leaves alone. */
export async function resolveSubject(
  plan: RealmPlan,
  name: string,
  patch: UserPatch,
  before: User | undefined,
): Promise<Linked | undefined> {
  if (patch.external || before?.external) return resolveExternal(plan, patch, before);
  if (before?.deleted === false && !patch.login && !patch.password && !patch.email) return undefined;
  const linked = await resolveLogin(plan, patch.login ?? name, patch, !!(before || patch.login));
  if (before && linked.subject.uid !== before.subjectUid) {
    const detail = `The name ${name} belongs to the subject ${before.subject} for good, since records carry it. Choose another name, or give a "login" of that subject.`;
    throw new Problem('already_exists', detail);
  }
  return linked;
}
