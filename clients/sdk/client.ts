import type { ApplicationView } from '../../shared/api/schemas/applications.ts';
import type { LoginView, RealmEntry, SegmentView, SubjectView } from '../../shared/api/schemas/identity.ts';
import type { ChangeView } from '../../shared/api/schemas/recovery.ts';
import { DEFAULT_REALM, sameName } from '../../shared/model/names.ts';
import { requireOptions, requireText } from './arguments.ts';
import type { Chunks } from './export-file.ts';
import { Listing } from './listing.ts';
import { type Acting, SegmentClient } from './segment.ts';
import {
  type EraseOptions,
  type ExportOptions,
  eraseSegment,
  exportSegment,
  type LoadOptions,
  loadSegment,
} from './tenancy.ts';
import { type ClientOptions, Transport } from './transport.ts';
import type { Body, Filters, Item, Options, Result, Tokens } from './types.ts';

export type Challenge = Extract<Result<'login'>, { challenge: unknown }>['challenge'];

/** Signing in, root's work, and the way into a segment. */
export class RealmgateClient {
  readonly #api: Transport;

  constructor(options: ClientOptions) {
    this.#api = new Transport(options);
  }

  get tokens(): Tokens | undefined {
    return this.#api.tokens;
  }

  segment(name: string, acting: Acting = {}): SegmentClient {
    return new SegmentClient(this.#api, name, acting);
  }

  /** Returns the challenge that has to be answered first, if there is one. */
  async login(username: string, password: string): Promise<Challenge | undefined> {
    return this.#enter(await this.#api.send('POST /v1/auth/login', { body: { username, password } }));
  }

  async answerChallenge(
    challenge: Challenge,
    answer: { newPassword: string } | { code: string },
  ): Promise<Challenge | undefined> {
    const { session } = requireOptions('The challenge', challenge);
    return this.#enter(await this.#api.send('POST /v1/auth/challenge', { body: { session, ...answer } }));
  }

  /** Ends all tokens of the login, wherever they are. The client forgets its own even if that fails. */
  async logout(): Promise<void> {
    await this.#api.send('POST /v1/auth/logout', { body: {} }).finally(() => this.#api.keep(undefined));
  }

  /** This ends the login's tokens, so sign in again afterwards. */
  async changePassword(oldPassword: string, newPassword: string): Promise<void> {
    await this.#api.send('POST /v1/auth/password', { body: { oldPassword, newPassword } });
    this.#api.keep(undefined);
  }

  me = (): Promise<Result<'getMe'>> => this.#api.send('GET /v1/me');
  roles = (): Listing<Item<'listRoles'>> => new Listing((options) => this.#api.send('GET /v1/me/roles', { options }));

  readonly totp = {
    start: (): Promise<Result<'startTotp'>> => this.#api.send('POST /v1/auth/totp', { body: {} }),
    confirm: (code: string): Promise<void> => this.#api.send('POST /v1/auth/totp/confirm', { body: { code } }),
    remove: (): Promise<void> => this.#api.send('DELETE /v1/auth/totp'),
  };

  readonly subjects = {
    create: (body: Body<'createSubject'>): Promise<SubjectView> => this.#api.send('POST /v1/subjects', { body }),
    list: (): Listing<SubjectView> => new Listing((options) => this.#api.send('GET /v1/subjects', { options })),
    get: (name: string): Promise<SubjectView> => this.#api.send('GET /v1/subjects/{name}', { params: { name } }),
    update: (name: string, body: Body<'updateSubject'>, options?: Options<'updateSubject'>): Promise<SubjectView> =>
      this.#api.send('PATCH /v1/subjects/{name}', { params: { name }, body, options }),
    delete: (name: string, options?: Options<'deleteSubject'>): Promise<void> =>
      this.#api.send('DELETE /v1/subjects/{name}', { params: { name }, options }),
  };

  readonly logins = {
    create: (body: Body<'createLogin'>): Promise<LoginView> => this.#api.send('POST /v1/logins', { body }),
    list: (): Listing<LoginView> => new Listing((options) => this.#api.send('GET /v1/logins', { options })),
    get: (name: string): Promise<LoginView> => this.#api.send('GET /v1/logins/{name}', { params: { name } }),
    update: (name: string, body: Body<'updateLogin'>, options?: Options<'updateLogin'>): Promise<LoginView> =>
      this.#api.send('PATCH /v1/logins/{name}', { params: { name }, body, options }),
    delete: (name: string, options?: Options<'deleteLogin'>): Promise<void> =>
      this.#api.send('DELETE /v1/logins/{name}', { params: { name }, options }),
  };

  readonly applications = {
    create: (body: Body<'createApplication'>): Promise<ApplicationView> =>
      this.#api.send('POST /v1/applications', { body }),
    list: (): Listing<ApplicationView> => new Listing((options) => this.#api.send('GET /v1/applications', { options })),
    get: (name: string): Promise<ApplicationView> =>
      this.#api.send('GET /v1/applications/{name}', { params: { name } }),
    update: (
      name: string,
      body: Body<'updateApplication'>,
      options?: Options<'updateApplication'>,
    ): Promise<ApplicationView> => this.#api.send('PATCH /v1/applications/{name}', { params: { name }, body, options }),
    delete: (name: string, options?: Options<'deleteApplication'>): Promise<void> =>
      this.#api.send('DELETE /v1/applications/{name}', { params: { name }, options }),
    keys: {
      /** The key is shown this once. */
      create: (name: string): Promise<Result<'createKey'>> =>
        this.#api.send('POST /v1/applications/{name}/keys', { params: { name }, body: {} }),
      delete: (name: string, id: string): Promise<void> =>
        this.#api.send('DELETE /v1/applications/{name}/keys/{id}', { params: { name, id } }),
    },
  };

  /** One segment is read and changed through `segment(name).settings`. */
  readonly segments = {
    create: (body: Body<'createSegment'>): Promise<SegmentView> => this.#api.send('POST /v1/segments', { body }),
    list: (): Listing<SegmentView> => new Listing((options) => this.#api.send('GET /v1/segments', { options })),
    /** The text of an export file, a line at a time. */
    export: (name: string, options?: ExportOptions): AsyncGenerator<string> => exportSegment(this.#api, name, options),
    /** Checks an export, and makes a new segment from it. Run it again after an interruption. */
    load: (name: string, open: () => Chunks, options?: LoadOptions): Promise<{ lines: number }> =>
      loadSegment(this.#api, name, open, options),
    /** Begins to erase a disabled segment for good. `settings.get()` shows the progress. */
    delete: (segment: string, options?: Options<'eraseSegment'>): Promise<SegmentView> =>
      this.#api.send('DELETE /v1/segments/{segment}', { params: { segment }, options }),
    /** The same, and waits until it is gone. */
    erase: (name: string, options?: EraseOptions): Promise<void> => eraseSegment(this.#api, name, options),
  };

  readonly realms = {
    list: (): Listing<{ name: string }> => new Listing((options) => this.#api.send('GET /v1/realms', { options })),
    principals: (realm: string): Listing<RealmEntry> =>
      new Listing((options) =>
        sameName(requireText('The realm', realm), DEFAULT_REALM)
          ? this.#api.send('GET /v1/realms/Default/principals', { options })
          : this.#api.send('GET /v1/realms/{segment}/principals', { params: { segment: realm }, options }),
      ),
  };

  /** Root's history: subjects, logins, applications and segments. */
  readonly changes = {
    list: (filters?: Filters<'listRootChanges'>): Listing<ChangeView> =>
      new Listing((options) => this.#api.send('GET /v1/changes', { options }), filters),
    undo: (id: string, options?: Options<'undoRootChange'>): Promise<ChangeView> =>
      this.#api.send('POST /v1/changes/{id}/undo', { params: { id }, body: {}, options }),
  };

  #enter(answer: Result<'login'>): Challenge | undefined {
    if ('challenge' in answer) return answer.challenge;
    this.#api.keep(answer);
    return undefined;
  }
}
