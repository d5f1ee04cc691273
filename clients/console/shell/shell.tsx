import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { includesName } from '../../../shared/model/names.ts';
import { address, globalLink, hrefOf, NO_SEGMENT, replaceAddress } from '../state/address.ts';
import { dataOf, type Loaded, useLoad } from '../state/loading.ts';
import {
  type Acting,
  ActingContext,
  enter,
  firstRole,
  keyOf,
  linkIn,
  type Role,
  roleIn,
  useAccount,
} from '../state/role.ts';
import { DialogHost } from '../ui/dialog.tsx';
import { Icon } from '../ui/icon.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Await, Empty, Failure } from '../ui/states.tsx';
import { Toast } from '../ui/toast.tsx';
import { Menu } from './menu.tsx';
import { RolePicker } from './role-picker.tsx';
import { Brand } from './sign-in.tsx';
import { needsRole, VIEWS, type View } from './views.ts';

/** The address says which role is meant. A view outside the segments keeps the last one. */
function useRole(): Role | undefined {
  const account = useAccount();
  const here = address.use();
  const last = useRef<Role | undefined>(undefined);
  const outside = !here.segment || here.segment === NO_SEGMENT;
  const role = outside
    ? ((last.current && roleIn(account, last.current.segment, last.current.principal)) ?? firstRole(account))
    : roleIn(account, here.segment, here.query.as);
  last.current = role;

  // The address always names the role in use, so that a bookmark opens in it.
  useLayoutEffect(() => {
    if (here !== address.get()) return;
    if (!here.segment && (role || account.root)) replaceAddress(role ? linkIn(role, 'home') : globalLink('segments'));
    else if (!outside && role && role.principal !== here.query.as)
      replaceAddress(hrefOf({ ...here, query: { ...here.query, as: role.principal } }));
  }, [here, role]);
  return role;
}

function DeadEnd({ title, reason, children }: { title: string; reason: string; children: string }): VNode {
  return (
    <Page title={title}>
      <Card>
        <Empty title={reason}>{children}</Empty>
      </Card>
    </Page>
  );
}

function Content({ view, acting }: { view: View | undefined; acting: Loaded<Acting | undefined> }): VNode {
  const account = useAccount();
  const [crash, recover] = useErrorBoundary((error) => console.error(error));
  if (crash) return <Failure error={crash} retry={recover} />;
  if (!view) {
    return (
      <DeadEnd title="Not found" reason="The console has no such page">
        Choose one from the menu.
      </DeadEnd>
    );
  }
  if (view.audience === 'root' && !account.root) {
    return (
      <DeadEnd title={view.title} reason="This page is for root">
        Sign in with a root login to use it.
      </DeadEnd>
    );
  }
  if (!needsRole(view)) return <view.Content />;
  if (includesName(account.beingErased, address.get().segment)) {
    return (
      <DeadEnd title={view.title} reason="This segment is being erased">
        It cannot be opened. The page Segments shows the progress.
      </DeadEnd>
    );
  }
  return (
    <Await value={acting}>
      {(entered) => {
        if (!entered) {
          return account.roles.length ? (
            <DeadEnd title={view.title} reason="You have no role in this segment">
              Choose one of your roles at the top.
            </DeadEnd>
          ) : (
            <DeadEnd title={view.title} reason="You have no role yet">
              {`A segment's administrator can give you one, by making a user for the login ${account.login}.`}
            </DeadEnd>
          );
        }
        if (view.audience === 'member' || entered.me.administrator) return <view.Content />;
        return (
          <DeadEnd title={view.title} reason="This page is for administrators">
            {`${entered.me.name} is not an administrator of ${entered.segment.name}.`}
          </DeadEnd>
        );
      }}
    </Await>
  );
}

export function Shell(): VNode {
  const here = address.use();
  const role = useRole();
  const acting = useLoad(keyOf(role), async () => role && enter(role));
  // A reload that fails must not pull the role from under an open dialog.
  const last = useRef<{ key: string; acting: Acting | undefined } | undefined>(undefined);
  const known = dataOf(acting) ?? (last.current?.key === keyOf(role) ? last.current.acting : undefined);
  last.current = { key: keyOf(role), acting: known };
  const view = VIEWS.find(({ name }) => name === here.view);
  const [menuOpen, setMenuOpen] = useState(false);
  const main = useRef<HTMLElement>(null);
  const place = `${here.view}/${here.rest}`;

  // A new page starts at its top, for the keyboard too. Someone stepping through the roles stays in the drop-down.
  useEffect(() => {
    scrollTo(0, 0);
    if (!document.activeElement?.closest('.role')) main.current?.focus({ preventScroll: true });
  }, [place]);

  return (
    <ActingContext.Provider value={known}>
      <div class={menuOpen ? 'shell menu-open' : 'shell'}>
        <header>
          <button type="button" class="skip" onClick={() => main.current?.focus()}>
            Skip to content
          </button>
          <Brand />
          <RolePicker role={role} view={view} />
          <button
            type="button"
            class="quiet menu-button"
            aria-label="Menu"
            aria-expanded={menuOpen}
            onClick={() => setMenuOpen(!menuOpen)}
          >
            <Icon name={menuOpen ? 'cross' : 'menu'} />
          </button>
        </header>
        <Menu
          role={role}
          current={view}
          administrator={!!dataOf(acting)?.me.administrator}
          onChoice={() => setMenuOpen(false)}
        />
        {/* The keys see to it that nothing read in one role is still shown in the next. */}
        <main ref={main} tabIndex={-1}>
          <Content key={`${keyOf(role)}/${place}`} view={view} acting={acting} />
        </main>
      </div>
      <DialogHost key={keyOf(role)} />
      <Toast />
    </ActingContext.Provider>
  );
}
