import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { Problem } from '../api/problem.ts';
import { type Route, SEGMENT } from '../api/route.ts';
import type { Token } from '../identity/tokens.ts';
import { segmentNameFault } from '../model/names.ts';
import { loginOf, openSession, type Session, sessionReads, type Wish } from '../operations/session.ts';
import { getLogin } from '../store/people.ts';
import type { Reader } from '../store/reader.ts';
import { getSegment } from '../store/segments.ts';
import { readNameHeader } from './input.ts';
import type { SignedIn } from './request.ts';

function wishOf(event: APIGatewayProxyEventV2): Wish {
  const segment = event.pathParameters?.segment ?? '';
  if (segmentNameFault(segment))
    throw new Problem('no_role', 'No segment can have this name. GET /v1/me/roles lists your roles.');
  return {
    segment,
    role: readNameHeader(event, 'X-Role'),
    runAs: readNameHeader(event, 'X-Run-As'),
  };
}

/** Loads the caller, along with whatever `otherReads` starts, and refuses one that the route is not for. */
export async function admit(
  route: Route,
  event: APIGatewayProxyEventV2,
  token: Token,
  reader: Reader,
  otherReads: () => Promise<unknown> | undefined,
): Promise<SignedIn & { session?: Session }> {
  const wish = route.audience === 'member' || route.audience === 'administrator' ? wishOf(event) : undefined;
  await Promise.all([
    getLogin(reader, token.username),
    wish && sessionReads(reader, token.username, wish),
    otherReads(),
  ]);
  const login = await loginOf(reader, token);
  if (!wish) {
    if (route.audience === 'root' && (!login.root || event.headers['x-run-as'] !== undefined)) {
      throw new Problem('forbidden', 'Only root may do this, and not while running as someone else.');
    }
    return { token, login };
  }
  if (route.path === SEGMENT && login.root && !(await getSegment(reader, wish.segment))) {
    throw new Problem('not_found', `There is no segment named ${wish.segment}.`);
  }
  const session = await openSession(reader, login, wish);
  if (route.audience === 'administrator' && !session.administrator) {
    throw new Problem(
      'forbidden',
      "Only the segment's administrators may do this, and not while running as someone else.",
    );
  }
  return { token, login, session };
}
