import { accessRoutes } from '../../shared/api/routes/access.ts';
import { validate } from '../../shared/http/validation.ts';
import type { Action } from '../../shared/model/actions.ts';
import type { Reason } from '../../shared/model/explain.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import type { Security } from '../../shared/model/security.ts';
import { newSecurity } from '../../shared/operations/new-security.ts';
import { explainCheck, isAllowed } from '../../shared/operations/questions.ts';
import { scopeOf } from '../../shared/operations/scope.ts';
import type { Table } from '../../shared/store/table.ts';
import { invalid, requireList } from '../sdk/arguments.ts';
import { principalIn, type Question, readOrigins, readQuestion } from '../sdk/questions.ts';
import { Scope } from '../sdk/scope.ts';
import type { Target } from '../sdk/segment.ts';
import { asSdkCall, inquire } from './inquiry.ts';
import type { DirectSegment, Named } from './types.ts';

function required(principal: string | undefined): string {
  if (principal === undefined) throw invalid('principal must be given: a direct client has no rights of its own.');
  return principal;
}

const principalOf = (options: Partial<Named> = {}): string => required(principalIn(options));

export class TableSegment implements DirectSegment {
  readonly name: string;
  readonly #table: Table;

  constructor(table: Table, name: string) {
    this.#table = table;
    this.name = name;
  }

  async may(action: Action, object: Target, options: Named): Promise<boolean> {
    return (await this.mayEach([{ action, object }], options))[0] === true;
  }

  mayEach(questions: Question[], options: Named): Promise<boolean[]> {
    return asSdkCall(async () => {
      const [principal, all] = [principalOf(options), Array.from(requireList('The checks', questions), readQuestion)];
      const answers: boolean[] = [];
      while (answers.length < all.length) {
        const batch = all.slice(answers.length, answers.length + LIMITS.checks);
        const checks = batch.map((question) => validate(accessRoutes.check.body, question, 'body'));
        const allowed = await inquire(this.#table, this.name, principal, checks, (asked) =>
          Promise.all(checks.map((check) => isAllowed(asked, asked.actor, check))),
        );
        answers.push(...allowed);
      }
      return answers;
    });
  }

  explain(action: Action, object: Target, options: Named): Promise<{ allowed: boolean; reason: Reason }> {
    return asSdkCall(() => {
      const check = validate(accessRoutes.check.body, readQuestion({ action, object }), 'body');
      return inquire(this.#table, this.name, principalOf(options), [check], (asked) =>
        explainCheck({ ...asked, inquirer: true }, asked.actor, check),
      );
    });
  }

  scope(options: Named): Promise<Scope> {
    return asSdkCall(() =>
      inquire(
        this.#table,
        this.name,
        principalOf(options),
        [],
        async (asked) => new Scope(scopeOf(asked.realm, asked)),
      ),
    );
  }

  defaults(options: Named & { parent?: Target; trackers?: Target[] }): Promise<Security> {
    return asSdkCall(() => {
      const origins = validate(accessRoutes.getDefaults.body, readOrigins(options ?? {}), 'body');
      return inquire(this.#table, this.name, required(origins.principal), [], (asked) => newSecurity(asked, origins));
    });
  }
}
