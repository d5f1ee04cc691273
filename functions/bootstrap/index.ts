import { setTimeout as sleep } from 'node:timers/promises';
import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { setting } from '../../shared/environment.ts';
import { logger } from '../../shared/logger.ts';
import { passwordFault } from '../../shared/model/passwords.ts';
import { untilSettled } from '../../shared/store/contention.ts';
import { installMeta } from '../../shared/store/meta.ts';
import { type Declaration, declareApplication, nameIn, withdrawApplication } from './application.ts';
import { createRootOnce, recoverRoot } from './root.ts';
import { readSecret } from './secrets.ts';

/** Sent by whoever may invoke this function with their AWS credentials. */
export interface BreakGlassEvent {
  action: 'recover-root';
  password: string;
}

const causesOf = (error: unknown): Error[] => (error instanceof Error ? [error, ...causesOf(error.cause)] : []);

const IAM_PATIENCE_MS = 30_000;

/** The role's policy was written moments ago, and IAM takes a while to apply one. */
async function patiently(work: () => Promise<void>, deadline = Date.now() + IAM_PATIENCE_MS): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (Date.now() > deadline || !causesOf(error).some(({ name }) => name === 'AccessDeniedException')) throw error;
    await sleep(2000);
    return patiently(work, deadline);
  }
}

/** Deleting the stack keeps the table and the pool, so there is nothing to do then. */
async function setUp({ RequestType }: CloudFormationCustomResourceEvent): Promise<void> {
  if (RequestType === 'Delete') return;
  await untilSettled(() => installMeta(Number(setting('HISTORY_RETENTION_DAYS'))));
  await createRootOnce(() => readSecret(setting('ROOT_SECRET_ID')));
}

async function deploy(event: CloudFormationCustomResourceEvent): Promise<void> {
  const declaration = event.ResourceProperties?.Application
    ? (event.ResourceProperties as unknown as Declaration)
    : undefined;
  const id = declaration ? `${event.LogicalResourceId}/${nameIn(declaration)}` : 'realmgate-bootstrap';
  let outcome: { Status: 'SUCCESS' | 'FAILED'; Reason?: string } = { Status: 'SUCCESS' };
  try {
    const apply = event.RequestType === 'Delete' ? withdrawApplication : declareApplication;
    await patiently(() => (declaration ? apply(declaration, id) : setUp(event)));
  } catch (error) {
    logger.error('set-up failed', error as Error);
    outcome = {
      Status: 'FAILED',
      Reason: causesOf(error)
        .map(({ message }) => message)
        .join(' ')
        .slice(0, 1000),
    };
  }
  const { StackId, RequestId, LogicalResourceId } = event;
  const body = JSON.stringify({
    ...outcome,
    PhysicalResourceId: id,
    StackId,
    RequestId,
    LogicalResourceId,
  });
  // The address is signed without a content type, and fetch adds none for bytes.
  const response = await fetch(event.ResponseURL, { method: 'PUT', body: Buffer.from(body) });
  if (!response.ok) throw new Error(`CloudFormation answered ${response.status} to the result.`);
}

export async function handler(event: CloudFormationCustomResourceEvent | BreakGlassEvent): Promise<void> {
  if ('RequestType' in event) return deploy(event);
  if (event.action !== 'recover-root' || typeof event.password !== 'string') {
    throw new Error('Expected {"action": "recover-root", "password": "…"}.');
  }
  const fault = passwordFault(event.password);
  if (fault) throw new Error(`The password ${fault.message}.`);
  await recoverRoot(event.password);
}
