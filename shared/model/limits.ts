export const LIMITS = {
  bodyBytes: 1024 * 1024,
  /** What Lambda lets a function return, less room for the headers. The body counts as a quoted JSON string. */
  answerBytes: 6 * 1024 * 1024 - 2048,
  attributeBytes: 64 * 1024,
  attributeDepth: 32,
  nameLength: 128,
  pathPairs: 8,
  pathBytes: 768,
  owningGroups: 32,
  refs: 32,
  trackers: 16,
  directGroups: 200,
  nestedGroups: 20_000,
  loginsPerSubject: 100,
  policyBytes: 64 * 1024,
  labelLength: 256,
  applicationSegments: 1000,
  applicationKeys: 10,
  challengeMinutes: 15,
  checks: 1000,
  pageItems: 1000,
  defaultPageItems: 100,
} as const;

/** Why a piece of text is refused. `limit` marks text that is well formed but too big. */
export interface Fault {
  message: string;
  limit?: true;
}
