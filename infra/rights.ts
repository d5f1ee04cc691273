import type { IUserPool } from 'aws-cdk-lib/aws-cognito';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { DECISION_KINDS, KEY_FAMILIES, type KeyFamily } from '../shared/store/keys.ts';
import type { FunctionName } from './layout.ts';

interface Rights {
  reads: KeyFamily[];
  writes: KeyFamily[];
  /** What its writes may be conditional on, beside what it writes. */
  checks?: KeyFamily[];
  /** Signing in needs none: those calls carry the user's own credentials. */
  pool?: string[];
}

const CALLER: KeyFamily[] = ['meta', 'logins', 'subjects', 'applications', 'realms'];
const MAKE_USERS = [
  'AdminGetUser',
  'AdminCreateUser',
  'AdminSetUserPassword',
  'AdminDeleteUser',
  'AdminUserGlobalSignOut',
];

const RIGHTS: Record<FunctionName, Rights> = {
  auth: { reads: [...CALLER, 'objects'], writes: ['logins', 'history'] },
  directory: {
    reads: [...CALLER, 'claims', 'objects', 'jobs'],
    writes: ['meta', 'logins', 'subjects', 'claims', 'applications', 'realms', 'objects', 'history', 'jobs'],
    pool: [...MAKE_USERS, 'AdminUpdateUserAttributes', 'AdminInitiateAuth'],
  },
  objects: { reads: [...CALLER, 'objects'], writes: ['objects', 'history', 'jobs'], checks: ['realms'] },
  console: { reads: [], writes: [] },
  access: { reads: [...CALLER, 'objects'], writes: [] },
  recovery: {
    reads: [...CALLER, 'objects', 'history', 'jobs'],
    writes: ['meta', 'logins', 'subjects', 'applications', 'realms', 'objects', 'history', 'jobs'],
  },
  jobs: {
    reads: [...CALLER, 'objects', 'history', 'jobs'],
    writes: ['meta', 'logins', 'subjects', 'realms', 'objects', 'history', 'jobs'],
    // An erasure removes the logins of a tenant or a person.
    pool: ['AdminGetUser', 'AdminDeleteUser'],
  },
  bootstrap: {
    reads: ['meta', 'logins', 'subjects', 'claims', 'applications'],
    writes: ['meta', 'logins', 'subjects', 'claims', 'applications', 'history'],
    pool: MAKE_USERS,
  },
};

const READ = ['BatchGetItem', 'Query'];

function onKinds(table: ITable, kinds: readonly string[], actions: string[]): PolicyStatement {
  return new PolicyStatement({
    actions: actions.map((action) => `dynamodb:${action}`),
    resources: [table.tableArn],
    conditions: { 'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': kinds.map((kind) => `${kind}/*`) } },
  });
}

export const statementToDecide = (table: ITable): PolicyStatement => onKinds(table, DECISION_KINDS, READ);

/** Each function gets the few actions that the store uses, and only on the keys that it has business with. */
export function statementsFor(name: FunctionName, table: ITable, userPool: IUserPool): PolicyStatement[] {
  const { reads, writes, checks, pool } = RIGHTS[name];
  const onKeys = (families: KeyFamily[], actions: string[]): PolicyStatement =>
    onKinds(
      table,
      families.flatMap((family) => KEY_FAMILIES[family]),
      actions,
    );
  const statements = reads.length ? [onKeys(reads, READ)] : [];
  if (writes.length) statements.push(onKeys(writes, ['PutItem', 'DeleteItem', 'ConditionCheckItem']));
  if (checks) statements.push(onKeys(checks, ['ConditionCheckItem']));
  if (pool)
    statements.push(
      new PolicyStatement({
        actions: pool.map((action) => `cognito-idp:${action}`),
        resources: [userPool.userPoolArn],
      }),
    );
  return statements;
}
