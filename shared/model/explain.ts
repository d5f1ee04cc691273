import { type Action, isBuiltInAction } from './actions.ts';
import { type Actor, type LevelTrial, type Lineage, readersCountAt, type Trial, type Verdict } from './decisions.ts';
import type { Reach } from './owner-sets.ts';
import { type Level, ownersOf } from './security.ts';
import type { Ruling } from './steps.ts';
import { inWords } from './text.ts';

export interface Link {
  name: string;
  how: Reach['how'];
}

export interface Reason {
  sentence: string;
  code:
    | 'root'
    | 'administrator'
    | 'segment'
    | 'owner'
    | 'global'
    | 'blocked'
    | 'no_principal'
    | 'not_found'
    | 'other_segment'
    | 'reader'
    | 'always'
    | 'only'
    | 'undeclared';
  /** Which of the three levels settled it, its value, and the object that carries it. */
  rule?: LevelTrial['rule'];
  level?: Level;
  levelFrom?: string;
  /** The object whose owners the level was tried against: the one asked about, or an ancestor that blocked. */
  object?: string;
  owners?: string[];
  readers?: string[];
  /** The rule of the policy that settled it, with the groups that it names. */
  policy?: { collection: string; action: string; rule: Ruling['rule']; groups: string[] };
  owner?: string;
  /** From the principal's own user or group to the matching owner, reader or group of the policy. */
  chain?: Link[];
  /** The labels of the principal and the owners named here, for those that have one. */
  labels?: Record<string, string>;
}

export interface Question {
  actor: Actor;
  action: Action;
  /** What was asked about: an object or, for `create`, a collection. */
  subject: string;
  lineage: Lineage | undefined;
  /** What to call each entry of the lineage. */
  places: readonly string[];
  labels?: ReadonlyMap<string, string>;
}

/** A name, with its label beside it. */
const called = ({ labels }: Question, name: string): string =>
  labels?.has(name) ? `${name} (${labels.get(name)})` : name;

function verbFor({ actor, action, lineage }: Question): string {
  if (action === 'changeSecurity') return 'change the security of';
  const creates = actor.policy.baseOf(lineage?.at(-1)?.collection ?? '', action) === 'create';
  return `${isBuiltInAction(action) ? action : `do "${action}"`}${creates ? ' in' : isBuiltInAction(action) ? '' : ' to'}`;
}

export function chainTo(reach: Reach): Link[] {
  const chain: Link[] = [];
  for (let at: Reach | undefined = reach; at; at = at.from) chain.push({ name: at.owner, how: at.how });
  return chain.reverse();
}

const MOST_LINKS = 12;

function tellChain(question: Question, chain: Link[]): string {
  const { name } = question.actor;
  const words = chain.map(({ name: step, how }) => {
    const owner = called(question, step);
    if (how === 'self') return `that is ${name}'s own user`;
    if (how === 'direct') return `${name} is in ${owner}`;
    return how === 'supergroup' ? `a member of ${owner}` : `which has the subgroup ${owner}`;
  });
  if (words.length > MOST_LINKS) words.splice(MOST_LINKS / 2, words.length - MOST_LINKS, 'and so on');
  return words.join(', ');
}

function tellRefusal(name: string, level: Level, it: string, owners: string[]): string {
  if (level === 'none') return 'which admits nobody';
  if (level === 'private') return `which admits only the owning user, and ${it} is owned by ${owners[0]}`;
  const way = level === 'basic' ? `through ${name}'s own groups` : 'through any group, above or below';
  return `${it} is owned by ${inWords(owners)}, and ${name} reaches none of these ${way}`;
}

/** Says that it is an ancestor which keeps someone out. */
function liesUnder({ actor, subject, places }: Question, depth: number, browsing: boolean): string {
  const object = places[depth] ?? subject;
  return browsing && object !== subject ? `it lies under ${object}, which ${actor.name} may not browse: ` : '';
}

function explainRuling(question: Question, { rule, action, collection, admitted, depth }: Ruling & Trial): Reason {
  const { actor, subject, places } = question;
  const groups = actor.policy.rulesOf(collection).actions.get(action)?.[rule] ?? [];
  const named = inWords(groups.map((group) => called(question, group)));
  const parts = { code: rule, object: places[depth] ?? subject, policy: { collection, action, rule, groups } };
  const granted = `the policy ${rule === 'always' ? 'always allows' : 'allows'} ${action} in ${collection}`;
  if (!admitted) {
    const refusal = groups.length
      ? `only to ${named}, and ${actor.name} is not in ${groups.length > 1 ? 'any of these' : 'that group'}`
      : 'to nobody';
    return { ...parts, sentence: `${liesUnder(question, depth, action === 'browse')}${granted} ${refusal}` };
  }
  const chain = chainTo(admitted);
  return {
    ...parts,
    chain,
    sentence: `${granted} ${rule === 'only' ? 'only ' : ''}to ${named}, and ${tellChain(question, chain)}`,
  };
}

