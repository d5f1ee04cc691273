import { Validations } from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';

/** Where the construct departs from cdk-nag's AWS Solutions pack, and why. */
const EXCEPTIONS = {
  'AwsSolutions-COG1': 'Passwords need 12 characters and no particular kinds of them, so that passphrases work.',
  'AwsSolutions-COG2': 'TOTP is optional, because the logins of back ends cannot answer a challenge.',
  'AwsSolutions-COG8': 'The Plus plan is billed for each user. Pass a pool of your own to have its threat protection.',
  'AwsSolutions-SMG4':
    "A new value would open nothing: the first password is read once, and root rotates an application's keys.",
  'AwsSolutions-L1': 'The functions run on Node 24, the supported long-term release that their tests run on.',
  'AwsSolutions-SQS3': 'This queue is the dead-letter queue, of an event source mapping.',
  'CloudFormation-Validate::W9003': 'CDK itself writes the time-out of a custom resource as a string.',
  'AwsSolutions-APIG4': 'This route is how one gets a token, or it serves nothing that is private.',
  'AwsSolutions-IAM5[Resource::*]': 'dynamodb:ListStreams, which Lambda needs to read the stream, takes no resource.',
} as const;

export function except(construct: IConstruct, ...ids: (keyof typeof EXCEPTIONS)[]): void {
  Validations.of(construct).acknowledge(...ids.map((id) => ({ id, reason: EXCEPTIONS[id] })));
}
