import { CfnOutput, CustomResource, Duration } from 'aws-cdk-lib';
import type { HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import type { Alarm } from 'aws-cdk-lib/aws-cloudwatch';
import { type IUserPool, UserPool, type UserPoolClient } from 'aws-cdk-lib/aws-cognito';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { Grant, type IGrantable, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import {
  Architecture,
  Code,
  FilterCriteria,
  FilterRule,
  Function as Lambda,
  LoggingFormat,
  Runtime,
  StartingPosition,
  SystemLogLevel,
} from 'aws-cdk-lib/aws-lambda';
import { DynamoEventSource, SqsDlq } from 'aws-cdk-lib/aws-lambda-event-sources';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { type ISecret, Secret } from 'aws-cdk-lib/aws-secretsmanager';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { type IQueue, Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import type { Settings } from '../shared/environment.ts';
import { STEP_PREFIX, STEP_RETRIES } from '../shared/store/keys.ts';
import { createAlarms } from './alarms.ts';
import { type ApplicationProps, RealmgateApplication } from './application.ts';
import { createClient, createKeysClient, createTable, createUserPool, requireUserNames } from './data.ts';
import { except } from './exceptions.ts';
import { connectApi, createApi } from './http-api.ts';
import { bundleFolder, FUNCTION_NAMES, type FunctionName, TIMEOUT_SECONDS } from './layout.ts';
import { statementsFor, statementToDecide } from './rights.ts';

export interface RealmgateProps {
  /** Origins whose pages may call the API, such as "https://app.example.com". Default: none. */
  readonly corsOrigins?: string[];
  /** The limit of each route, in requests a second. Default: 1,000 for both, which every region's quota allows. */
  readonly throttle?: { readonly rateLimit: number; readonly burstLimit: number };
  /** Where the alarms report. Default: nowhere; they show in CloudWatch only. */
  readonly alarmTopic?: ITopic;
  /** How long history entries are kept, in whole days. Default: for good. */
  readonly historyRetention?: Duration;
  /** How long logs are kept. Default: three months. */
  readonly logRetention?: RetentionDays;
  /** A table to use in place of a new one, such as a restored backup. Import it with its `tableStreamArn`. */
  readonly table?: ITable;
  /** A user pool to use in place of a new one. Its users must sign in by user name, not by email or phone. */
  readonly userPool?: IUserPool;
}

/** Record-level access control: an HTTP API, its functions, one table and a user pool. */
export class Realmgate extends Construct {
  readonly api: HttpApi;
  /** The API's address, without `/v1`. */
  readonly url: string;
  readonly table: ITable;
  readonly userPool: IUserPool;
  readonly userPoolClient: UserPoolClient;
  /** Holds the first password of `admin-Root`. */
  readonly rootSecret: ISecret;
  readonly functions: Record<FunctionName, Lambda>;
  readonly deadLetterQueue: IQueue;
  readonly alarms: Alarm[];
  readonly #setUp: CustomResource;

  constructor(scope: Construct, id: string, props: RealmgateProps = {}) {
    super(scope, id);
    const retentionDays = props.historyRetention?.toDays({ integral: false });
    if (retentionDays !== undefined && !(Number.isInteger(retentionDays) && retentionDays > 0)) {
      throw new Error('historyRetention must be one or more whole days. Leave it out to keep the history for good.');
    }
    if (props.table && !props.table.tableStreamArn) {
      throw new Error('The table needs a stream. Turn one on, and import the table with its tableStreamArn.');
    }
    this.table = props.table ?? createTable(this);
    this.api = createApi(this, props.corsOrigins ?? []);
    this.url = this.api.apiEndpoint;
    this.userPool = props.userPool ? requireUserNames(props.userPool) : createUserPool(this, this.url);
    this.userPoolClient = createClient(this, this.userPool, !props.userPool);
    this.rootSecret = new Secret(this, 'RootPassword', {
      description: 'The first password of the Realmgate login admin-Root',
      generateSecretString: { passwordLength: 32, excludeCharacters: '"\'`\\$!&<>|;(){}[]*?#~' },
    });
    except(this.rootSecret, 'AwsSolutions-SMG4');

    const issuer =
      this.userPool instanceof UserPool
        ? this.userPool.userPoolProviderUrl
        : `https://${this.userPool.userPoolProviderName}`;
    const settings: Settings = {
      TABLE_NAME: this.table.tableName,
      USER_POOL_ID: this.userPool.userPoolId,
      USER_POOL_CLIENT_ID: this.userPoolClient.userPoolClientId,
      KEYS_CLIENT_ID: createKeysClient(this, this.userPool, !props.userPool).userPoolClientId,
      TOKEN_ISSUER: issuer,
      TOKEN_KEYS_URL: `${issuer}/.well-known/jwks.json`,
      HISTORY_RETENTION_DAYS: `${retentionDays ?? 0}`,
      ROOT_SECRET_ID: this.rootSecret.secretArn,
    };
    const retention = props.logRetention ?? RetentionDays.THREE_MONTHS;
    const functions = FUNCTION_NAMES.map((name) => [name, this.createFunction(name, settings, retention)]);
    this.functions = Object.fromEntries(functions);

    connectApi(this, this.api, {
      functions: this.functions,
      issuer,
      clientIds: [settings.USER_POOL_CLIENT_ID, settings.KEYS_CLIENT_ID],
      logRetention: retention,
      throttle: props.throttle ?? { rateLimit: 1000, burstLimit: 1000 },
    });
    this.deadLetterQueue = this.connectJobs();
    this.alarms = createAlarms(
      this,
      { api: this.api, table: this.table, functions: this.functions, deadLetters: this.deadLetterQueue },
      props.alarmTopic,
    );
    this.#setUp = this.runBootstrap(settings);
  }

  /** Declares a back end. Its key is generated into Secrets Manager at deployment, and is never in the template. */
  addApplication(name: string, props: ApplicationProps): RealmgateApplication {
    const host = { bootstrap: this.functions.bootstrap, setUp: this.#setUp, tableName: this.table.tableName };
    return new RealmgateApplication(this, name, props, host);
  }

  /** Lets a back end use `realmgate/direct`. It can then read the users, groups and stored objects of every segment. */
  grantDecide(grantee: IGrantable): Grant {
    const { actions, resources, conditions } = statementToDecide(this.table);
    this.table.encryptionKey?.grantDecrypt(grantee);
    return Grant.addToPrincipal({ grantee, actions, resourceArns: resources, conditions });
  }

  private createFunction(name: FunctionName, settings: Settings, retention: RetentionDays): Lambda {
    const scope = new Construct(this, name);
    except(scope, 'AwsSolutions-L1');
    const logGroup = new LogGroup(scope, 'Logs', { retention });
    const role = new Role(scope, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    logGroup.grantWrite(role);
    for (const statement of statementsFor(name, this.table, this.userPool)) role.addToPolicy(statement);
    if (name !== 'console') this.table.encryptionKey?.grantDecrypt(role);
    return new Lambda(scope, 'Function', {
      description: `Realmgate ${name}`,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      code: Code.fromAsset(bundleFolder(name)),
      handler: 'index.handler',
      memorySize: 1024,
      timeout: Duration.seconds(TIMEOUT_SECONDS[name]),
      environment: { ...settings },
      role,
      logGroup,
      // Lambda's own three lines for each request would be a tenth of what a check costs.
      loggingFormat: LoggingFormat.JSON,
      systemLogLevelV2: SystemLogLevel.WARN,
    });
  }

  private connectJobs(): IQueue {
    const { jobs } = this.functions;
    const queue = new Queue(this, 'DeadLetters', {
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
    });
    except(queue, 'AwsSolutions-SQS3');
    const steps = FilterCriteria.filter({
      eventName: FilterRule.isEqual('INSERT'),
      dynamodb: { Keys: { pk: { S: FilterRule.beginsWith(STEP_PREFIX) } } },
    });
    jobs.addEventSource(
      new DynamoEventSource(this.table, {
        startingPosition: StartingPosition.TRIM_HORIZON,
        // One step at a time, so that a failing job takes no other with it to the queue.
        batchSize: 1,
        parallelizationFactor: 10,
        retryAttempts: STEP_RETRIES,
        onFailure: new SqsDlq(queue),
        filters: [steps],
      }),
    );
    if (jobs.role) except(jobs.role, 'AwsSolutions-IAM5[Resource::*]');
    return queue;
  }

  private runBootstrap({ TABLE_NAME, HISTORY_RETENTION_DAYS }: Settings): CustomResource {
    const { bootstrap } = this.functions;
    this.rootSecret.grantRead(bootstrap);
    // The properties are there to make CloudFormation run it again when one of them changes.
    const resource = new CustomResource(this, 'Bootstrap', {
      serviceToken: bootstrap.functionArn,
      serviceTimeout: Duration.minutes(5),
      properties: { TABLE_NAME, HISTORY_RETENTION_DAYS },
    });
    except(resource, 'CloudFormation-Validate::W9003');
    new CfnOutput(this, 'BreakGlassFunction', {
      value: bootstrap.functionName,
      description: 'The function that "recover-root" invokes',
    });
    return resource;
  }
}
