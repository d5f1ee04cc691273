import { invalid, requireFunctions, requireOptions, requireText, toJson } from './arguments.ts';
import { refusal, silence } from './causes.ts';
import { isRealmgateError, RealmgateError } from './errors.ts';
import { type KeySource, KeyTokens } from './key-tokens.ts';
import type { Body, Line, Operation, OperationAt, Params, Result, Tokens } from './types.ts';

export interface ClientOptions {
  /** The API's address, without `/v1`. */
  url: string;
  /** An application's key, or a function that fetches it. The client gets and renews its tokens. */
  key?: KeySource;
  /** From an earlier sign-in. */
  tokens?: Tokens;
  /** Hears of new tokens, and of their end, so that they can be kept. */
  onTokens?(tokens: Tokens | undefined): void;
  /** In place of `tokens`, for a program that gets its tokens from Cognito itself. */
  getAccessToken?(): string | Promise<string>;
  /** How often a request that is safe to repeat is repeated. Default: 3. */
  retries?: number;
  /** How long to wait for one answer. Default: 35,000, a little more than the gateway does. */
  timeoutMs?: number;
  fetch?: typeof fetch;
}

export interface Call<O extends Operation> {
  params?: Params<O>;
  /** The query, and `ifMatch`. */
  options?: object;
  body?: Body<O>;
  headers?: Record<string, string>;
}

type AnyCall = Omit<Call<Operation>, 'params' | 'body'> & { params?: Record<string, string>; body?: unknown };

const TOKEN_LINE = 'POST /v1/auth/token';
const WITHOUT_TOKEN = /^\w+ \/v1\/(health|auth\/(login|challenge|refresh|token))$/;
/** Repeating one of these after an unknown outcome does no harm. createUser is made to be run again. */
const REPEATABLE = /^GET |^POST .*\/(check|checks|defaults|who|load|users|auth\/token|auth\/login|auth\/refresh)$/;
const RENEW_BEFORE_MS = 30_000;

function addressOf(template: string, { params = {}, options }: AnyCall): string {
  const given = Object.entries(options ?? {}).filter(([name, value]) => value !== undefined && name !== 'ifMatch');
  const query = new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]));
  const path = template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = requireText(`The ${name}`, params[name]);
    const parts = value.split('/');
    const spansParts = name === 'path' || name === 'collection';
    // On the way, such a value could turn into the address of something else. The server judges it in the query.
    const fragile =
      /[%?]/.test(value) || parts.some((part) => /^\.{0,2}$/.test(part)) || (parts.length > 1 && !spansParts);
    if (!fragile) return parts.map(encodeURIComponent).join('/');
    if (!spansParts && name !== 'name') throw invalid(`"${value}" cannot be a ${name}.`);
    query.set('at', value);
    return '-';
  });
  return `${query}` ? `${path}?${query}` : path;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Sends requests, keeps the tokens fresh, and repeats what is safe to repeat. */
export class Transport {
  readonly #options: ClientOptions;
  readonly #keyTokens: KeyTokens | undefined;
  #tokens: Tokens | undefined;
  #renewal: Promise<void> | undefined;

  constructor(options: ClientOptions) {
    const { url, retries = 0, timeoutMs = 0 } = requireOptions("The client's options", options);
    if (typeof url !== 'string') requireText('url', url);
    requireFunctions(options, 'onTokens', 'getAccessToken', 'fetch');
    if (!(retries >= 0 && timeoutMs >= 0)) throw invalid('retries and timeoutMs must be numbers from 0.');
    if ('key' in options) {
      if (options.tokens || options.getAccessToken) throw invalid('Give a key or tokens, and not both.');
      this.#keyTokens = new KeyTokens(options.key as KeySource, (body) => this.send(TOKEN_LINE, { body }));
    }
    this.#options = options;
    this.#tokens = options.tokens;
  }

  get tokens(): Tokens | undefined {
    return this.#tokens;
  }

