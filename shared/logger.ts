import { Logger } from '@aws-lambda-powertools/logger';

/** Lines are JSON, so users' text stays text. Bodies, headers and tokens are never given to it. */
export const logger: Logger = new Logger({ serviceName: 'realmgate' });
