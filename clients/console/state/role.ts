import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { includesName, sameName } from '../../../shared/model/names.ts';
import type { SegmentClient } from '../../sdk/index.ts';
import { hrefOf, type Query } from './address.ts';
import { client } from './client.ts';

export interface Role {
  segment: string;
  /** Root needs none. */
  principal?: string;
}

export interface Account {
  login: string;
  subject: string;
  root: boolean;
  roles: Role[];
  /** The segments that root can no longer enter. */
  beingErased: string[];
}

export type Me = Awaited<ReturnType<SegmentClient['me']>>;

/** What every view of a segment works with. */
export interface Acting {
  segment: SegmentClient;
  me: Me;
  link(view: string, rest?: string, query?: Query): string;
}

export async function loadAccount(): Promise<Account> {
  const [me, roles] = await Promise.all([client.me(), client.roles().all()]);
  const held = roles.map((role) => role.segment);
  const segments = me.root ? await client.segments.list().all() : [];
  const others = segments.filter(({ name }) => !includesName(held, name)).map(({ name }) => ({ segment: name }));
  const beingErased = segments.filter(({ erasure }) => erasure).map(({ name }) => name);
  const open = [...roles, ...others].filter(({ segment }) => !includesName(beingErased, segment));
  return { ...me, roles: open, beingErased };
}

/** An address from someone else names their role. It opens in one of the reader's own. */
export function roleIn({ roles, login }: Account, segment: string, wanted: string | undefined): Role | undefined {
  const here = roles.filter((role) => sameName(role.segment, segment));
  const named = (name: string): Role | undefined => here.find((role) => sameName(role.principal ?? '', name));
  return named(wanted ?? login) ?? named(login) ?? here[0];
}

export function firstRole({ roles, login }: Account): Role | undefined {
  return roles.find((role) => sameName(role.principal ?? '', login)) ?? roles[0];
}

export const keyOf = (role: Role | undefined): string => (role ? `${role.segment}/${role.principal ?? ''}` : '');

export function linkIn({ segment, principal }: Role, view: string, rest = '', query: Query = {}): string {
  return hrefOf({ segment, view, rest, query: { ...query, as: principal } });
}

export async function enter(role: Role): Promise<Acting> {
  const segment = client.segment(role.segment, { role: role.principal });
  return { segment, me: await segment.me(), link: (...where) => linkIn(role, ...where) };
}

export const AccountContext = createContext<Account | undefined>(undefined);
export const ActingContext = createContext<Acting | undefined>(undefined);

// The shell draws a view only once what it needs is there.
export const useAccount = (): Account => useContext(AccountContext) as Account;
export const useActing = (): Acting => useContext(ActingContext) as Acting;
