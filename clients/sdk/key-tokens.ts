import { readKey } from '../../shared/model/application-keys.ts';
import { invalid, kindOf } from './arguments.ts';
import { isRealmgateError, RealmgateError } from './errors.ts';
import type { Body, Result } from './types.ts';

export type KeySource = string | (() => string | Promise<string>);

const RENEW_BEFORE_MS = 60_000;

/** Trades an application's key for tokens. Requests that need one at the same time share it. */
export class KeyTokens {
  readonly #source: KeySource;
  readonly #trade: (form: Body<'getToken'>) => Promise<Result<'getToken'>>;
  #token: Promise<string> | undefined;
  #renewAt = 0;

  constructor(source: KeySource, trade: (form: Body<'getToken'>) => Promise<Result<'getToken'>>) {
    if (typeof source !== 'string' && typeof source !== 'function')
      throw invalid(`key must be text or a function, and is ${kindOf(source)}.`);
    this.#source = source;
    this.#trade = trade;
  }

  /** A token that is refused is replaced once, for the source may have a newer key by now. */
  async use<T>(request: (token: string) => Promise<T>): Promise<T> {
    const used = this.#current();
    const token = await used;
    try {
      return await request(token);
    } catch (error) {
      if (!isRealmgateError(error, 'unauthenticated')) throw error;
      if (this.#token === used) this.#renewAt = 0;
      return request(await this.#current());
    }
  }

  #current(): Promise<string> {
    if (!this.#token || Date.now() >= this.#renewAt) {
      this.#renewAt = Number.POSITIVE_INFINITY;
      this.#token = this.#fetch().catch((error: unknown) => {
        this.#renewAt = 0;
        throw error;
      });
    }
    return this.#token;
  }

  async #fetch(): Promise<string> {
    const given = typeof this.#source === 'string' ? this.#source : await this.#source();
    // A key that was read from a file or a secret often ends in a line break.
    const key = typeof given === 'string' ? given.trim() : '';
    const name = readKey(key);
    if (!name)
      throw new RealmgateError(
        'unauthenticated',
        'This is not a Realmgate key: one begins with "rgk_". It may have been cut short.',
      );
    const answer = await this.#trade({
      grant_type: 'client_credentials',
      client_id: name.application,
      client_secret: key,
    });
    this.#renewAt = Date.now() + answer.expires_in * 1000 - RENEW_BEFORE_MS;
    return answer.access_token;
  }
}
