/** A table in DynamoDB Local. All but `table` are options of a DynamoDB client. */
export interface LocalTable {
  table: string;
  endpoint: string;
  region: string;
  credentials: { accessKeyId: string; secretAccessKey: string };
}

/** What `dev --json` prints once Realmgate is ready. */
export interface DevLine {
  url: string;
  /** The process to signal, since `npx` and `npm` may stand between it and whoever started it. */
  pid: number;
  /** Only if it was generated, and still works. */
  rootPassword?: string;
  /** An access token of admin-Root, if its password is known. */
  rootToken?: string;
  /** The key of the demo's application, which manages all segments. */
  key?: string;
  dynamodb: LocalTable;
}

/** How the line begins that explains a slow first start. Even a quiet start shows it. */
export const INSTALL_NOTICE = 'Realmgate is installing its emulators';
