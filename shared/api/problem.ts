/** Every error code, with its status and title. */
export const PROBLEMS = {
  invalid_request: [400, 'Invalid request'],
  role_required: [400, 'Role required'],
  unauthenticated: [401, 'Not signed in'],
  no_role: [403, 'No role in this segment'],
  forbidden: [403, 'Forbidden'],
  not_found: [404, 'Not found'],
  already_exists: [409, 'Already exists'],
  cycle: [409, 'Groups would form a cycle'],
  in_use: [409, 'Still in use'],
  protected: [409, 'Protected'],
  would_lock_out: [409, 'Would lock you out'],
  conflict: [409, 'Conflict'],
  version_mismatch: [412, 'Version mismatch'],
  too_large: [413, 'Body too large'],
  unknown_reference: [422, 'Unknown reference'],
  limit_exceeded: [422, 'Limit exceeded'],
  throttled: [429, 'Too many requests'],
  internal: [500, 'Internal error'],
  unavailable: [503, 'Unavailable'],
} as const;

export type ProblemCode = keyof typeof PROBLEMS;

export interface FieldError {
  field: string;
  message: string;
}

interface Extras {
  errors?: FieldError[];
  choices?: string[];
}

/** An RFC 9457 problem document. */
export interface ProblemDocument extends Extras {
  type: string;
  title: string;
  status: number;
  code: ProblemCode;
  detail: string;
}

/** A refusal that the caller is meant to read. */
export class Problem extends Error {
  readonly code: ProblemCode;
  readonly status: number;
  readonly #extras: Extras;

  constructor(code: ProblemCode, detail: string, { cause, ...extras }: Extras & { cause?: unknown } = {}) {
    super(detail, { cause });
    this.name = 'Problem';
    this.code = code;
    this.status = PROBLEMS[code][0];
    this.#extras = extras;
  }

  /** Whether the same request may succeed later. */
  get transient(): boolean {
    return this.status === 429 || this.status >= 500;
  }

  document(): ProblemDocument {
    const { code, status, message: detail } = this;
    return { type: `urn:realmgate:problem:${code}`, title: PROBLEMS[code][1], status, code, detail, ...this.#extras };
  }
}

export function fieldProblem(
  errors: FieldError[],
  code: 'invalid_request' | 'limit_exceeded' = 'invalid_request',
): Problem {
  return new Problem(code, `${errors.map(({ field, message }) => `${field} ${message}`).join('; ')}.`, { errors });
}

export function invalidField(field: string, message: string, limit?: boolean): Problem {
  return fieldProblem([{ field, message }], limit ? 'limit_exceeded' : 'invalid_request');
}

/** One wording for every cause, so that it tells nothing about which logins exist. */
export function unauthenticated(): Problem {
  return new Problem(
    'unauthenticated',
    'The credentials or the token were not accepted. Sign in at POST /v1/auth/login and send "Authorization: Bearer <accessToken>".',
  );
}

/** For a refusal that is held back, or that concerns one entry of many. */
export function orProblem<T>(work: () => T): T | Problem {
  try {
    return work();
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}
