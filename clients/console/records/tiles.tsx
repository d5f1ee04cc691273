import type { VNode } from 'preact';
import { childOf, idOf } from '../../../shared/model/paths.ts';
import { address, replaceAddress, withQuery } from '../state/address.ts';
import { take, useLoad, usePages } from '../state/loading.ts';
import { useActing } from '../state/role.ts';
import { Icon } from '../ui/icon.tsx';
import { Await, AwaitList, Empty } from '../ui/states.tsx';
import { nameOf } from './parts.tsx';

const GLIMPSE_RECORDS = 4;
const COLLECTIONS_AT_ONCE = 12;

/** Administrators can list what they cannot browse: its path and security, never its content. */
export function useHidden(): boolean {
  const { me } = useActing();
  return address.use().query.hidden === 'true' && me.administrator;
}

/** Links that keep hidden records in view if they are in view now. */
export function useRecordLink(alwaysHidden = false): (path: string) => string {
  const { link } = useActing();
  const hidden = useHidden() || alwaysHidden;
  return (path) => link('records', path, { hidden: hidden ? 'true' : undefined });
}

export function HiddenSwitch(): VNode | null {
  const { me } = useActing();
  const hidden = useHidden();
  if (!me.administrator) return null;
  return (
    <label class="switch">
      <input
        type="checkbox"
        checked={hidden}
        onChange={() => replaceAddress(withQuery({ hidden: hidden ? undefined : 'true' }))}
      />
      Include hidden records
    </label>
  );
}

function Glimpse({ path, hidden }: { path: string; hidden: boolean }): VNode {
  const { segment } = useActing();
  const linkTo = useRecordLink(hidden);
  const first = useLoad(`${hidden}/${path}`, async () => {
    if (hidden) {
      const { items } = await take(segment.security.list(path), GLIMPSE_RECORDS + 1);
      return items.map((item) => ({ path: item.path, name: idOf(item.path) }));
    }
    const { items } = await take(segment.objects.list(path), GLIMPSE_RECORDS + 1);
    return items.map((item) => ({ path: item.path, name: nameOf(item) }));
  });
  return (
    <li class="card tile">
      <a class="tile-name" href={linkTo(path)}>
        <Icon name="folder" />
        {idOf(path)}
      </a>
      <Await value={first}>
        {(records) => (
          <ul>
            {records.slice(0, GLIMPSE_RECORDS).map((record) => (
              <li key={record.path}>
                <a href={linkTo(record.path)}>{record.name}</a>
              </li>
            ))}
            {records.length > GLIMPSE_RECORDS && (
              <li>
                <a class="muted" href={linkTo(path)}>
                  All {idOf(path)}…
                </a>
              </li>
            )}
          </ul>
        )}
      </Await>
    </li>
  );
}

/** The collections under a record or the segment, each with its first records. */
export function Collections({ parent, alwaysHidden }: { parent: string; alwaysHidden?: boolean }): VNode {
  const { segment } = useActing();
  const hidden = useHidden() || !!alwaysHidden;
  const list = (): ReturnType<typeof segment.collections> =>
    segment.collections({ parent: parent || undefined, hidden: hidden || undefined });
  const collections = usePages(`${hidden}/${parent}`, list, COLLECTIONS_AT_ONCE);
  const empty = (
    <Empty title="No records here">{hidden ? undefined : 'There are none, or none that this role may browse.'}</Empty>
  );
  return (
    <AwaitList value={collections} empty={empty}>
      {(items) => (
        <ul class="tiles">
          {items.map(({ name }) => (
            <Glimpse key={name} path={childOf(parent, name)} hidden={hidden} />
          ))}
        </ul>
      )}
    </AwaitList>
  );
}
