import { invalidField, Problem } from '../api/problem.ts';
import {
  type Credentials,
  createPoolUser,
  deletePoolUser,
  findPoolUser,
  setPoolEmail,
  setPoolPassword,
  signOutPoolUser,
  warnOfLiveTokens,
} from '../identity/pool-users.ts';
import { ROOT, ROOT_LOGIN } from '../model/names.ts';
import { Contention, untilSettled } from '../store/contention.ts';
import {
  type Claim,
  getClaim,
  getLogin,
  type Login,
  putClaim,
  putLogin,
  removeClaim,
  requireLoginUnchanged,
} from '../store/logins.ts';
import { Reader } from '../store/reader.ts';
import type { Stored } from '../store/table.ts';
import { Transaction } from '../store/transaction.ts';
import { changeLogin, deleteLogin, endOfTokens } from './logins.ts';
import { Plan } from './plan.ts';

/**
 * Cognito and the table cannot commit together. A Cognito user opens nothing until a login holds its `sub`, so
 * Cognito goes first on the way in and last on the way out. In between, a claim on the name keeps two requests from
 * working on the same user, and tells a later request that what it finds is left over.
 */
export interface Claimant {
  /** The same for each attempt at one request. */
  request: string;
  /** `Root`, or the segment whose administrator asks. */
  manager: string;
  /** Called once Cognito or the table has been changed. */
  noteChange(): void;
}

export interface Attempt extends Pick<Claimant, 'noteChange'> {
  id: string;
}

export function claimantOf({ id, noteChange }: Attempt, manager: string = ROOT): Claimant {
  return { request: id, manager, noteChange };
}

/** After this, a claim by the same manager counts as crashed. Only a repeat of the request would want it. */
const OWN_LEASE_MS = 3000;
/** Longer than a function can run, so that one tenant can never set the password of a login that another completes. */
const OTHERS_LEASE_MS = 60_000;

function requireUnclaimed(name: string, claim: Claim | undefined, { request, manager }: Claimant): void {
  if (!claim || claim.holder === request) return;
  const age = Date.now() - claim.at;
  if (age < OWN_LEASE_MS) throw new Contention('Another request is working on this login.');
  if (age < OTHERS_LEASE_MS && claim.manager !== manager) {
    throw new Problem('conflict', `Someone else is setting up the login ${name}. Try again in a minute.`);
  }
}

const claimBy = ({ request, manager }: Claimant, ours: boolean): Claim => ({
  holder: request,
  manager,
  at: Date.now(),
  ours,
});

interface Wanted extends Credentials {
  /** Start over with a new Cognito user, which also drops its TOTP device. */
  rebind?: boolean;
  /** Refuse a user that the pool has already. Otherwise root adopts it. */
  onlyNew?: boolean;
}

/** Takes the claim for as long as the plan is not committed. It fails if the login has changed since it was read. */
async function claimName(
  plan: Plan,
  name: string,
  before: Stored<Login> | undefined,
  claim: Claim,
  earlier: Stored<Claim> | undefined,
): Promise<void> {
  const lock = new Transaction(new Reader());
  requireLoginUnchanged(lock, name, before);
  const taken = putClaim(lock, name, claim, earlier);
  await lock.commit();
  removeClaim(plan, name, taken);
}

async function unclaimed(name: string, claimant: Claimant): Promise<Stored<Claim> | undefined> {
  const earlier = await getClaim(new Reader(), name);
  requireUnclaimed(name, earlier, claimant);
  return earlier;
}

/** The table has the last word on tokens, so a failure to end them in Cognito too must not keep it from being written. */
async function replacePassword(name: string, password: string, claimant: Claimant): Promise<Pick<Login, 'tokensFrom'>> {
  await setPoolPassword(name, password);
  claimant.noteChange();
  await signOutPoolUser(name).catch(warnOfLiveTokens);
  return endOfTokens();
}

async function newPoolUser(name: string, credentials: Credentials, claimant: Claimant): Promise<string> {
  const sub = await createPoolUser(name, credentials);
  claimant.noteChange();
  if (credentials.password) await setPoolPassword(name, credentials.password);
  return sub;
}

/** A rebind has deleted the login's Cognito user, and could not make the new one. Records that, and says so. */
async function leftUnbound({ author }: Plan, { name, sub }: Login, cause: unknown): Promise<never> {
  // One's own tokens stay, for they are the only way left to repeat the request.
  if (author.login !== name) {
    await untilSettled(async () => {
      const plan = new Plan(new Reader(), author);
      const login = await getLogin(plan.reader, name);
      if (login?.sub === sub) await changeLogin(plan, login, { sub: null }, 'signed_out');
      await plan.commit();
    });
  }
  if (!(cause instanceof Problem)) throw cause;
  const detail = `${cause.message} The old Cognito user of ${name} has been deleted already, so nobody can sign in with this login until it is given a password or invited again.`;
  throw new Problem(cause.transient ? 'unavailable' : cause.code, detail, { errors: cause.document().errors, cause });
}

