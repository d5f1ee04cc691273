import { SetupError } from '../../infra/local/errors.ts';
import { sameName } from '../../shared/model/names.ts';
import { RealmgateClient, type SegmentClient } from '../sdk/index.ts';
import { loadSession, type SavedSession, saveSession } from './saved-session.ts';

/** The options that every command has. */
export interface Globals {
  url?: string;
  segment?: string;
  role?: string;
  runAs?: string;
  json?: boolean;
}

export function addressFor({ url }: Globals): string {
  const given = url ?? loadSession()?.url ?? `http://127.0.0.1:${process.env.REALMGATE_PORT || 3000}`;
  if (!/^https?:\/\/[^/]/.test(given) || !URL.canParse(given))
    throw new SetupError(`"${given}" is not an address: it must begin with https:// or http://.`);
  return given.replace(/(\/v1)?\/*$/, '');
}

/** Saved tokens go only to the address that they came from. */
function sessionAt(url: string): SavedSession | undefined {
  const saved = loadSession();
  return saved?.url === url && !process.env.REALMGATE_TOKEN && !process.env.REALMGATE_KEY ? saved : undefined;
}

/** Long work outlasts being throttled for a minute. */
export const PATIENT_RETRIES = 10;

export function connect(globals: Globals, retries = 2): RealmgateClient {
  const url = addressFor(globals);
  const { REALMGATE_TOKEN: token, REALMGATE_KEY: key } = process.env;
  if (token && key) throw new SetupError('Both REALMGATE_TOKEN and REALMGATE_KEY are set: unset one.');
  if (key) return new RealmgateClient({ url, retries, key });
  if (token) return new RealmgateClient({ url, retries, tokens: { accessToken: token } });
  const saved = sessionAt(url);
  if (!saved)
    throw new SetupError(`You are not signed in at ${url}: run "realmgate login" first, or set REALMGATE_KEY.`);
  return new RealmgateClient({
    url,
    retries,
    tokens: saved.tokens,
    onTokens: (tokens) => saveSession(tokens && { ...saved, tokens }),
  });
}

/** The segment that is named, else the one saved at sign-in, else the only one that there is a choice of. */
export async function enter(globals: Globals, client: RealmgateClient = connect(globals)): Promise<SegmentClient> {
  const saved = sessionAt(addressFor(globals));
  let name = globals.segment ?? saved?.segment;
  if (!name && process.env.REALMGATE_KEY)
    throw new SetupError('An application has no segment of its own: name one with --segment.');
  if (!name) {
    const own = (await client.roles().all()).map((role) => role.segment);
    const choices =
      own.length || !(await client.me()).root
        ? [...new Set(own)]
        : (await client.segments.list().page({ limit: 20 })).items.map((each) => each.name);
    if (choices.length !== 1)
      throw new SetupError(
        `Name a segment with --segment${choices.length ? `, such as ${choices.slice(0, 20).join(', ')}` : ''}.`,
      );
    [name = ''] = choices;
  }
  const savedRole = sameName(name, saved?.segment ?? name) ? saved?.role : undefined;
  return client.segment(name, {
    role: globals.role ?? savedRole,
    ...(globals.runAs !== undefined && { runAs: globals.runAs }),
  });
}
