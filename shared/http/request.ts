import type { BodyOf, ParamsOf, QueryOf, ResponseOf, Route } from '../api/route.ts';
import type { Token } from '../identity/tokens.ts';
import type { Session } from '../operations/session.ts';
import type { Author } from '../store/history.ts';
import type { Login } from '../store/logins.ts';
import type { Reader } from '../store/reader.ts';
import type { Stored } from '../store/table.ts';
import type { Reply } from './answers.ts';

export interface Parsed<R extends Route> {
  params: ParamsOf<R>;
  query: QueryOf<R>;
  body: BodyOf<R>;
  reader: Reader;
}

export interface Common {
  /** The same for each attempt at one request. */
  id: string;
  /** Throws unless If-Match, where it was sent, names this version. */
  requireVersion(version: number | undefined): void;
  listing(): string;
  /** Says that something has been changed ahead of the final write, so that no later failure answers 429. */
  noteChange(): void;
  /** The scheme and host under which the API was called. */
  origin: string;
  authorization: string | undefined;
}

export interface SignedIn {
  token: Token;
  login: Stored<Login>;
}

type CallerOf<R extends Route> = R['audience'] extends 'anyone'
  ? unknown
  : R['audience'] extends 'login' | 'root'
    ? SignedIn
    : R['audience'] extends 'operator'
      ? { author: Author }
      : { session: Session };

export type Request<R extends Route> = Parsed<R> & Common & CallerOf<R>;

type Handle<R extends Route> = (request: Request<R>) => Promise<ResponseOf<R> | Reply<ResponseOf<R>>>;

/**
 * A handler runs again from the start when a write finds that what it read has changed.
 * `reads` starts the reads that it will need, so that they share the round trip that loads the caller.
 */
export type Handler<R extends Route> = Handle<R> | { reads(request: Parsed<R>): Promise<unknown>; handle: Handle<R> };

export type Handlers<Routes extends Record<string, Route>> = { [Name in keyof Routes]: Handler<Routes[Name]> };

/** The handlers of those routes whose names contain `Noun`. */
export type HandlersOf<Routes extends Record<string, Route>, Noun extends string> = {
  [Name in keyof Routes as Name extends `${string}${Noun}${string}` ? Name : never]: Handler<Routes[Name]>;
};
