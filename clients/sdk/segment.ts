import type { GroupView, SegmentView, UserView } from '../../shared/api/schemas/identity.ts';
import type { ObjectView } from '../../shared/api/schemas/objects.ts';
import type { PolicyView } from '../../shared/api/schemas/policy.ts';
import type { ChangeView, JobView } from '../../shared/api/schemas/recovery.ts';
import type { Action } from '../../shared/model/actions.ts';
import type { Reason } from '../../shared/model/explain.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { isCollectionPath } from '../../shared/model/paths.ts';
import type { Security } from '../../shared/model/security.ts';
import { applyDeclaration } from './apply.ts';
import { requireFunctions, requireList, requireOptions, requireText, textIfGiven, toJson } from './arguments.ts';
import { isRealmgateError } from './errors.ts';
import { Listing } from './listing.ts';
import { poll } from './poll.ts';
import { principalIn, type Question, readOrigins, readQuestion } from './questions.ts';
import { readRecord } from './records.ts';
import { Scope } from './scope.ts';
import type { Transport } from './transport.ts';
import type {
  ApplyOptions,
  ApplyResult,
  Body,
  Declaration,
  Filters,
  Item,
  Line,
  Operation,
  OperationAt,
  Options,
  Outcome,
  Params,
  Result,
} from './types.ts';

export interface Acting {
  /** The principal to act in, where the subject has several. */
  role?: string;
  /** For delegates, applications and root. */
  runAs?: string;
}

/** A stored object's path, or the security of a record that you keep. */
export type Target = Body<'check'>['object'];

export interface About {
  /** Someone else, for administrators, delegates, applications and root. Leave the key out to ask about yourself. */
  principal?: string;
}

const S = '/v1/segments/{segment}';
type AnyLine = { [O in Operation]: Line<O> }[Operation];
type Own<L> = Omit<Params<OperationAt<L>>, 'segment'>;
type None = Record<never, never>;
type SecurityOutcome<O> = Outcome<
  O,
  O extends { recursive: true }
    ? JobView
    : 'recursive' extends keyof O
      ? JobView | Result<'getSecurity'>
      : Result<'getSecurity'>
>;

/** A batch stays well under the limit on bodies, however large its inline records are. */
const BATCH_CHARACTERS = LIMITS.bodyBytes / 4;

/** The API of one segment, in one role. */
export class SegmentClient {
  readonly name: string;
  readonly #transport: Transport;
  readonly #acting: Acting;

  constructor(transport: Transport, name: string, acting: Acting) {
    const { role } = requireOptions('The options', acting, ['role', 'runAs']);
    this.name = requireText("The segment's name", name);
    this.#transport = transport;
    this.#acting = { role, runAs: textIfGiven(acting, 'runAs') };
  }

  /** The same client, with the rights of another principal. */
  runAs(principal: string): SegmentClient {
    return new SegmentClient(this.#transport, this.name, { role: this.#acting.role, runAs: principal });
  }

  async may(action: Action, object: Target, options: About = {}): Promise<boolean> {
    const body = { ...readQuestion({ action, object }), principal: principalIn(options) };
    return (await this.#send(`POST ${S}/check`, {}, body)).allowed === true;
  }

  async explain(action: Action, object: Target, options: About = {}): Promise<{ allowed: boolean; reason: Reason }> {
    const body = { ...readQuestion({ action, object }), principal: principalIn(options), explain: true };
    return this.#send(`POST ${S}/check`, {}, body) as never;
  }

  /** Any number of checks, answered in order. */
  async mayEach(questions: Question[], options: About = {}): Promise<boolean[]> {
    const principal = principalIn(options);
    const checks = Array.from(requireList('The checks', questions), readQuestion);
    const answers: boolean[] = [];
    for (let start = 0, end = 0; start < checks.length; start = end) {
      for (let size = 0; end < checks.length && end - start < LIMITS.checks && size < BATCH_CHARACTERS; end++)
        size += toJson(checks[end]).length;
      const { results } = await this.#send(`POST ${S}/checks`, {}, { checks: checks.slice(start, end), principal });
      answers.push(...results.map(({ allowed }) => allowed === true));
    }
    return answers;
  }

  async scope(options: About = {}): Promise<Scope> {
    const principal = principalIn(options);
    const data = await this.#send(`GET ${S}/scope`, {}, undefined, { principal, version: 2 }).catch(
      (error: unknown) => {
        // A service that does not know this version has no policy either.
        if (!isRealmgateError(error, 'invalid_request') || error.errors[0]?.field !== 'version') throw error;
        return this.#send(`GET ${S}/scope`, {}, undefined, { principal });
      },
    );
    return new Scope({ owningSegment: this.name, ...data });
  }

  defaults = async (body: Body<'getDefaults'> = {}): Promise<Security> =>
    this.#send(`POST ${S}/defaults`, {}, readOrigins(body));
  who = (object: Target, filters: Filters<'listWho'> = {}): Listing<Item<'listWho'>> =>
    typeof object === 'string'
      ? this.#list(
          isCollectionPath(object) ? `GET ${S}/who/{collection}` : `GET ${S}/who/{path}`,
          { path: object, collection: object } as never,
          filters,
        )
      : new Listing((paging) => {
          const { action } = requireOptions('The filters', filters, ['action']);
          return this.#send(`POST ${S}/who`, {}, { action, object: readRecord(object) }, paging);
        });
  /** The paths on which an action is allowed, without their objects. */
  paths = (collection: string, filters: Filters<'listPaths'> = {}): Listing<{ path: string }> =>
    new Listing((query) => {
      const given = requireOptions('The filters', filters, ['action', 'principal']);
      const about = { action: textIfGiven(given, 'action'), principal: textIfGiven(given, 'principal') };
      return this.#send(`GET ${S}/paths/{collection}`, { collection }, undefined, { ...query, ...about });
    });
  me = (): Promise<Result<'getRole'>> => this.#send(`GET ${S}/me`, {});
  assigned = (filters?: Filters<'listAssigned'>): Listing<ObjectView> =>
    this.#list(`GET ${S}/me/assigned`, {}, filters);
  collections = (filters?: Filters<'listCollections'>): Listing<{ name: string }> =>
    this.#list(`GET ${S}/collections`, {}, filters);
  findings = (): Listing<Item<'listFindings'>> => this.#list(`GET ${S}/findings`, {});

