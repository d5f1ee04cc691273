import { Problem } from '../api/problem.ts';
import { nameSet, personalGroupOf, userOf } from '../model/names.ts';
import { audienceOf, type Security, withReaders } from '../model/security.ts';
import { changeObject } from '../operations/objects.ts';
import { findPlace, objectAt, objectReads } from '../operations/places.ts';
import { changeSegment } from '../operations/segments.ts';
import { SEGMENT_TARGET, targetOf } from '../operations/targets.ts';
import { WHOLE_SEGMENT, walk } from '../operations/walk.ts';
import type { Units } from './unit.ts';

/** Wherever `from` owns or reads something, as its user or through its personal group, `to` takes that place. */
export const transferUnits: Units<'transfer'> = async function* (segment, { task }) {
  const heirs = new Map([userOf, personalGroupOf].map((ownerOf) => [ownerOf(task.from), ownerOf(task.to)]));
  const heirOf = (owner: string): string => heirs.get(owner) ?? owner;
  const handedOver = (security: Security): Security => ({
    ...security,
    owningUser: heirOf(security.owningUser),
    owningGroups: nameSet(security.owningGroups.map(heirOf)),
    ...withReaders(nameSet(security.readers?.map(heirOf) ?? [])),
  });

  if (task.after === undefined) {
    yield {
      task: { ...task, after: WHOLE_SEGMENT.path },
      target: SEGMENT_TARGET,
      apply: async (plan) => changeSegment(plan, { security: handedOver(plan.realm.segment.security) }),
    };
  }
  for await (const { head } of walk(segment, WHOLE_SEGMENT, task.after)) {
    const unit = { task: { ...task, after: head.path }, target: targetOf('objects', head.path) };
    if (!audienceOf(head.security).some((owner) => heirs.has(owner))) {
      yield unit;
      continue;
    }
    yield {
      ...unit,
      async apply(plan) {
        const [place] = await Promise.all([findPlace(plan, head.path), objectReads(plan.reader, segment, head.path)]);
        if (!place) return;
        const object = await objectAt(plan, place);
        if (object.origin.kind !== 'object' && object.origin.principal === task.from) {
          throw new Problem('protected', `It is the ${object.origin.kind} of ${task.from}, and stays theirs.`);
        }
        await changeObject(plan, object, { security: handedOver(object.security) });
      },
    };
  }
};
