import type { authRoutes, RoleView } from '../../shared/api/routes/auth.ts';
import { pageOf, slice } from '../../shared/http/paging.ts';
import type { Handlers, SignedIn } from '../../shared/http/request.ts';
import { warnOfLiveTokens } from '../../shared/identity/pool-users.ts';
import { changePassword, setTotp, signOut, startTotp, verifyTotp } from '../../shared/identity/sign-in.ts';
import type { Actor } from '../../shared/model/decisions.ts';
import { isEnabled } from '../../shared/model/owner-sets.ts';
import { homeOf } from '../../shared/model/paths.ts';
import { actorOf } from '../../shared/operations/actors.ts';
import { changeLogin, endOfTokens } from '../../shared/operations/logins.ts';
import { shownPath } from '../../shared/operations/places.ts';
import { Plan } from '../../shared/operations/plan.ts';
import { authorOf } from '../../shared/operations/session.ts';
import { untilSettled } from '../../shared/store/contention.ts';
import type { Change } from '../../shared/store/history.ts';
import { getLogin, type Login } from '../../shared/store/logins.ts';
import { Reader } from '../../shared/store/reader.ts';
import { loadRealm } from '../../shared/store/realm.ts';
import { getSegment } from '../../shared/store/segments.ts';
import { getUser, type Role, readRoles } from '../../shared/store/users.ts';

/** Settles by itself, because what Cognito has done by now could not be done a second time. */
function record({ login }: SignedIn, event: Change['kind'], fields: Partial<Login> = {}): Promise<undefined> {
  return untilSettled(async () => {
    const plan = new Plan(new Reader(), authorOf(login));
    const current = await getLogin(plan.reader, login.name);
    if (current?.uid === login.uid) await changeLogin(plan, current, fields, event);
    await plan.commit();
    return undefined;
  });
}

/** The table has the last word here, so an outage of Cognito does not keep anyone from ending their tokens. */
async function endTokens(request: SignedIn, event: Change['kind']): Promise<undefined> {
  await record(request, event, endOfTokens());
  await signOut(request.token.text).catch(warnOfLiveTokens);
  return undefined;
}

async function roleView(reader: Reader, login: Login, { segment, principal }: Role): Promise<RoleView | undefined> {
  const [header, user] = await Promise.all([getSegment(reader, segment), getUser(reader, segment, principal)]);
  if (!header || header.disabled || !isEnabled(user)) return undefined;
  const realm = await loadRealm(header);
  const actor: Actor = login.root
    ? { kind: 'root', name: principal, policy: realm.policy }
    : actorOf(realm, principal, user);
  return {
    segment,
    principal,
    home: homeOf(principal),
    contact: await shownPath({ reader, realm, actor }, user.contact),
  };
}

export const accountHandlers: Handlers<Omit<typeof authRoutes, 'health' | 'login' | 'answerChallenge' | 'refresh'>> = {
  logout: (request) => endTokens(request, 'signed_out'),

  async changePassword(request) {
    await changePassword(request.token.text, request.body.oldPassword, request.body.newPassword);
    request.noteChange();
    return endTokens(request, 'password_set');
  },

  async startTotp({ token, login }) {
    const secret = await startTotp(token.text);
    return {
      secret,
      uri: `otpauth://totp/Realmgate:${encodeURIComponent(login.name)}?secret=${secret}&issuer=Realmgate`,
    };
  },

  async confirmTotp(request) {
    await verifyTotp(request.token.text, request.body.code);
    request.noteChange();
    await setTotp(request.token.text, true);
    return record(request, 'totp_changed');
  },

  async removeTotp(request) {
    await setTotp(request.token.text, false);
    request.noteChange();
    return record(request, 'totp_changed');
  },

  getMe: async ({ login }) => ({ login: login.name, subject: login.subject, root: login.root }),

  async listRoles(request) {
    const { rows, next } = await slice(
      request,
      (range) => readRoles(request.login.subject, range),
      (role) => (isEnabled(role) ? role : undefined),
    );
    const views = await Promise.all(rows.map(({ value }) => roleView(request.reader, request.login, value)));
    const page = await pageOf(request, { rows, next });
    return { ...page, items: views.filter((view) => view !== undefined) };
  },
};
