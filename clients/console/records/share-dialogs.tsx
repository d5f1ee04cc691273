import type { VNode } from 'preact';
import { isPersonalGroup } from '../../../shared/model/names.ts';
import type { Job, Security } from '../../sdk/index.ts';
import { withQuery } from '../state/address.ts';
import { useNames } from '../state/names.ts';
import { useActing } from '../state/role.ts';
import { ChangeDialog } from '../ui/change-dialog.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Check, NamesField, Radios } from '../ui/fields.tsx';

interface Shared {
  path: string;
  security: Security;
  version: number;
}

const ACCESS = { read: 'Read', edit: 'Edit' };
const ACCESS_HINTS = {
  read: 'They become readers, which counts for browsing only.',
  edit: 'They become owning groups. As far as the levels admit those, they can also delete it and share it.',
};

const reportOn = (result: Job | Security): string => withQuery({ job: 'status' in result ? result.id : undefined });

function RemoveReader({ path, version, reader }: Shared & { reader: string }): VNode {
  const { segment } = useActing();
  return (
    <ChangeDialog
      title={`Remove the reader ${reader}?`}
      confirm="Remove"
      done="The reader was removed."
      danger
      preview="on request"
      // Taking a share back would also remove the group from the owners, here and below.
      send={(values, options) =>
        segment.security.update(
          path,
          { removeReaders: [reader] },
          { ...options, recursive: values.flag('recursive'), ifMatch: version },
        )
      }
      next={reportOn}
    >
      <p>
        It no longer counts as a reader of <code>{path}</code>. Where it is an owning group, it stays one.
      </p>
      <Check label="With everything under it" name="recursive" initial />
    </ChangeDialog>
  );
}

function Readers(shared: Shared): VNode {
  const { readers = [] } = shared.security;
  return (
    <section aria-label="Current readers">
      <h3>Current readers</h3>
      <ul class="readers">
        {readers.map((reader) => (
          <li key={reader}>
            <span class="chip">{reader}</span>
            <Opener
              class="quiet small danger"
              of={`the reader ${reader}`}
              dialog={<RemoveReader {...shared} reader={reader} />}
            >
              Remove
            </Opener>
          </li>
        ))}
      </ul>
      <p class="hint">
        {!readers.length && 'None yet. '}Those who may edit are among the owning groups, under “Change security”.
      </p>
    </section>
  );
}

export function Share(shared: Shared): VNode {
  const { segment } = useActing();
  const { path, version } = shared;
  const [users, groups] = [useNames('users'), useNames('groups')];
  return (
    <ChangeDialog
      title={`Share ${path}`}
      confirm="Share"
      done="The record was shared."
      preview="on request"
      send={(values, options) => {
        const names = values.names('with');
        if (!names.length) throw new Error('Name at least one person or group.');
        const access = values.text('access') as keyof typeof ACCESS;
        const body = { with: names, access, recursive: values.flag('recursive') };
        return segment.share(path, body, { ...options, ifMatch: version });
      }}
      next={reportOn}
    >
      <NamesField
        label="With whom"
        name="with"
        suggestions={[...users, ...groups.filter(({ name }) => !isPersonalGroup(name))]}
        hint="People or groups. They must be able to browse what the record lies under."
      />
      <Radios label="They may" name="access" initial="read" options={ACCESS} hints={ACCESS_HINTS} />
      <Check
        label="With everything under it"
        name="recursive"
        initial
        hint="Internal records are skipped: those that lack one of their parent’s owning groups."
      />
      <Readers {...shared} />
    </ChangeDialog>
  );
}
