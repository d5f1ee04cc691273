import { describe } from 'vitest';
import { startConsole } from './harness.ts';

// The flows are one test file, so that they share one stack and one browser: starting those costs more than a flow.
startConsole();

describe('every view', () => import('./flows/views.ts'));
describe('signing in, roles and root', () => import('./flows/sign-in.ts'));
describe('records', () => import('./flows/records.ts'));
describe('administration', () => import('./flows/administration.ts'));
describe('importing', () => import('./flows/import.ts'));
describe('groups', () => import('./flows/groups.ts'));
describe('applications', () => import('./flows/applications.ts'));
describe('people', () => import('./flows/people.ts'));
describe('the policy', () => import('./flows/policy.ts'));
describe('sharing', () => import('./flows/sharing.ts'));
describe('expiry', () => import('./flows/expiry.ts'));
describe('tenants', () => import('./flows/tenants.ts'));
describe('interruptions', () => import('./flows/interruptions.ts'));