async function bind(
  plan: Plan,
  login: Login,
  before: Stored<Login> | undefined,
  wanted: Wanted,
  claimant: Claimant,
): Promise<Partial<Login>> {
  const { name, email } = login;
  const { password } = wanted;
  const earlier = await unclaimed(name, claimant);
  const found = await findPoolUser(name);
  const madeByUs = earlier?.ours || (found === before?.sub && !before?.adopted);
  // Whatever holds the name of admin-Root gives way to a recovery, or a lost TOTP device could lock everyone out.
  const foreign = found !== undefined && !madeByUs && !(wanted.rebind && name === ROOT_LOGIN);
  // An invitation must reach the address given, not hand the login to whoever holds the name in the pool.
  if (foreign && (wanted.onlyNew || !plan.author.root || (!password && wanted.email))) {
    const remedy = 'Root can bind a login to it at /v1/logins, with a password or with neither password nor email.';
    throw new Problem('already_exists', `The user pool has a user named ${name} already. ${remedy}`);
  }
  if (wanted.rebind && !foreign && !password && !email)
    throw invalidField('rebind', 'needs a password, or an email to invite');

  await claimName(plan, name, before, claimBy(claimant, !foreign), earlier);
  if (foreign) return { sub: found, adopted: true, ...(password && (await replacePassword(name, password, claimant))) };
  const replaced = found !== undefined && found === before?.sub ? before : undefined;
  if (replaced) claimant.noteChange();
  if (found) await deletePoolUser(name);
  if (!password && !email) return { sub: null, adopted: false };
  const made = newPoolUser(name, { password, email }, claimant);
  return { sub: await (replaced ? made.catch((cause) => leftUnbound(plan, replaced, cause)) : made), adopted: false };
}

/**
 * Brings Cognito in line with a login that the plan writes, and binds the login to its Cognito user.
 * Call it last: everything that can refuse the request must have had its turn.
 */
export async function applyCredentials(
  plan: Plan,
  name: string,
  before: Stored<Login> | undefined,
  wanted: Wanted,
  claimant: Claimant,
): Promise<void> {
  const login = await getLogin(plan.reader, name);
  if (!login) throw new Error(`The plan does not write the login ${name}.`);
  const newEmail = login.email !== before?.email;
  if (before && !wanted.password && !wanted.rebind && !newEmail) return;

  if (before?.sub && !wanted.rebind && (await findPoolUser(name)) === before.sub) {
    // Without the claim, a password from a segment's administrator could land after root has taken the login over.
    await claimName(plan, name, before, claimBy(claimant, false), await unclaimed(name, claimant));
    if (newEmail) await setPoolEmail(name, login.email).then(claimant.noteChange);
    if (wanted.password)
      putLogin(plan, { ...login, ...(await replacePassword(name, wanted.password, claimant)) }, before);
    return;
  }
  if (before && !wanted.password && !wanted.rebind && !wanted.email) return;
  if (before?.sub && !plan.author.root) {
    throw new Problem(
      'conflict',
      `The Cognito user of ${name} is gone. Root can bind the login again by giving it a password.`,
    );
  }
  putLogin(plan, { ...login, ...(await bind(plan, login, before, wanted, claimant)) }, before);
}

/** Returns false if there was nothing to delete. Repeating it after a crash removes the Cognito user too. */
export async function eraseLogin(plan: Plan, name: string, claimant: Claimant): Promise<boolean> {
  const [login, earlier] = await Promise.all([getLogin(plan.reader, name), getClaim(plan.reader, name)]);
  if (!login && !earlier?.ours) return false;
  requireUnclaimed(name, earlier, claimant);
  if (login) await deleteLogin(plan, login);
  else requireLoginUnchanged(plan, name, undefined);
  const ours = !!earlier?.ours || (!!login?.sub && !login.adopted && (await findPoolUser(name)) === login.sub);
  const claim = ours ? putClaim(plan, name, claimBy(claimant, true), earlier) : undefined;
  await plan.commit();
  claimant.noteChange();
  if (!claim) return true;

  await deletePoolUser(name);
  const release = new Transaction(new Reader());
  removeClaim(release, name, claim);
  await release.commit().catch((error: unknown) => {
    // The name has been claimed anew, and starting over could delete that new login.
    if (!(error instanceof Contention)) throw error;
  });
  return true;
}
