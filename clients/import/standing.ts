// What a table's status columns say of each line, taken together.
import { sameName } from '../../shared/model/names.ts';
import type { Column } from './column-type.ts';
import { isStatusField } from './headings.ts';
import { type ParsedFile, type ReadOptions, type Remark, SHIFT_HINT } from './lines.ts';
import type { Row } from './rows.ts';
import { type Verdict, verdictOf } from './status.ts';

/** `inactive` says by which column and value. Undefined stands for a status that is not understood. */
type Standing = { inactive?: string } | undefined;

/** An error is given once for each value, however many lines have it. */
export function standingReader(
  columns: Column[],
  { mapStatus = [] }: ReadOptions,
  { errors }: ParsedFile,
): (row: Row, at: number, passwordAt: number) => Standing {
  const statuses = columns
    .filter(({ field }) => isStatusField(field))
    .map((column) => ({ ...column, filled: column.values.filter(Boolean).length }));
  const reported = new Set<string>();
  const report = (remark: Remark): undefined => {
    if (!reported.has(remark.message)) errors.push(remark);
    reported.add(remark.message);
  };
  const told = (value: string): Verdict | undefined => mapStatus.findLast(([key]) => sameName(key, value))?.[1];

  return ({ line, cells }, at, passwordAt) => {
    let inactive: string | undefined;
    let vouched = false;
    let understood = true;
    let silent: Column | undefined;
    for (const column of statuses) {
      const { field, key, index, filled } = column;
      const value = column.values[at];
      const affirms = field !== 'disabled' && field !== 'end date';
      if (value === undefined) {
        if (index >= cells.length || (affirms && (filled > 0 || field !== 'status'))) silent ??= column;
        continue;
      }
      // "1=active" is meant for a status, and must not turn a column such as "locked" round.
      const verdict =
        field === 'status' ? (told(value) ?? verdictOf(field, value)) : (verdictOf(field, value) ?? told(value));
      const quoted = JSON.stringify(value.slice(0, 60));
      if (verdict === 'inactive') inactive ??= `"${key}" is ${quoted}`;
      else if (verdict) vouched ||= affirms;
      else {
        understood = false;
        // If no other line fills the column, this may be the rest of a password that holds the separator.
        if (passwordAt >= 0 && index === passwordAt + 1 && filled === 1)
          report({ line, message: `The status in the column "${key}" is not understood. ${SHIFT_HINT}` });
        else {
          const message = `The status ${quoted} in the column "${key}" is not understood.`;
          report({ line, message, remedy: { option: 'map-status', key: value } });
        }
      }
    }
    if (!understood) return undefined;
    if (inactive || vouched || !silent) return { inactive };
    errors.push({
      line,
      message: `The column "${silent.key}" is empty here, so it is not known whether the person is active. Fill it in.`,
      ...(!silent.values.some(Boolean) && { remedy: { option: 'map', key: silent.key, to: ['ignore'] } }),
    });
    return undefined;
  };
}
