import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { Problem } from '../api/problem.ts';
import { type Route, SEGMENT } from '../api/route.ts';
import type { Token } from '../identity/tokens.ts';
import type { KeyName } from '../model/application-keys.ts';
import { segmentNameFault } from '../model/names.ts';
import {
  applicationOf,
  applicationReads,
  authorOfApplication,
  hasAccess,
  isOperator,
  openApplicationSession,
} from '../operations/application-session.ts';
import { requireIdle } from '../operations/plan.ts';
import { authorOf, loginOf, openSession, type Session, sessionReads, type Wish } from '../operations/session.ts';
import { getApplication } from '../store/applications.ts';
import type { Author } from '../store/history.ts';
import { getLogin } from '../store/logins.ts';
import type { Reader } from '../store/reader.ts';
import { getSegment } from '../store/segments.ts';
import { readNameHeader } from './input.ts';
import type { SignedIn } from './request.ts';

/** `uid` tells this login or application from every other. */
type Caller = Partial<SignedIn> & { uid: string; author: Author; session?: Session };

interface Knock {
  route: Route;
  reader: Reader;
  /** Undefined for a route outside any segment. */
  wish: Wish | undefined;
  runsAs: boolean;
  otherReads: Promise<unknown> | undefined;
}

function wishOf(event: APIGatewayProxyEventV2): Wish {
  const segment = event.pathParameters?.segment ?? '';
  if (segmentNameFault(segment))
    throw new Problem(
      'no_role',
      'No segment can have this name. A name consists of ASCII letters, digits, "_" and "-", and is neither Root nor Default.',
    );
  return { segment, role: readNameHeader(event, 'X-Role'), runAs: readNameHeader(event, 'X-Run-As') };
}

const onlyFor = ({ audience }: Route): Problem => {
  const who = {
    operator: 'root and applications that manage all segments',
    administrator: "the segment's administrators",
  }[audience as string];
  return new Problem('forbidden', `Only ${who ?? 'root'} may do this, and not while running as someone else.`);
};

/** Whoever may list the segments may also learn that one is not there. */
async function requireSegment({ route, reader }: Knock, { segment }: Wish): Promise<void> {
  if (await getSegment(reader, segment)) return;
  // Under a segment, `not_found` would be taken for the user or the object that the path names.
  throw new Problem(route.path === SEGMENT ? 'not_found' : 'no_role', `There is no segment named ${segment}.`);
}

async function admitLogin(knock: Knock, token: Token): Promise<Caller> {
  const { route, reader, wish } = knock;
  await Promise.all([
    getLogin(reader, token.username),
    wish && sessionReads(reader, token.username, wish),
    knock.otherReads,
  ]);
  const login = await loginOf(reader, token);
  const caller = { token, login, uid: login.uid, author: authorOf(login) };
  if (!wish) {
    if (route.audience !== 'login' && (!login.root || knock.runsAs)) throw onlyFor(route);
    return caller;
  }
  if (login.root) await requireSegment(knock, wish);
  return { ...caller, session: await openSession(reader, login, wish) };
}

async function admitApplication(knock: Knock, key: KeyName): Promise<Caller> {
  const { route, reader, wish } = knock;
  await Promise.all([
    getApplication(reader, key.application),
    wish && applicationReads(reader, wish),
    knock.otherReads,
  ]);
  const application = await applicationOf(reader, key);
  const caller = { uid: application.uid, author: authorOfApplication(application) };
  if (route.audience === 'login')
    throw new Problem('forbidden', 'This is for people who sign in, and not for an application.');
  if (!wish) {
    if (route.audience !== 'operator' || !isOperator(application) || knock.runsAs) throw onlyFor(route);
    return caller;
  }
  if (isOperator(application)) await requireSegment(knock, wish);
  const session = await openApplicationSession(reader, application, wish);
  if (route.audience === 'member' && !knock.runsAs) {
    if (!route.application)
      throw new Problem(
        'forbidden',
        'An application has no rights on objects of its own. With the access "act", it can send X-Run-As.',
      );
    if (!hasAccess(application, route.application))
      throw new Problem(
        'forbidden',
        `This needs the access "${route.application}", and ${application.name} has "${application.access}".`,
      );
  }
  return { ...caller, session };
}

/** A segment that is being loaded can be read. Of one that is being erased, only the progress can. */
function requireOpen({ method, path, application }: Route, { realm: { segment } }: Session): void {
  const reads = method === 'GET' || application === 'decide';
  if (!reads || (segment.busy?.with === 'erasure' && path !== SEGMENT)) requireIdle(segment);
}

/** Loads the caller, along with whatever `otherReads` starts, and refuses one that the route is not for. */
export async function admit(
  route: Route,
  event: APIGatewayProxyEventV2,
  token: Token,
  reader: Reader,
  otherReads: () => Promise<unknown> | undefined,
): Promise<Caller> {
  const wish = route.audience === 'member' || route.audience === 'administrator' ? wishOf(event) : undefined;
  const knock = { route, reader, wish, runsAs: event.headers['x-run-as'] !== undefined, otherReads: otherReads() };
  const caller = await (token.key ? admitApplication(knock, token.key) : admitLogin(knock, token));
  if (!caller.session) return caller;
  if (route.audience === 'administrator' && !caller.session.administrator) throw onlyFor(route);
  requireOpen(route, caller.session);
  return caller;
}
