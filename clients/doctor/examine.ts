import { access, directory, jobs, keys, objects, recovery } from './functions.ts';
import { authorizer, awkwardIds, consoleFiles, cors, routes } from './gateway.ts';
import { type Check, type Examination, eraseScratch, makeScratch, type Scratch, type Verdict } from './scratch.ts';
import { logout, refresh } from './sign-in.ts';

export interface Result {
  check: string;
  status: 'ok' | 'failed' | 'skipped';
  detail: string;
}

/** In the order in which they run. The logout is last, because it ends the sign-in that the others use. */
const CHECKS: Record<string, Check> = {
  routes,
  authorizer,
  ids: awkwardIds,
  console: consoleFiles,
  cors,
  directory,
  objects,
  access,
  recovery,
  keys,
  jobs,
  refresh,
  logout,
};

async function attempt(check: string, work: () => Promise<Verdict>): Promise<Result> {
  try {
    const verdict = await work();
    return typeof verdict === 'string'
      ? { check, status: 'ok', detail: verdict }
      : { check, status: 'skipped', detail: verdict.skipped };
  } catch (error) {
    return { check, status: 'failed', detail: (error as Error).message };
  }
}

/** Gives each result as soon as it is known. After an interruption it goes straight to the clean-up. */
export async function examine(
  examination: Examination,
  onResult: (result: Result) => void,
  interrupted: AbortSignal,
): Promise<void> {
  let scratch: Scratch | undefined;
  onResult(
    await attempt('setup', async () => {
      scratch = await makeScratch(examination);
      return `Root made the segment ${examination.name}, and its administrator signed in.`;
    }),
  );
  for (const [name, check] of Object.entries(CHECKS))
    onResult(
      await attempt(name, async () => {
        if (interrupted.aborted) return { skipped: 'The run was interrupted.' };
        return scratch ? check(scratch) : { skipped: 'It needs the scratch segment.' };
      }),
    );
  onResult(await attempt('cleanup', () => eraseScratch(examination)));
}
