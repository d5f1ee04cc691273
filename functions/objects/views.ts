import type { ObjectView, ReferenceView } from '../../shared/api/schemas/objects.ts';
import { PAGE_BYTES, type Page, type Paged, pageOf, type Slice } from '../../shared/http/paging.ts';
import { type Lineage, may } from '../../shared/model/decisions.ts';
import { hiddenFields, withoutFields } from '../../shared/model/fields.ts';
import { collectionOf } from '../../shared/model/paths.ts';
import { byteLength } from '../../shared/model/text.ts';
import type { Session } from '../../shared/operations/session.ts';
import type { Link, ObjectRecord } from '../../shared/store/objects.ts';
import type { Realm } from '../../shared/store/realm.ts';
import type { Row } from '../../shared/store/rows.ts';
import { referenceView } from './references.ts';

/** An object that the caller has been allowed to see. */
export interface Shown {
  object: ObjectRecord;
  lineage: Lineage;
}

/** Views that are made together read the targets of their references together. */
export async function objectView(session: Session, { object, lineage }: Shown): Promise<ObjectView> {
  const view = (link: Link): Promise<ReferenceView> => referenceView(session, link);
  const [refs, assignedTo, trackers] = await Promise.all([
    Promise.all(Object.entries(object.refs).map(async ([name, link]) => [name, await view(link)] as const)),
    object.assignedTo && view(object.assignedTo),
    Promise.all(object.trackers.map(view)),
  ]);
  const { actor } = session;
  const { path, attributes, security, version, createdAt, createdBy, updatedAt, updatedBy } = object;
  const collection = collectionOf(path);
  const actions = actor.policy.actionsOn(collection).filter((action) => action !== 'browse');
  const can = Object.fromEntries(actions.map((action) => [action, may(actor, action, lineage)])) as ObjectView['can'];
  const hidden = hiddenFields(actor, collection);
  return {
    path,
    attributes: withoutFields(attributes, hidden),
    hiddenFields: hidden.length ? hidden : undefined,
    refs: Object.fromEntries(refs),
    assignedTo,
    trackers,
    security,
    can,
    version,
    createdAt,
    createdBy,
    updatedAt,
    updatedBy,
  };
}

const LOADED_AT_ONCE = 100;
/** The most that a reference's name can add. */
const LABEL_BYTES = 1024;

function weightOf({ object }: Shown, { policy }: Realm): number {
  const { actions, fields } = policy.rulesOf(collectionOf(object.path));
  return (
    byteLength(JSON.stringify([object, ...actions.keys(), ...fields.keys()])) +
    8 * actions.size +
    LABEL_BYTES * (Object.keys(object.refs).length + object.trackers.length + 1)
  );
}

/** Turns candidates into a page. `load` decides each against the object itself; the page ends early if it grows too big. */
export async function objectPage<T>(
  request: Paged & { session: Session },
  candidates: Slice<T>,
  load: (candidate: T) => Promise<Shown | undefined>,
): Promise<Page<ObjectView>> {
  const shown: Row<Shown>[] = [];
  let { next } = candidates;
  let bytes = 0;
  loading: for (let start = 0; start < candidates.rows.length; start += LOADED_AT_ONCE) {
    const batch = candidates.rows.slice(start, start + LOADED_AT_ONCE);
    for (const { position, value } of await Promise.all(
      batch.map(async (row) => ({ ...row, value: await load(row.value) })),
    )) {
      if (!value) continue;
      if (bytes > PAGE_BYTES) {
        next = shown.at(-1)?.position;
        break loading;
      }
      shown.push({ position, value });
      bytes += weightOf(value, request.session.realm);
    }
  }
  const rows = await Promise.all(
    shown.map(async (row) => ({ ...row, value: await objectView(request.session, row.value) })),
  );
  return pageOf(request, { rows, next });
}