function explainLevel(question: Question, trial: LevelTrial & Trial): Reason {
  const { actor, subject, lineage, places } = question;
  const { rule, level, depth, admitted } = trial;
  const object = places[depth] ?? subject;
  const levelFrom = (rule === 'browse' ? places[depth - 1] : object) ?? subject;
  const security = lineage?.[depth]?.security;
  const readers = rule === 'browse' ? security?.readers : undefined;
  const owners = security ? ownersOf(security) : [];
  const it = object === subject ? 'it' : object;
  const setting =
    levelFrom === subject ? `its ${rule} level is ${level}` : `the ${rule} level of ${levelFrom} is ${level}`;
  const parts = { rule, level, levelFrom, object, owners, readers };
  if (admitted === undefined) {
    const hidden = liesUnder(question, depth, rule === 'browse');
    const asReader = readersCountAt(level)
      ? `, and is in none of its readers, ${inWords(readers ?? [])}`
      : '; readers do not count at this level';
    return {
      sentence: `${hidden}${setting}, ${tellRefusal(
        actor.name,
        level,
        it,
        owners.map((owner) => called(question, owner)),
      )}${readers ? asReader : ''}`,
      code: 'blocked',
      ...parts,
    };
  }
  if (admitted === 'everyone') {
    return { sentence: `${setting}, which admits everyone in the segment`, code: 'global', ...parts };
  }
  const chain = chainTo(admitted);
  const owned = levelFrom === subject || levelFrom === object ? it : object;
  const sentence = `${setting}, ${owned} is ${trial.reader ? 'shared for reading with' : 'owned by'} ${called(question, admitted.owner)}, and ${tellChain(question, chain)}`;
  return { sentence, code: trial.reader ? 'reader' : 'owner', ...parts, owner: admitted.owner, chain };
}

function because(question: Question, verdict: Verdict): Reason {
  const { name } = question.actor;
  switch (verdict.by) {
    case 'root':
      return { code: 'root', sentence: `${name} is root, and root passes every check` };
    case 'administrator':
      return { code: 'administrator', sentence: `${name} is an administrator, and those may always change security` };
    case 'segment':
      return { code: 'segment', sentence: 'everyone in a segment may browse the segment itself' };
    case 'nobody':
      return { code: 'no_principal', sentence: `${name} is not an enabled principal of this segment` };
    case 'missing':
      return { code: 'not_found', sentence: 'it, or what it lies under, does not exist' };
    case 'undeclared':
      return { code: 'undeclared', sentence: `the policy does not declare ${question.action} for this collection` };
    case 'trials': {
      const reasons = verdict.trials.map((trial) =>
        'level' in trial ? explainLevel(question, trial) : explainRuling(question, trial),
      );
      const policy = reasons.findLast((reason) => reason.policy)?.policy;
      return {
        code: 'blocked',
        ...reasons.at(-1),
        policy,
        sentence: reasons.map((reason) => reason.sentence).join('; '),
      };
    }
  }
}

function conclude(question: Question, allowed: boolean, reason: Reason): Reason {
  const { actor, subject, labels } = question;
  return {
    ...reason,
    ...(labels?.size && { labels: Object.fromEntries(labels) }),
    sentence: `${called(question, actor.name)} may ${allowed ? '' : 'not '}${verbFor(question)} ${subject}: ${reason.sentence}.`,
  };
}

export function explain(question: Question, verdict: Verdict): Reason {
  return conclude(question, verdict.allowed, because(question, verdict));
}

/** For a caller who must not learn whether the object exists. */
export function explainHidden(question: Question): Reason {
  const sentence = `it, or what it lies under, does not exist or is hidden from ${question.actor.name}`;
  return conclude(question, false, { code: 'not_found', sentence });
}

export function explainOtherSegment(question: Question): Reason {
  const sentence = 'it, or what it lies under, belongs to another segment';
  return conclude(question, false, { code: 'other_segment', sentence });
}
