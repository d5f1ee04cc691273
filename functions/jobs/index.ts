import type { Context, DynamoDBStreamEvent } from 'aws-lambda';
import { logger } from '../../shared/logger.ts';
import { readStepKey } from '../../shared/store/keys.ts';
import { tableSecret } from '../../shared/store/meta.ts';
import { runStep } from './step.ts';

const STEP_MS = 20_000;
/** Enough for a unit that meets slow calls, and for handing on to the next step. */
const RESERVE_MS = 20_000;

/** An error makes Lambda deliver the step again, and in the end send it to the dead-letter queue. */
export async function handler(event: DynamoDBStreamEvent, context: Context): Promise<void> {
  await tableSecret();
  for (const record of event.Records) {
    const step = record.eventName === 'INSERT' ? readStepKey(record.dynamodb?.Keys?.pk?.S ?? '') : undefined;
    if (!step) continue;
    try {
      await runStep(step, Date.now() + Math.min(STEP_MS, context.getRemainingTimeInMillis() - RESERVE_MS));
    } catch (error) {
      logger.error('step failed', { ...step, error: error as Error });
      throw error;
    }
  }
}