  /** Lets people or groups read or edit an object, by default with all under it that is not internal. */
  share = <const B extends Body<'share'>, const O extends Options<'share'> = None>(
    path: string,
    body: B,
    options?: O,
  ): Promise<
    Outcome<
      O,
      B extends { recursive: false }
        ? Result<'getSecurity'>
        : 'recursive' extends keyof B
          ? JobView | Result<'getSecurity'>
          : JobView
    >
  > => this.#send(`POST ${S}/share/{path}`, { path }, body, options) as never;

  /** Brings the groups and the policy to what is declared. It is safe to run again. */
  apply = (declaration: Declaration, options?: ApplyOptions): Promise<ApplyResult> =>
    applyDeclaration(this, declaration, options);

  readonly policy = {
    get: (): Promise<PolicyView> => this.#send(`GET ${S}/policy`, {}),
    /** Replaces it as a whole. */
    put: <const O extends Options<'putPolicy'> = None>(
      body: Body<'putPolicy'>,
      options?: O,
    ): Promise<Outcome<O, PolicyView>> => this.#send(`PUT ${S}/policy`, {}, body, options) as never,
  };

  readonly settings = {
    get: (): Promise<SegmentView> => this.#send(`GET ${S}`, {}),
    update: <const O extends Options<'updateSegment'> = None>(
      body: Body<'updateSegment'>,
      options?: O,
    ): Promise<Outcome<O, SegmentView>> => this.#send(`PATCH ${S}`, {}, body, options) as never,
  };

  readonly objects = {
    create: (
      collection: string,
      body: Body<'createObject'> = {},
      options?: Options<'createObject'>,
    ): Promise<ObjectView> => this.#send(`POST ${S}/objects/{collection}`, { collection }, body, options),
    list: (collection: string, filters?: Filters<'listObjects'>): Listing<ObjectView> =>
      this.#list(`GET ${S}/objects/{collection}`, { collection }, filters),
    get: (path: string): Promise<ObjectView> => this.#send(`GET ${S}/objects/{path}`, { path }),
    update: (path: string, body: Body<'updateObject'>, options?: Options<'updateObject'>): Promise<ObjectView> =>
      this.#send(`PATCH ${S}/objects/{path}`, { path }, body, options),
    delete: (path: string, options?: Options<'deleteObject'>): Promise<void> =>
      this.#send(`DELETE ${S}/objects/{path}`, { path }, undefined, options),
  };

  readonly security = {
    get: (path: string): Promise<Result<'getSecurity'>> => this.#send(`GET ${S}/security/{path}`, { path }),
    list: (collection: string): Listing<Item<'listSecurity'>> =>
      this.#list(`GET ${S}/security/{collection}`, { collection }),
    update: <const O extends Options<'updateSecurity'> = None>(
      path: string,
      body: Body<'updateSecurity'>,
      options?: O,
    ): Promise<SecurityOutcome<O>> => this.#send(`PATCH ${S}/security/{path}`, { path }, body, options) as never,
  };

