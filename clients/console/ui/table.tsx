import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { address, replaceAddress, withQuery } from '../state/address.ts';
import { PAGE_ITEMS } from '../state/loading.ts';
import { Empty, More } from './states.tsx';
import { counted, figure, matches } from './words.ts';

interface TableProps<T> {
  label: string;
  rows: T[];
  columns: Record<string, (row: T) => ComponentChildren>;
  keyOf?(row: T): string;
  actions?(row: T): ComponentChildren;
}

/** On a narrow screen each row becomes a block, and each cell shows its own heading. */
export function Table<T>({ label, rows, columns, keyOf, actions }: TableProps<T>): VNode {
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {Object.keys(columns).map((heading) => (
            <th key={heading} scope="col">
              {heading}
            </th>
          ))}
          {actions && (
            <th scope="col">
              <span class="unseen">Actions</span>
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={keyOf?.(row) ?? index}>
            {Object.entries(columns).map(([heading, cell]) => (
              <td key={heading} data-heading={heading}>
                <div>{cell(row)}</div>
              </td>
            ))}
            {actions && (
              <td class="row-actions">
                <div>{actions(row)}</div>
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** For rows that are all at hand, but may be too many to draw at once. */
export function LongTable<T>({ size = PAGE_ITEMS, ...table }: TableProps<T> & { size?: number }): VNode {
  const [shown, setShown] = useState(size);
  return (
    <>
      <Table {...table} rows={table.rows.slice(0, shown)} />
      {table.rows.length > shown && <More more={async () => setShown(shown + PAGE_ITEMS)} />}
    </>
  );
}

interface SearchProps<T> extends Omit<TableProps<T>, 'label' | 'keyOf'> {
  noun: string;
  size?: number;
  /** What is searched besides the name. */
  textOf?(row: T): string;
}

/** The search is part of the address. */
export function SearchTable<T extends { name: string }>({ noun, textOf, rows, ...table }: SearchProps<T>): VNode {
  const { find = '' } = address.use().query;
  const found = rows.filter((row) => matches(`${row.name} ${textOf?.(row) ?? ''}`, find));
  const prompt = `Find ${/^[aeio]/.test(noun) ? 'an' : 'a'} ${noun}`;
  if (!rows.length) return <Empty title={`No ${noun}s yet`} />;
  return (
    <>
      <div class="search">
        <input
          type="search"
          aria-label={prompt}
          placeholder={prompt}
          value={find}
          onInput={(event) => replaceAddress(withQuery({ find: event.currentTarget.value }))}
        />
        <span class="muted" role="status">
          {find && `${figure(found.length)} of `}
          {counted(rows.length, noun)}
        </span>
      </div>
      {found.length ? (
        <LongTable key={find} {...table} label={`${noun}s`} rows={found} keyOf={(row) => row.name} />
      ) : (
        <Empty title={`No ${noun} matches`}>Try fewer letters.</Empty>
      )}
    </>
  );
}
