// This route is served here and not by the auth function, which has no rights in the user pool.
import { unescape as decode } from 'node:querystring';
import { invalidField, Problem } from '../../shared/api/problem.ts';
import type { applicationRoutes } from '../../shared/api/routes/applications.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { tokenFor } from '../../shared/identity/key-tokens.ts';
import { verifyToken } from '../../shared/identity/tokens.ts';
import { readKey } from '../../shared/model/application-keys.ts';
import { sameName } from '../../shared/model/names.ts';
import { holdsKey } from '../../shared/operations/applications.ts';
import { getApplication } from '../../shared/store/applications.ts';

interface Credentials {
  client_id?: string;
  client_secret?: string;
}

/** One answer for every cause. */
const refused = (): Problem => new Problem('unauthenticated', 'The application or its key was not accepted.');

/** RFC 6749, 2.3.1: each of the two is form-encoded before they are joined. */
function credentialsIn(authorization: string | undefined, body: Credentials): Credentials {
  if (authorization === undefined) return body;
  if (body.client_secret !== undefined)
    throw invalidField('client_secret', 'must not be sent beside an Authorization header');
  const pair = Buffer.from(/^Basic +(\S+)$/i.exec(authorization)?.[1] ?? '', 'base64').toString();
  const [client_id, client_secret, ...more] = pair.split(':').map((part) => decode(part));
  if (more.length || (body.client_id !== undefined && body.client_id !== client_id)) throw refused();
  return { client_id, client_secret };
}

export const tokenHandlers: HandlersOf<typeof applicationRoutes, 'Token'> = {
  async getToken({ body, authorization, reader }) {
    if (!body.grant_type) throw invalidField('grant_type', 'must be given');
    if (body.grant_type !== 'client_credentials') throw invalidField('grant_type', 'must be client_credentials');
    const { client_id = '', client_secret: key = '' } = credentialsIn(authorization, body);
    const name = readKey(key);
    const application =
      name && sameName(name.application, client_id) ? await getApplication(reader, name.application) : undefined;
    if (!name || !holdsKey(application, key) || application.disabled) throw refused();
    const token = await verifyToken(await tokenFor(name, key));
    return {
      access_token: token.text,
      token_type: 'Bearer',
      expires_in: token.expiresAt - Math.ceil(Date.now() / 1000),
    };
  },
};
