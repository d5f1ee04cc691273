// Judges the checks of a test file with the functions that answer a check in the service.
import * as z from 'zod/mini';
import { inline } from '../../shared/api/schemas/decisions.ts';
import { action, collectionName } from '../../shared/api/schemas/fields.ts';
import { type Actor, decide, type Lineage, segmentEntry } from '../../shared/model/decisions.ts';
import { explain } from '../../shared/model/explain.ts';
import { hiddenFields, lockedFields } from '../../shared/model/fields.ts';
import { collectionFault, type Inline, unfold } from '../../shared/model/inline.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { isUserName, principalOf } from '../../shared/model/names.ts';
import { invalid, requireList, requireText } from '../sdk/arguments.ts';
import { membersOf } from '../sdk/declaration.ts';
import { type BuiltSegment, buildSegment, parsed, type TestSegment } from './test-segment.ts';

/** Its `parent` is the name of another record. */
type NamedRecord = Omit<Inline, 'parent' | 'owningSegment'> & { parent?: string };

export interface Expectations extends TestSegment {
  records: Record<string, NamedRecord>;
  checks: object[];
}

export interface Outcome {
  /** The check's place in the file. */
  check: string;
  passed: boolean;
  expected: string;
  found: string;
}

const RECORD_KEYS = ['collection', 'owningUser', 'owningGroups', 'readers', 'browse', 'update', 'delete', 'parent'];
const [actions, fields] = [z.optional(z.array(action)), z.optional(z.array(z.string()))];
const checkInput = z.object({
  principal: z.string(),
  record: z.string(),
  may: actions,
  mayNot: actions,
  hiddenFields: fields,
  lockedFields: fields,
});

interface Placed {
  lineage: Lineage;
  /** What to call each entry of the lineage. */
  places: string[];
}

/** Owners have to exist, since a misspelt one would let every expected denial pass. */
function readRecord({ spell, find }: BuiltSegment, name: string, given: NamedRecord): Lineage {
  const place = `records.${name}`;
  membersOf(place, given, RECORD_KEYS);
  const { parent: _, ...own } = given;
  const record = parsed(place, inline, own);
  parsed(`${place}.collection`, collectionName, record.collection);
  if (!isUserName(record.owningUser)) throw invalid(`${place}.owningUser must be written "<principal>.User".`);
  find(principalOf(record.owningUser));
  spell([...record.owningGroups, ...(record.readers ?? [])], place);
  return unfold(record).inline;
}

function placeRecords(built: BuiltSegment, records: Expectations['records']): (name: string, from: string) => Placed {
  const own = new Map(membersOf('records', records).map(([name, given]) => [name, readRecord(built, name, given)]));
  function placeOf(name: string, from: string, depth = 1): Placed {
    const entry = own.get(requireText(from, name));
    if (!entry) throw invalid(`${from} names ${name}, which is not among the records.`);
    if (depth > LIMITS.pathPairs)
      throw invalid(`The parents of records.${name} lead back to it, or nest more than ${LIMITS.pathPairs} deep.`);
    const parent = records[name]?.parent;
    const above =
      parent === undefined
        ? { lineage: [segmentEntry(built.segment.security)], places: ['the segment'] }
        : placeOf(parent, `records.${name}.parent`, depth + 1);
    return { lineage: [...above.lineage, ...entry], places: [...above.places, name] };
  }
  return placeOf;
}

function judgeAction(actor: Actor, action: string, wanted: boolean, placed: Placed): Omit<Outcome, 'check'> {
  if (!actor.policy.knows(action))
    throw invalid(`There is no action "${action}". Known are: ${actor.policy.actions.join(', ')}.`);
  const subject = placed.places.at(-1) as string;
  const verdict = decide(actor, action, placed.lineage);
  return {
    passed: verdict.allowed === wanted,
    expected: `${actor.name} ${wanted ? 'may' : 'may not'} ${action} ${subject}`,
    found: explain({ actor, action, subject, ...placed }, verdict).sentence,
  };
}

function judgeFields(what: string, wanted: string[], found: string[]): Omit<Outcome, 'check'> {
  const [a, b] = [wanted, found].map((names) => JSON.stringify(names.toSorted()));
  return { passed: a === b, expected: `${what} are ${a}`, found: `They are ${b}.` };
}

export function judge({ records, checks, ...setup }: Expectations): Outcome[] {
  const built = buildSegment(setup);
  const placeOf = placeRecords(built, records);
  if (!requireList('checks', checks).length) throw invalid('checks is empty, so nothing would be tested.');
  return checks.flatMap((given, index) => {
    const place = `checks.${index}`;
    membersOf(place, given, Object.keys(checkInput.shape));
    const { principal, record, may = [], mayNot = [], ...wanted } = parsed(place, checkInput, given);
    const [{ actor }, placed] = [built.find(principal), placeOf(record, `${place}.record`)];
    const collections = placed.lineage.slice(1).map(({ collection }) => collection);
    const fault = collections.map((collection) => collectionFault(actor.policy, collection)).find(Boolean);
    if (fault) throw invalid(`A collection in records.${record} or above it ${fault}.`);
    const outcomes = [
      ...may.map((action) => judgeAction(actor, action, true, placed)),
      ...mayNot.map((action) => judgeAction(actor, action, false, placed)),
      ...Object.entries({ hiddenFields, lockedFields }).flatMap(([key, fieldsOf]) => {
        const names = wanted[key as keyof typeof wanted];
        const what = `the ${key} of ${record} for ${actor.name}`;
        return names ? judgeFields(what, names, fieldsOf(actor, collections.at(-1) as string)) : [];
      }),
    ];
    if (!outcomes.length) throw invalid(`${place} expects nothing. Give it may, mayNot, hiddenFields or lockedFields.`);
    return outcomes.map((outcome) => ({ check: place, ...outcome }));
  });
}
