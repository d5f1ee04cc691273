// How the file was read, and the controls that correct it.
import type { VNode } from 'preact';
import { FIELDS, type Field } from '../../import/headings.ts';
import type { ParsedFile, ReadOptions, Remark } from '../../import/lines.ts';
import type { Verdict } from '../../import/status.ts';
import type { ImportTarget } from '../../import/steps.ts';
import { Frame } from '../ui/fields.tsx';
import { Card } from '../ui/layout.tsx';
import { Table } from '../ui/table.tsx';
import { capital, counted } from '../ui/words.ts';

export type Corrections = Omit<ReadOptions, 'external'> & Pick<ImportTarget, 'mapGroup'>;

/** All of a parsed file that may be kept for display. Its entries hold the passwords. */
export type Reading = Pick<ParsedFile, 'columns' | 'sheets'> & { remarks: Remark[] };

const FIELD_WORDS: Record<string, string> = {
  ...Object.fromEntries(FIELDS.map((field) => [field, capital(field)])),
  name: 'User name',
  status: 'Status, in words',
  enabled: 'Enabled: yes is active',
  disabled: 'Disabled: yes is inactive',
  ignore: 'Left out',
};

const ENCODINGS = {
  '': 'Find out',
  'windows-1252': 'Western (Windows-1252)',
  macintosh: 'Western (Mac)',
  'windows-1250': 'Central European (Windows-1250)',
  'iso-8859-2': 'Central European (ISO 8859-2)',
  'windows-1251': 'Cyrillic (Windows-1251)',
  'koi8-r': 'Cyrillic (KOI8-R)',
  'windows-1253': 'Greek (Windows-1253)',
  'windows-1254': 'Turkish (Windows-1254)',
  'windows-1255': 'Hebrew (Windows-1255)',
  'windows-1256': 'Arabic (Windows-1256)',
  'windows-1257': 'Baltic (Windows-1257)',
  'windows-874': 'Thai (Windows-874)',
  shift_jis: 'Japanese (Shift JIS)',
  'euc-jp': 'Japanese (EUC-JP)',
  'iso-2022-jp': 'Japanese (ISO-2022-JP)',
  gbk: 'Simplified Chinese (GBK)',
  big5: 'Traditional Chinese (Big5)',
  'euc-kr': 'Korean (EUC-KR)',
};

/** Each is mended by itself, and the next ones show as these go. */
const MOST_MAPPINGS = 30;
const MOST_NAMED = 8;

interface SelectProps {
  value: string;
  options: Record<string, string>;
  disabled: boolean;
  onChoose(value: string): void;
  id?: string;
  'aria-label'?: string;
}

function Select({ options, onChoose, ...select }: SelectProps): VNode {
  return (
    <select {...select} onChange={({ currentTarget: { value } }) => onChoose(value)}>
      {Object.entries(options).map(([value, words]) => (
        <option key={value} value={value}>
          {words}
        </option>
      ))}
    </select>
  );
}

const withPair = <T,>(pairs: [string, T][] = [], key: string, value: T | undefined): [string, T][] => [
  ...pairs.filter(([other]) => other !== key),
  ...(value === undefined ? [] : [[key, value] as [string, T]]),
];

interface Props {
  reading: Reading;
  corrections: Corrections;
  busy: boolean;
  onCorrect(corrections: Corrections): void;
}

