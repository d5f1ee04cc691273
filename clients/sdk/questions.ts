// Reads the arguments of the calls that ask about access.
import type { Action } from '../../shared/model/actions.ts';
import { requireList, requireOptions, requireText, textIfGiven } from './arguments.ts';
import { readRecord } from './records.ts';
import type { Body } from './types.ts';

export type Question = Body<'checks'>['checks'][number];

export const principalIn = (options: { principal?: string }): string | undefined =>
  textIfGiven(requireOptions('The options', options, ['principal']), 'principal');

export function readQuestion(question: Question): Question {
  const { action, object } = requireOptions('A check', question, ['action', 'object']);
  return { action: requireText('The action', action) as Action, object: readRecord(object) };
}

export function readOrigins(body: Body<'getDefaults'>): Body<'getDefaults'> {
  requireOptions('The options', body, ['principal', 'parent', 'trackers']);
  return {
    principal: textIfGiven(body, 'principal'),
    parent: 'parent' in body ? readRecord(body.parent, 'parent') : undefined,
    trackers: body.trackers && requireList('trackers', body.trackers).map((each) => readRecord(each, 'tracker')),
  };
}
