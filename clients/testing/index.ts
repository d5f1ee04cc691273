export type { LocalTable } from '../../infra/local/dev-output.ts';
export { scopeFor, scopesIn, type TestSegment, type TestUser } from './scope-for.ts';
export { type RunningRealmgate, type StartOptions, startRealmgate } from './start.ts';
