import { CustomResource, Duration, Token } from 'aws-cdk-lib';
import type { Grant, IGrantable } from 'aws-cdk-lib/aws-iam';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { type ISecret, Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import { newApplication } from '../shared/api/routes/applications.ts';
import type { Access } from '../shared/api/schemas/applications.ts';
import { validate } from '../shared/http/validation.ts';
import { except } from './exceptions.ts';

export interface ApplicationProps {
  /** `decide` asks about anyone, `act` also runs as anyone, and `manage` also administers. */
  readonly access: Access;
  /** The names of its segments, which need not exist yet, or "all". */
  readonly segments: readonly string[] | 'all';
  readonly description?: string;
}

interface Host {
  bootstrap: IFunction;
  /** The resource that sets the table up. */
  setUp: Construct;
  tableName: string;
}

/** A back end's key, made and registered at deployment. */
export class RealmgateApplication extends Construct {
  /** Its whole value is the key. */
  readonly secret: ISecret;
  readonly #registration: CustomResource;

  constructor(scope: Construct, name: string, props: ApplicationProps, host: Host) {
    super(scope, `Application-${name}`);
    const declaration = JSON.stringify({ ...props, name });
    if (!Token.isUnresolved(declaration)) validate(newApplication, JSON.parse(declaration), 'body');
    // The value that Secrets Manager generates opens nothing. The deployment puts the key in its place.
    this.secret = new Secret(this, 'Key', { description: `The key of the Realmgate application ${name}` });
    except(this.secret, 'AwsSolutions-SMG4');
    host.bootstrap.addToRolePolicy(
      new PolicyStatement({
        actions: ['secretsmanager:GetSecretValue', 'secretsmanager:PutSecretValue'],
        resources: [this.secret.secretArn],
      }),
    );
    this.#registration = new CustomResource(this, 'Registration', {
      serviceToken: host.bootstrap.functionArn,
      serviceTimeout: Duration.minutes(5),
      properties: { Application: declaration, SecretId: this.secret.secretArn, TABLE_NAME: host.tableName },
    });
    this.#registration.node.addDependency(host.setUp);
    except(this.#registration, 'CloudFormation-Validate::W9003');
  }

  /** Lets the grantee read the key. A construct is deployed only once the key is there. */
  grant(grantee: IGrantable): Grant {
    if (Construct.isConstruct(grantee)) grantee.node.addDependency(this.#registration);
    return this.secret.grantRead(grantee);
  }
}
