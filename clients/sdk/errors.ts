import { type FieldError, PROBLEMS, type ProblemCode, type ProblemDocument } from '../../shared/api/problem.ts';

/** The API's codes, and `network` for a request that got no answer. */
export type ErrorCode = ProblemCode | 'network';

/** Every failure of a call. A failed check is one of these, and never a "denied". */
export class RealmgateError extends Error {
  readonly code: ErrorCode;
  /** 0 if there was no answer. */
  readonly status: number;
  readonly errors: FieldError[];
  /** For `role_required`: the roles to choose from. */
  readonly choices: string[];
  /** In seconds. */
  readonly retryAfter: number | undefined;

  constructor(
    code: ErrorCode,
    message: string,
    more: Partial<Pick<RealmgateError, 'status' | 'errors' | 'choices' | 'retryAfter' | 'cause'>> = {},
  ) {
    super(message, { cause: more.cause });
    this.name = 'RealmgateError';
    this.code = code;
    this.status = more.status ?? 0;
    this.errors = more.errors ?? [];
    this.choices = more.choices ?? [];
    this.retryAfter = more.retryAfter;
  }
}

export function isRealmgateError<Code extends ErrorCode>(
  error: unknown,
  ...codes: Code[]
): error is RealmgateError & { code: Code } {
  return error instanceof RealmgateError && (codes.length === 0 || codes.includes(error.code as Code));
}

/** API Gateway answers some requests itself, and not with a problem document. */
function codeFor(status: number): ProblemCode {
  if (status >= 500) return 'unavailable';
  if (status === 403) return 'forbidden';
  return (Object.keys(PROBLEMS) as ProblemCode[]).find((code) => PROBLEMS[code][0] === status) ?? 'internal';
}

export function errorFrom({ status, headers }: Response, body: unknown): RealmgateError {
  type Others = { message?: string; error_description?: string };
  const {
    code,
    error_description,
    detail = error_description,
    message,
    errors,
    choices,
  } = (body ?? {}) as Partial<ProblemDocument> & Others;
  const retryAfter = Number(headers.get('retry-after') ?? Number.NaN);
  const more = { status, errors, choices, retryAfter: Number.isFinite(retryAfter) ? retryAfter : undefined };
  return new RealmgateError(code ?? codeFor(status), detail ?? message ?? `The server answered ${status}.`, more);
}
