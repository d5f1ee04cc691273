// What stands in for the service's request: reading the segment and the principal, and turning problems into errors.
import * as z from 'zod/mini';
import { Problem } from '../../shared/api/problem.ts';
import { knownName } from '../../shared/api/schemas/fields.ts';
import { validate } from '../../shared/http/validation.ts';
import { namedActor } from '../../shared/operations/actors.ts';
import type { View } from '../../shared/operations/places.ts';
import { type Check, readsFor } from '../../shared/operations/questions.ts';
import { untilSettled } from '../../shared/store/contention.ts';
import { Reader } from '../../shared/store/reader.ts';
import { loadRealm } from '../../shared/store/realm.ts';
import { getSegment } from '../../shared/store/segments.ts';
import type { Table } from '../../shared/store/table.ts';
import { RealmgateError } from '../sdk/errors.ts';

type Asked = View & Awaited<ReturnType<typeof namedActor>>;

const names = z.object({ segment: knownName, principal: knownName });

/** Reads the segment, the principal and the objects of `checks` in one round trip, and then answers. */
export function inquire<T>(
  table: Table,
  segmentName: string,
  principalName: string,
  checks: Check[],
  answer: (asked: Asked) => Promise<T>,
): Promise<T> {
  const { segment: name, principal } = validate(names, { segment: segmentName, principal: principalName }, 'body');
  return untilSettled(async () => {
    const reader = new Reader(table);
    const [segment] = await Promise.all([getSegment(reader, name), readsFor(reader, name, principal, checks)]);
    if (!segment || segment.disabled)
      throw new Problem('no_role', `The table ${table.name} has no enabled segment ${name}.`);
    const realm = await loadRealm(segment, table);
    return answer({ reader, realm, ...(await namedActor(reader, realm, principal)) });
  });
}

export async function asSdkCall<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const { code, status, message, cause } = error;
    // The service keeps the cause for its log. Here the caller is the one who can mend a right or a table's name.
    const told =
      cause instanceof Error && error.transient
        ? `The table could not be read: ${cause.name}: ${cause.message}`
        : message;
    throw new RealmgateError(code, told, { status, errors: error.document().errors, cause });
  }
}
