import type * as z from 'zod/mini';
import type { routes } from '../../shared/api/all-routes.ts';
import type { ParamsOf, QueryOf, ResponseOf } from '../../shared/api/route.ts';
import type { Preview } from '../../shared/api/schemas/recovery.ts';

type Routes = typeof routes;
export type Operation = keyof Routes;

/** The method and path of an operation. The SDK spells these out, to run without the schemas; this type keeps them right. */
export type Line<O extends Operation> = `${Routes[O]['method']} ${Routes[O]['path']}`;
export type OperationAt<L> = { [O in Operation]: Line<O> extends L ? O : never }[Operation];

export type Params<O extends Operation> = ParamsOf<Routes[O]>;
export type Query<O extends Operation> = QueryOf<Routes[O]>;
export type Body<O extends Operation> = Routes[O] extends { body: infer B extends z.ZodMiniType }
  ? z.input<B>
  : undefined;
export type Result<O extends Operation> = ResponseOf<Routes[O]>;
export type Item<O extends Operation> = Result<O> extends { items: (infer T)[] } ? T : never;

/** The query of a list, less its paging. */
export type Filters<O extends Operation> = Omit<Query<O>, 'limit' | 'cursor'>;

/** The query of a write, and the version that the resource must still have. */
export type Options<O extends Operation> = Query<O> & { ifMatch?: number };

/** A preview if the options ask for a dry run, and else the usual result. */
export type Outcome<Given, Usual> = Given extends { dryRun: true }
  ? Preview
  : 'dryRun' extends keyof Given
    ? Given extends { dryRun?: false }
      ? Usual
      : Usual | Preview
    : Usual;

export interface Tokens {
  accessToken: string;
  refreshToken?: string;
  /** In milliseconds since 1970. */
  expiresAt?: number;
}
