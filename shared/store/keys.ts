import { randomInt } from 'node:crypto';
import { fold } from '../model/names.ts';

export interface Key {
  pk: string;
  sk: string;
}

/** The first part of each partition key, by who writes it. The functions' IAM policies are made from this. */
export const KEY_FAMILIES = {
  meta: ['meta'],
  logins: ['logins', 'login'],
  subjects: ['subjects', 'roles', 'seats'],
  claims: ['claim'],
  applications: ['applications', 'application'],
  realms: ['segments', 'segment', 'names', 'users', 'user', 'groups', 'graph', 'edits', 'policy'],
  objects: ['object', 'children', 'owned', 'marks', 'assigned'],
  history: ['log', 'trail'],
  jobs: ['jobs', 'step', 'notes'],
} as const;

export type KeyFamily = keyof typeof KEY_FAMILIES;
type Kind = (typeof KEY_FAMILIES)[KeyFamily][number];

/** All that a decision and its explanation read. `meta` is not among them, for it holds a secret. */
export const DECISION_KINDS: Kind[] = ['segment', 'user', 'graph', 'edits', 'policy', 'groups', 'object'];

/** One item serves 3,000 read units a second, so what every request reads is kept this many times. */
export const COPIES = 8;
export const LOG_SHARDS = 8;

export const randomCopy = (): number => randomInt(COPIES);

/** No name or id may hold "/". This is the second line of defence against one that forges a key with it. */
function join(kind: Kind, ...parts: (string | number)[]): string {
  if (parts.some((part) => `${part}`.includes('/'))) throw new Error(`A part of a "${kind}" key holds the separator.`);
  return `${kind}/${parts.join('/')}`;
}

const single = (pk: string): Key => ({ pk, sk: '-' });

export const STEP_PREFIX = join('step');
/** The delivery of a step after this many attempts at it marks its job failed. */
export const STEP_ATTEMPTS = 6;
/** Twice as many, for a delivery that cannot reach the table cannot be counted there. */
export const STEP_RETRIES = 2 * STEP_ATTEMPTS;

/** Partitions that are read in order. */
export const partitions = {
  subjects: join('subjects'),
  logins: join('logins'),
  segments: join('segments'),
  applications: join('applications'),
  roles: (subject: string): string => join('roles', fold(subject)),
  names: (segment: string): string => join('names', fold(segment)),
  users: (segment: string): string => join('users', fold(segment)),
  groups: (segment: string): string => join('groups', fold(segment)),
  graph: (segment: string): string => join('graph', fold(segment)),
  graphEdits: (segment: string): string => join('edits', fold(segment)),
  // Index rows hang on the parent's uid, not on its path, so that a re-created path starts out empty.
  children: (segment: string, parentUid: string): string => join('children', fold(segment), parentUid),
  owned: (segment: string, parentUid: string, collection: string, owner: string): string =>
    join('owned', fold(segment), parentUid, collection, fold(owner)),
  marks: (segment: string, parentUid: string): string => join('marks', fold(segment), parentUid),
  assigned: (segment: string, contactUid: string): string => join('assigned', fold(segment), contactUid),
  log: (scope: string, shard: number): string => join('log', fold(scope), shard),
  trail: (scope: string, target: string): string =>
    `${join('trail', fold(scope))}/${target.startsWith('objects/') ? target : fold(target)}`,
  jobs: (segment: string): string => join('jobs', fold(segment)),
  notes: (segment: string, job: string): string => join('notes', fold(segment), job),
};

/** The key of a row in a partition that is ordered by name. */
export const byName = (pk: string, name: string): Key => ({ pk, sk: fold(name) });

export const keys = {
  meta: single(join('meta')),
  login: (name: string, copy: number): Key => single(join('login', fold(name), copy)),
  application: (name: string, copy: number): Key => single(join('application', fold(name), copy)),
  policy: (segment: string): Key => single(join('policy', fold(segment))),
  loadProgress: (segment: string): Key => single(join('segment', fold(segment), 'load')),
  claim: (login: string): Key => single(join('claim', fold(login))),
  segment: (name: string, copy: number): Key => single(join('segment', fold(name), copy)),
  user: (segment: string, name: string, copy: number): Key => single(join('user', fold(segment), fold(name), copy)),
  seats: (subject: string, segment: string, copy: number): Key =>
    single(join('seats', fold(subject), fold(segment), copy)),
  role: (subject: string, segment: string, principal: string): Key => ({
    pk: partitions.roles(subject),
    sk: `${fold(segment)}/${fold(principal)}`,
  }),
  head: (segment: string, path: string): Key => ({ pk: `${join('object', fold(segment))}/${path}`, sk: 'head' }),
  object: (segment: string, path: string): Key => ({ ...keys.head(segment, path), sk: 'whole' }),
  step: (segment: string, job: string, step: number): Key => single(join('step', fold(segment), job, step)),
};

export function readStepKey(pk: string): { segment: string; job: string; step: number } | undefined {
  const [kind, segment, job, step] = pk.split('/');
  return kind === 'step' && segment && job && step ? { segment, job, step: Number(step) } : undefined;
}
