import { invalidField, unauthenticated } from '../../shared/api/problem.ts';
import type { authRoutes, SignInView } from '../../shared/api/routes/auth.ts';
import type { Handlers } from '../../shared/http/request.ts';
import { seal, unseal } from '../../shared/http/seal.ts';
import { answerChallenge, type Challenge, type Outcome, refresh, signIn } from '../../shared/identity/sign-in.ts';
import { verifyToken } from '../../shared/identity/tokens.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { referenceFault } from '../../shared/model/names.ts';
import { loginOf } from '../../shared/operations/session.ts';
import { getLogin } from '../../shared/store/logins.ts';
import type { Reader } from '../../shared/store/reader.ts';

/** When the password was shown. It travels with sessions and refresh tokens, so that a logout ends those too. */
interface Since {
  since: number;
}

interface Renewal extends Since {
  username: string;
  refreshToken: string;
}

const CHALLENGE_SECONDS = LIMITS.challengeMinutes * 60;
const nowInSeconds = (): number => Math.floor(Date.now() / 1000);

async function requireOpenLogin(reader: Reader, username: string, since: number): Promise<void> {
  const login = await getLogin(reader, username);
  if (!login?.sub || login.disabled || since < login.tokensFrom) throw unauthenticated();
}

/** Cognito knows the password; the table decides whether the login may be used. */
async function present(reader: Reader, outcome: Outcome, since: number): Promise<SignInView> {
  if ('challenge' in outcome) {
    await requireOpenLogin(reader, outcome.challenge.username, since);
    return {
      challenge: { name: outcome.challenge.name, session: await seal('challenge', { ...outcome.challenge, since }) },
    };
  }
  const token = await verifyToken(outcome.accessToken);
  await loginOf(reader, token);
  const renewal = { username: token.username, refreshToken: outcome.refreshToken, since };
  return {
    accessToken: token.text,
    refreshToken: await seal('refresh', renewal),
    expiresIn: token.expiresAt - nowInSeconds(),
  };
}

export const signInHandlers: Handlers<Pick<typeof authRoutes, 'login' | 'answerChallenge' | 'refresh'>> = {
  async login({ body: { username, password }, reader }) {
    if (referenceFault(username) || !password || password.length > 256) throw unauthenticated();
    const outcome = await signIn(username, password);
    return present(reader, outcome, nowInSeconds());
  },

  async answerChallenge({ body, reader }) {
    const challenge = await unseal<Challenge & Since>('challenge', body.session);
    if (!challenge || challenge.since + CHALLENGE_SECONDS < nowInSeconds()) throw unauthenticated();
    if (body.name && body.name !== challenge.name)
      throw invalidField('name', `must be ${challenge.name} for this session`);
    const field = challenge.name === 'NEW_PASSWORD_REQUIRED' ? 'newPassword' : 'code';
    const answer = body[field];
    if (!answer) throw invalidField(field, `must be given to answer ${challenge.name}`);
    await requireOpenLogin(reader, challenge.username, challenge.since);
    return present(reader, await answerChallenge(challenge, answer), nowInSeconds());
  },

  async refresh({ body, reader }) {
    const renewal = await unseal<Renewal>('refresh', body.refreshToken);
    if (!renewal) throw unauthenticated();
    await requireOpenLogin(reader, renewal.username, renewal.since);
    const tokens = await present(reader, await refresh(renewal.username, renewal.refreshToken), renewal.since);
    if ('challenge' in tokens) throw unauthenticated();
    return tokens;
  },
};
