export type { FieldError } from '../../shared/api/problem.ts';
export type { Access, ApplicationView as Application } from '../../shared/api/schemas/applications.ts';
export type { Scope as ScopeData } from '../../shared/api/schemas/decisions.ts';
export type {
  GroupView as Group,
  LoginView as Login,
  SegmentView as Segment,
  SubjectView as Subject,
  UserView as User,
} from '../../shared/api/schemas/identity.ts';
export type { ObjectView as StoredObject, ReferenceView as Reference } from '../../shared/api/schemas/objects.ts';
export type { PolicyView as Policy } from '../../shared/api/schemas/policy.ts';
export type {
  ChangeView as Change,
  Finding,
  Impact,
  JobView as Job,
  Preview,
} from '../../shared/api/schemas/recovery.ts';
export type { Action } from '../../shared/model/actions.ts';
export type { Reason } from '../../shared/model/explain.ts';
export type { ActionRule, CollectionRules, FieldRule } from '../../shared/model/policy.ts';
export type { Level, Security } from '../../shared/model/security.ts';
export { type Challenge, RealmgateClient } from './client.ts';
export { type ErrorCode, isRealmgateError, RealmgateError } from './errors.ts';
export type { OpenSearchOptions, PostgresFilter, PostgresOptions, SegmentField, TableCondition } from './filters.ts';
export type { Listing, Page, PageOptions } from './listing.ts';
export { type FilterOptions, type LocalRecord, type RecordOptions, Scope } from './scope.ts';
export type { About, Acting, SegmentClient, Target } from './segment.ts';
export { type StampOptions, Table } from './table.ts';
export type { TableColumns, TableDeclaration } from './table-declaration.ts';
export { defineTable, type PostgresTable } from './table-postgres.ts';
export type { SqlWriter } from './table-sql.ts';
export type { EraseOptions, ExportOptions, LoadOptions } from './tenancy.ts';
export type { ClientOptions } from './transport.ts';
export type { ApplyOptions, ApplyResult, Declaration, DeclaredGroup, Difference, Tokens } from './types.ts';
