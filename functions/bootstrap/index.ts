import { setTimeout as sleep } from 'node:timers/promises';
import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { AWS_CLIENT_OPTIONS, setting } from '../../shared/environment.ts';
import { logger } from '../../shared/logger.ts';
import { passwordFault } from '../../shared/model/passwords.ts';
import { untilSettled } from '../../shared/store/contention.ts';
import { installMeta } from '../../shared/store/meta.ts';
import { createRootOnce, recoverRoot } from './root.ts';

/** Sent by whoever may invoke this function with their AWS credentials. */
export interface BreakGlassEvent {
  action: 'recover-root';
  password: string;
}

async function firstPassword(): Promise<string> {
  const command = new GetSecretValueCommand({ SecretId: setting('ROOT_SECRET_ID') });
  const { SecretString } = await new SecretsManagerClient(AWS_CLIENT_OPTIONS).send(command);
  if (!SecretString) throw new Error('The secret for the first password is empty.');
  return SecretString;
}

const causesOf = (error: unknown): Error[] => (error instanceof Error ? [error, ...causesOf(error.cause)] : []);

const IAM_PATIENCE_MS = 30_000;

/** The role's policy was written moments ago, and IAM takes a while to apply one. */
async function setUp(deadline = Date.now() + IAM_PATIENCE_MS): Promise<void> {
  try {
    await untilSettled(() => installMeta(Number(setting('HISTORY_RETENTION_DAYS'))));
    await createRootOnce(firstPassword);
  } catch (error) {
    if (Date.now() > deadline || !causesOf(error).some(({ name }) => name === 'AccessDeniedException')) throw error;
    await sleep(2000);
    return setUp(deadline);
  }
}

/** Deleting the stack keeps the table and the pool, so there is nothing to do then. */
async function deploy(event: CloudFormationCustomResourceEvent): Promise<void> {
  let outcome: { Status: 'SUCCESS' | 'FAILED'; Reason?: string } = { Status: 'SUCCESS' };
  try {
    if (event.RequestType !== 'Delete') await setUp();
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
    PhysicalResourceId: 'realmgate-bootstrap',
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