  readonly users = {
    create: <const O extends Options<'createUser'> = None>(
      body: Body<'createUser'>,
      options?: O,
    ): Promise<Outcome<O, UserView>> => this.#send(`POST ${S}/users`, {}, body, options) as never,
    /** Only administrators get more than the names. */
    list: (): Listing<Pick<UserView, 'name'> & Partial<UserView>> => this.#list(`GET ${S}/users`, {}),
    get: (name: string): Promise<UserView> => this.#send(`GET ${S}/users/{name}`, { name }),
    update: <const O extends Options<'updateUser'> = None>(
      name: string,
      body: Body<'updateUser'>,
      options?: O,
    ): Promise<Outcome<O, UserView>> => this.#send(`PATCH ${S}/users/{name}`, { name }, body, options) as never,
    delete: <const O extends Options<'deleteUser'> = None>(name: string, options?: O): Promise<Outcome<O, undefined>> =>
      this.#send(`DELETE ${S}/users/{name}`, { name }, undefined, options) as never,
    /** For good, and also from the history. The job's `skips` name what has to be erased elsewhere. */
    erase: <const O extends Options<'erasePerson'> = None>(name: string, options?: O): Promise<Outcome<O, JobView>> =>
      this.#send(`POST ${S}/users/{name}/erase`, { name }, {}, options) as never,
  };

  readonly groups = {
    create: <const O extends Options<'createGroup'> = None>(
      body: Body<'createGroup'>,
      options?: O,
    ): Promise<Outcome<O, GroupView>> => this.#send(`POST ${S}/groups`, {}, body, options) as never,
    /** Only administrators get more than the names. */
    list: (): Listing<Pick<GroupView, 'name'> & Partial<GroupView>> => this.#list(`GET ${S}/groups`, {}),
    get: (name: string): Promise<GroupView> => this.#send(`GET ${S}/groups/{name}`, { name }),
    members: (name: string): Listing<Item<'listMembers'>> => this.#list(`GET ${S}/groups/{name}/members`, { name }),
    update: <const O extends Options<'updateGroup'> = None>(
      name: string,
      body: Body<'updateGroup'>,
      options?: O,
    ): Promise<Outcome<O, GroupView>> => this.#send(`PATCH ${S}/groups/{name}`, { name }, body, options) as never,
    delete: <const O extends Options<'deleteGroup'> = None>(
      name: string,
      options?: O,
    ): Promise<Outcome<O, undefined>> => this.#send(`DELETE ${S}/groups/{name}`, { name }, undefined, options) as never,
  };

  readonly changes = {
    list: (filters?: Filters<'listChanges'>): Listing<ChangeView> => this.#list(`GET ${S}/changes`, {}, filters),
    undo: <const O extends Options<'undoChange'> = None>(id: string, options?: O): Promise<Outcome<O, ChangeView>> =>
      this.#send(`POST ${S}/changes/{id}/undo`, { id }, {}, options) as never,
  };

  readonly jobs = {
    start: <const O extends Options<'startJob'> = None>(
      body: Body<'startJob'>,
      options?: O,
    ): Promise<Outcome<O, JobView>> => this.#send(`POST ${S}/jobs`, {}, body, options) as never,
    list: (): Listing<JobView> => this.#list(`GET ${S}/jobs`, {}),
    get: (id: string): Promise<JobView> => this.#send(`GET ${S}/jobs/{id}`, { id }),
    resume: (id: string): Promise<JobView> => this.#send(`POST ${S}/jobs/{id}/resume`, { id }, {}),
    /** Returns the job once it is done or has failed. */
    wait: async (
      id: string,
      options: { onProgress?(job: JobView): void; signal?: AbortSignal } = {},
    ): Promise<JobView> => {
      const { onProgress, signal } = requireOptions('The options', options, ['onProgress', 'signal']);
      requireFunctions(options, 'onProgress');
      return poll(signal, async () => {
        const job = await this.jobs.get(id);
        onProgress?.(job);
        return job.status === 'running' ? undefined : job;
      });
    },
  };

  async #send<L extends AnyLine>(
    line: L,
    params: Own<L>,
    body?: Body<OperationAt<L>>,
    options?: object,
  ): Promise<Result<OperationAt<L>>> {
    const { role, runAs } = this.#acting;
    // An empty header may be dropped on the way, which would leave the caller's own rights in force.
    const headers = {
      ...(role !== undefined && { 'x-role': encodeURIComponent(requireText('role', role)) }),
      ...(runAs !== undefined && { 'x-run-as': encodeURIComponent(requireText('runAs', runAs)) }),
    };
    return this.#transport.send(line, { params: { ...params, segment: this.name } as never, body, options, headers });
  }

  #list<L extends AnyLine>(line: L, params: Own<L>, filters?: object): Listing<Item<OperationAt<L>>> {
    return new Listing((query) => this.#send(line, params, undefined, query) as never, filters);
  }
}
