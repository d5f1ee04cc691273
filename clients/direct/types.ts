// Apart from the code, so that a user's compiler needs no types of the AWS SDK.
import type { Action, Reason, Scope, Security, Target } from '../sdk/index.ts';

export interface Named {
  /** Whom the question is about. */
  principal: string;
}

/** The questions of the SDK's segment client, answered from the table. Every call reads afresh. */
export interface DirectSegment {
  readonly name: string;
  may(action: Action, object: Target, options: Named): Promise<boolean>;
  /** Any number of checks, answered in order. */
  mayEach(questions: { action: Action; object: Target }[], options: Named): Promise<boolean[]>;
  explain(action: Action, object: Target, options: Named): Promise<{ allowed: boolean; reason: Reason }>;
  scope(options: Named): Promise<Scope>;
  /** The security that a new record of this principal would get. */
  defaults(options: Named & { parent?: Target; trackers?: Target[] }): Promise<Security>;
}
