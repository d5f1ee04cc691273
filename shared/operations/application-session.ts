import { Problem, unauthenticated } from '../api/problem.ts';
import { ACCESS, type Access } from '../api/schemas/applications.ts';
import type { KeyName } from '../model/application-keys.ts';
import { includesName } from '../model/names.ts';
import { type Application, getApplication } from '../store/applications.ts';
import type { Author } from '../store/history.ts';
import type { Reader } from '../store/reader.ts';
import { loadRealm } from '../store/realm.ts';
import { getSegment } from '../store/segments.ts';
import type { Stored } from '../store/table.ts';
import { getUser } from '../store/users.ts';
import { runningAs, type Session, type Wish } from './session.ts';

export const hasAccess = ({ access }: Application, needed: Access): boolean =>
  ACCESS.indexOf(access) >= ACCESS.indexOf(needed);
export const isOperator = (application: Application): boolean =>
  application.access === 'manage' && application.segments === 'all';
export const authorOfApplication = ({ name }: Application): Author => ({ actor: name, application: name, root: false });

/** A token is good for as long as its key is. */
export async function applicationOf(reader: Reader, key: KeyName): Promise<Stored<Application>> {
  const application = await getApplication(reader, key.application);
  if (!application || application.disabled || !application.keys.some(({ id }) => id === key.id))
    throw unauthenticated();
  return application;
}

export function applicationReads(reader: Reader, { segment, runAs }: Wish): Promise<unknown> {
  return Promise.all([getSegment(reader, segment), runAs && getUser(reader, segment, runAs)]);
}

export async function openApplicationSession(reader: Reader, application: Application, wish: Wish): Promise<Session> {
  const { name, segments } = application;
  const operator = isOperator(application);
  const segment = await getSegment(reader, wish.segment);
  // The same for a segment that does not exist, so that it tells nothing about other tenants.
  if (!segment || (segment.disabled && !operator) || (segments !== 'all' && !includesName(segments, segment.name)))
    throw new Problem('no_role', `The application ${name} has no access to an enabled segment named ${wish.segment}.`);
  if (wish.role !== undefined) throw new Problem('no_role', 'An application has no roles. Leave X-Role out.');

  const administrator = hasAccess(application, 'manage');
  const realm = await loadRealm(segment);
  const session: Session = {
    reader,
    realm,
    role: undefined,
    user: undefined,
    actor: { kind: 'application', name, administrator, policy: realm.policy },
    administrator,
    operator,
    inquirer: true,
    author: authorOfApplication(application),
  };
  if (wish.runAs === undefined) return session;
  if (!hasAccess(application, 'act'))
    throw new Problem('forbidden', `X-Run-As needs the access "act", and ${name} has "decide".`);
  return runningAs(session, wish.runAs);
}