  keep(answer: Result<'refresh'> | undefined): void {
    this.#tokens = answer && {
      accessToken: answer.accessToken,
      refreshToken: answer.refreshToken,
      expiresAt: Date.now() + answer.expiresIn * 1000,
    };
    this.#options.onTokens?.(this.#tokens);
  }

  async send<L extends { [O in Operation]: Line<O> }[Operation]>(
    line: L,
    call: Call<OperationAt<L>> = {},
  ): Promise<Result<OperationAt<L>>> {
    const { retries = 3 } = this.#options;
    for (let attempt = 0; ; attempt++) {
      try {
        return (await this.#authorized(line, call as AnyCall)) as Result<OperationAt<L>>;
      } catch (error) {
        // A 429 means that nothing was done. After anything else, a write may have gone through.
        const unknownOutcome = isRealmgateError(error, 'unavailable', 'network');
        if (attempt >= retries || !(isRealmgateError(error, 'throttled') || (unknownOutcome && REPEATABLE.test(line))))
          throw error;
        const wait = Math.min(error.retryAfter ?? 0, 60) * 1000 + Math.random() * Math.min(8000, 200 * 2 ** attempt);
        await new Promise((resolve) => setTimeout(resolve, wait));
      }
    }
  }

  async #authorized(line: string, call: AnyCall): Promise<unknown> {
    if (WITHOUT_TOKEN.test(line)) return this.#once(line, call, undefined);
    if (this.#keyTokens) return this.#keyTokens.use((token) => this.#once(line, call, token));
    if (this.#options.getAccessToken) return this.#once(line, call, await this.#options.getAccessToken());
    // A wrong password answers like a stale token, and Cognito allows few attempts. So the token is renewed first.
    const once = line === 'POST /v1/auth/password';
    const expiresAt = this.#tokens?.expiresAt ?? (once ? 0 : Number.POSITIVE_INFINITY);
    if (expiresAt - RENEW_BEFORE_MS < Date.now()) await this.#renew();
    const used = this.#tokens;
    try {
      return await this.#once(line, call, used?.accessToken);
    } catch (error) {
      if (once || !isRealmgateError(error, 'unauthenticated') || !used?.refreshToken) throw error;
      if (this.#tokens === used) await this.#renew();
      return this.#once(line, call, this.#tokens?.accessToken);
    }
  }

  /** Requests that need a new token at the same time share one renewal. */
  #renew(): Promise<void> | undefined {
    const old = this.#tokens;
    if (!old?.refreshToken) return undefined;
    this.#renewal ??= this.send('POST /v1/auth/refresh', { body: { refreshToken: old.refreshToken } })
      .then(
        (answer) => {
          // A sign-in or a logout meanwhile has the last word.
          if (this.#tokens === old) this.keep(answer);
        },
        (error: unknown) => {
          if (isRealmgateError(error, 'unauthenticated') && this.#tokens === old) this.keep(undefined);
          throw error;
        },
      )
      .finally(() => {
        this.#renewal = undefined;
      });
    return this.#renewal;
  }

  async #once(line: string, call: AnyCall, token: string | undefined): Promise<unknown> {
    const { url, timeoutMs = 35_000, fetch: send = fetch } = this.#options;
    const [method = '', template = ''] = line.split(' ');
    const { ifMatch } = requireOptions('The options', call.options ?? {}) as { ifMatch?: number };
    const address = url.replace(/\/+$/, '') + addressOf(template, call);
    const form = line === TOKEN_LINE && new URLSearchParams(call.body as Record<string, string>);
    const headers = {
      ...call.headers,
      ...(call.body !== undefined && {
        'content-type': form ? 'application/x-www-form-urlencoded' : 'application/json',
      }),
      ...(token && { authorization: `Bearer ${token}` }),
      ...(ifMatch !== undefined && { 'if-match': `"${ifMatch}"` }),
    };
    const body = form ? `${form}` : toJson(call.body);
    let response: Response;
    let text: string;
    try {
      response = await send(address, { method, headers, body, signal: AbortSignal.timeout(timeoutMs) });
      text = await response.text();
    } catch (cause) {
      throw silence(url, cause);
    }
    const answer = parse(text);
    if (!response.ok) throw refusal(response, answer, { url, line, hadToken: !!token });
    if (answer === undefined && response.status !== 204) {
      throw new RealmgateError('internal', `${url} did not answer with JSON. Check the address.`, {
        status: response.status,
      });
    }
    return answer;
  }
}
