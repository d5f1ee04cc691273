import { orProblem, Problem } from '../../shared/api/problem.ts';
import {
  type authzenRoutes,
  type Decision,
  type Evaluation,
  evaluationRequest,
} from '../../shared/api/routes/authzen.ts';
import type { Handlers } from '../../shared/http/request.ts';
import { validate } from '../../shared/http/validation.ts';
import { NO_POLICY } from '../../shared/model/policy.ts';
import { isAllowed, readsFor } from '../../shared/operations/questions.ts';
import { actorAskedAbout, type Session } from '../../shared/operations/session.ts';
import type { Reader } from '../../shared/store/reader.ts';
import { checkOf, knownCheckOf, principalOf } from './authzen-terms.ts';

interface Asked {
  params: { segment: string };
  body: Partial<Record<keyof Evaluation, unknown>> & { evaluations?: object[] };
}

/** A body's questions are needed twice, to start the reads and to decide, and there may be a thousand to validate. */
const questionsByBody = new WeakMap<object, (Evaluation | Problem)[]>();

/** An entry's own subject, action or resource replaces the default as a whole. */
function questionsIn({ body }: Asked): (Evaluation | Problem)[] {
  const { evaluations, ...defaults } = body;
  const questions =
    questionsByBody.get(body) ??
    (evaluations?.length ? evaluations : [{}]).map((entry) =>
      orProblem(() => validate(evaluationRequest, { ...defaults, ...entry }, 'body')),
    );
  questionsByBody.set(body, questions);
  return questions;
}

/** The policy is not at hand yet. Without it a custom action is taken as one on an object, which reads a little more. */
function reads(request: Asked & { reader: Reader }): Promise<unknown> {
  const {
    reader,
    params: { segment },
  } = request;
  const readsOf = (question: Evaluation | Problem): Promise<unknown> | undefined => {
    if (question instanceof Problem) return undefined;
    const check = orProblem(() => checkOf(segment, NO_POLICY, question.action.name, question.resource));
    return check && !(check instanceof Problem)
      ? readsFor(reader, segment, principalOf(question.subject), [check])
      : undefined;
  };
  return Promise.all(questionsIn(request).map(readsOf));
}

async function decisionOn(session: Session, question: Evaluation | Problem | undefined): Promise<Decision> {
  if (question instanceof Problem) throw question;
  const check = question && knownCheckOf(session.realm, question.action.name, question.resource);
  const principal = question && principalOf(question.subject);
  if (!check || principal === undefined)
    return {
      decision: false,
      context: { reason: 'The type of the subject, the action or the resource is not known.' },
    };
  return { decision: await isAllowed(session, await actorAskedAbout(session, principal), check) };
}

/** A failure of the store is no entry's own error: it fails the whole request, and is never a denial. */
function asEntry(error: unknown): Decision {
  if (!(error instanceof Problem) || error.transient) throw error;
  return {
    decision: false,
    context: { error: { status: error.status === 403 ? 403 : 400, message: error.message.slice(0, 500) } },
  };
}

export const evaluationHandlers: Handlers<
  Pick<typeof authzenRoutes, 'evaluate' | 'evaluateMany' | 'getAuthzenMetadata'>
> = {
  evaluate: {
    reads,
    handle: (request) => decisionOn(request.session, questionsIn(request)[0]),
  },

  evaluateMany: {
    reads,
    async handle(request) {
      const { body, session } = request;
      const questions = questionsIn(request);
      if (!body.evaluations?.length) return decisionOn(session, questions[0]);
      const evaluations = await Promise.all(questions.map((question) => decisionOn(session, question).catch(asEntry)));
      const decisive = { execute_all: undefined, deny_on_first_deny: false, permit_on_first_permit: true }[
        body.options?.evaluations_semantic ?? 'execute_all'
      ];
      const stop = evaluations.findIndex(({ decision }) => decision === decisive);
      return { evaluations: stop < 0 ? evaluations : evaluations.slice(0, stop + 1) };
    },
  },

  // The same for any name, so that it tells nobody which segments exist.
  async getAuthzenMetadata({ params, origin }) {
    const base = `${origin}/v1/segments/${encodeURIComponent(params.segment)}`;
    return {
      policy_decision_point: base,
      access_evaluation_endpoint: `${base}/access/v1/evaluation`,
      access_evaluations_endpoint: `${base}/access/v1/evaluations`,
      search_subject_endpoint: `${base}/access/v1/search/subject`,
      search_resource_endpoint: `${base}/access/v1/search/resource`,
      search_action_endpoint: `${base}/access/v1/search/action`,
    };
  },
};
