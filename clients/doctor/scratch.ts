// What the checks work with, and how it is made and removed.
import { generatePassword } from '../../infra/local/data-folder.ts';
import { administratorOf } from '../../shared/model/names.ts';
import { isRealmgateError, RealmgateClient } from '../sdk/index.ts';

export interface Examination {
  url: string;
  root: RealmgateClient;
  /** The name of the scratch segment, and of the scratch application. */
  name: string;
  /** How long a job may take. */
  waitSeconds: number;
  /** An origin that browsers should be able to call from. */
  origin?: string;
  fetch: typeof fetch;
}

export interface Scratch extends Examination {
  /** Signed in as the segment's administrator. Root's own sign-in is never put at risk. */
  admin: RealmgateClient;
}

/** A check returns what it saw, or why it could not look. It throws if the assumption is false. */
export type Verdict = string | { skipped: string };
export type Check = (scratch: Scratch) => Promise<Verdict>;

export function demand(holds: boolean, otherwise: string): asserts holds {
  if (!holds) throw new Error(otherwise);
}

/** The local stack is known to differ from AWS in a few ways. */
export const isLocal = ({ url }: Examination): boolean =>
  ['127.0.0.1', 'localhost', '[::1]'].includes(new URL(url).hostname);

/** Undefined if the thing is not there. */
export const ifFound = <T>(request: Promise<T>): Promise<T | undefined> =>
  request.catch((error: unknown) => {
    if (!isRealmgateError(error, 'not_found')) throw error;
    return undefined;
  });

export async function inTime<T>({ waitSeconds }: Examination, wait: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const signal = AbortSignal.timeout(waitSeconds * 1000);
  return wait(signal).catch((error: unknown) => {
    demand(
      error !== signal.reason,
      `The job did not end in ${waitSeconds} s. Look at the jobs function's log, its stream trigger and the dead-letter queue.`,
    );
    throw error;
  });
}

export async function makeScratch(examination: Examination): Promise<Scratch> {
  const { url, root, name, fetch } = examination;
  const password = generatePassword();
  await root.segments.create({ name, administrator: { password } });
  const admin = new RealmgateClient({ url, fetch });
  const challenge = await admin.login(administratorOf(name), password);
  demand(!challenge, `The user pool asks the new administrator for ${challenge?.name}.`);
  return { ...examination, admin };
}

/** It assumes nothing about how far the checks got. */
export async function eraseScratch(examination: Examination): Promise<string> {
  const { root, name } = examination;
  const { settings } = root.segment(name);
  const eraseSegment = async (): Promise<void> => {
    if (!(await ifFound(settings.get()))) return;
    await settings.update({ disabled: true });
    await inTime(examination, (signal) => root.segments.erase(name, { signal }));
    demand(!(await ifFound(root.logins.get(administratorOf(name)))), "The administrator's login is still there.");
  };
  const faults: string[] = [];
  await ifFound(root.applications.delete(name)).catch((error: Error) =>
    faults.push(`${error.message} To finish, run "realmgate applications delete ${name}".`),
  );
  await eraseSegment().catch((error: Error) =>
    faults.push(`${error.message} To finish, run "realmgate erase ${name}".`),
  );
  demand(!faults.length, faults.join(' '));
  return `The segment ${name}, its login and its application are gone.`;
}
