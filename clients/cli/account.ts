import { readKey } from '../../shared/model/application-keys.ts';
import { isRealmgateError, RealmgateClient } from '../sdk/index.ts';
import { addressFor, connect, type Globals } from './context.ts';
import { saveSession, sessionFile } from './saved-session.ts';
import { askNewPassword, askSecret, printJson, printTable, say } from './terminal.ts';

export async function login(username: string, options: Globals): Promise<void> {
  const url = addressFor(options);
  const client = new RealmgateClient({ url, retries: 2 });
  let challenge = await client.login(username, process.env.REALMGATE_PASSWORD || (await askSecret('The password')));
  while (challenge) {
    const answer =
      challenge.name === 'NEW_PASSWORD_REQUIRED'
        ? { newPassword: await askNewPassword() }
        : { code: await askSecret('The code from the authenticator app') };
    challenge = await client.answerChallenge(challenge, answer);
  }
  const { segment, role } = options;
  const me = await client.me();
  if (segment) await client.segment(segment, { role }).me();
  saveSession(client.tokens && { url, tokens: client.tokens, segment, role });
  if (options.json) printJson({ url, ...me });
  else say(`Signed in at ${url} as ${me.login}. The tokens are in ${sessionFile()}.`);
}

export async function logout(options: Globals): Promise<void> {
  await connect(options).logout();
  if (options.json) printJson({ signedOut: true });
  else say('Signed out, here and everywhere else.');
}

export async function whoami(options: Globals): Promise<void> {
  const client = connect(options);
  const key = process.env.REALMGATE_KEY;
  if (key) {
    // Only a key that is accepted gets as far as being forbidden.
    await client.me().catch((error: unknown) => {
      if (!isRealmgateError(error, 'forbidden')) throw error;
    });
    const { application, id } = readKey(key.trim()) ?? {};
    return options.json
      ? printJson({ url: addressFor(options), application, key: id })
      : say(`The application ${application} at ${addressFor(options)}, with the key ${id}`);
  }
  const [me, roles] = await Promise.all([client.me(), client.roles().all()]);
  if (options.json) return printJson({ url: addressFor(options), ...me, roles });
  say(`${me.login} at ${addressFor(options)}, subject ${me.subject}${me.root ? ', root' : ''}`);
  printTable(
    ['SEGMENT', 'ROLE'],
    roles.map((role) => [role.segment, role.principal]),
    'No roles.',
  );
}