function Columns({ reading: { columns, remarks }, corrections, busy, onCorrect }: Props): VNode | null {
  const { map = [] } = corrections;
  const asked = remarks.flatMap(({ remedy }) => (remedy?.option === 'map' ? [remedy] : []));
  const isOpen = ({ column }: { column: string }): boolean =>
    asked.some(({ key }) => key === column) && !map.some(([key]) => key === column);
  const inSight = columns.filter(
    (each) => each.field !== 'ignore' || each.inDoubt || isOpen(each) || map.some(([key]) => key === each.column),
  );
  const rest = columns.filter((each) => !inSight.includes(each));
  const table = (label: string, rows: typeof columns): VNode => (
    <Table
      label={label}
      rows={rows}
      keyOf={({ column }) => column}
      columns={{
        Column: ({ column }) => column,
        'Read as': (row) => (
          <Select
            aria-label={`Read ${row.column} as`}
            // What is asked about starts with no choice, so that confirming the present reading is a change too.
            value={row.inDoubt || isOpen(row) ? '' : row.field}
            options={row.inDoubt || isOpen(row) ? { '': 'Choose…', ...FIELD_WORDS } : FIELD_WORDS}
            disabled={busy}
            onChoose={(field) => onCorrect({ ...corrections, map: withPair(map, row.column, field as Field) })}
          />
        ),
      }}
    />
  );
  if (!columns.length) return null;
  const nameFrom = ['name', 'login', 'email'].find((wanted) => columns.some(({ field }) => field === wanted));
  return (
    <>
      {inSight.length > 0 && table('Columns', inSight)}
      {nameFrom && nameFrom !== 'name' && <p class="hint">The {nameFrom} serves as the user name too.</p>}
      {rest.length > 0 && (
        <details open={asked.length > 0}>
          <summary>
            {counted(rest.length, 'column')} left out:{' '}
            {rest
              .slice(0, MOST_NAMED)
              .map(({ column }) => column)
              .join(', ')}
            {rest.length > MOST_NAMED && ', …'}
          </summary>
          {table('Columns that are left out', rest)}
        </details>
      )}
    </>
  );
}

export function ReadingView(props: Props): VNode | null {
  const { reading, corrections, busy, onCorrect } = props;
  const { encoding, sheet, mapStatus = [], mapGroup = [] } = corrections;
  const { sheets = [], columns, remarks } = reading;
  const keysFor = (option: 'map-status' | 'map-group', given: [string, string][]): string[] => {
    const asked = remarks.flatMap(({ remedy }) => (remedy?.option === option ? remedy.key : []));
    return [...new Set([...given.map(([key]) => key), ...asked.slice(0, MOST_MAPPINGS)])];
  };
  const [statuses, groups] = [keysFor('map-status', mapStatus), keysFor('map-group', mapGroup)];
  const asksEncoding = encoding !== undefined || remarks.some(({ remedy }) => remedy?.option === 'encoding');
  if (!columns.length && !asksEncoding && sheets.length < 2 && !groups.length) return null;
  return (
    <Card title="Reading">
      <div class="stack">
        {asksEncoding && (
          <Frame label="Encoding">
            {({ id }) => (
              <Select
                id={id}
                value={encoding ?? ''}
                options={ENCODINGS}
                disabled={busy}
                onChoose={(chosen) => onCorrect({ encoding: chosen || undefined })}
              />
            )}
          </Frame>
        )}
        {sheets.length > 1 && (
          <Frame label="Sheet">
            {({ id }) => (
              <Select
                id={id}
                value={sheet ?? ''}
                options={{ '': 'Choose…', ...Object.fromEntries(sheets.map((name) => [name, name])) }}
                disabled={busy}
                onChoose={(chosen) => onCorrect({ sheet: chosen || undefined })}
              />
            )}
          </Frame>
        )}
        <Columns {...props} />
        {statuses.map((status) => (
          <Frame key={status} label={`The status “${status}” means`}>
            {({ id }) => (
              <Select
                id={id}
                value={mapStatus.find(([key]) => key === status)?.[1] ?? ''}
                options={{ '': 'Choose…', inactive: 'Inactive', active: 'Active' }}
                disabled={busy}
                onChoose={(verdict) =>
                  onCorrect({
                    ...corrections,
                    mapStatus: withPair(mapStatus, status, (verdict || undefined) as Verdict),
                  })
                }
              />
            )}
          </Frame>
        ))}
        {groups.map((group) => {
          const name = mapGroup.find(([key]) => key === group)?.[1];
          const mapTo = (to: string | undefined): void =>
            onCorrect({ ...corrections, mapGroup: withPair(mapGroup, group, to) });
          return (
            <Frame key={group} label={`The group ${group} becomes`} hint="Type its name here, then press Enter.">
              {(control) => (
                <>
                  <input
                    {...control}
                    type="text"
                    autocomplete="off"
                    defaultValue={name}
                    disabled={busy || name === ''}
                    onChange={({ currentTarget: { value } }) => mapTo(value.trim() || undefined)}
                  />
                  <label class="switch">
                    <input
                      type="checkbox"
                      aria-label={`Leave it out: ${group}`}
                      checked={name === ''}
                      disabled={busy}
                      onChange={() => mapTo(name === '' ? undefined : '')}
                    />
                    Leave it out
                  </label>
                </>
              )}
            </Frame>
          );
        })}
      </div>
    </Card>
  );
}
