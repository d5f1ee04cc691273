export type { ApplicationProps, RealmgateApplication } from './application.ts';
export { Realmgate, type RealmgateProps } from './realmgate.ts';
