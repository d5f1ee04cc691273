import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { readTarget, type Target } from '../../../shared/operations/targets.ts';
import { globalLink } from '../state/address.ts';
import { type Acting, ActingContext } from '../state/role.ts';

const NOUNS: Record<Target['kind'], string> = {
  objects: 'record',
  users: 'user',
  groups: 'group',
  segment: 'the segment',
  applications: 'application',
  policy: 'the policy',
  subjects: 'subject',
  logins: 'login',
  segments: 'segment',
};

export function targetInWords(text: string): string {
  const target = readTarget(text);
  return target ? `${NOUNS[target.kind]} ${target.name}`.trim() : text;
}

function hrefOf({ kind, name }: Target, acting: Acting | undefined): string | undefined {
  if (kind === 'objects') return acting?.link('records', name);
  if (kind === 'users') return acting?.link('users', '', { find: name });
  if (kind === 'groups') return acting?.link('groups', '', { group: name });
  if (kind === 'policy') return acting?.link('policy');
  return kind === 'segment' ? acting?.link('settings') : globalLink(kind, { find: name });
}

/** What a change, a finding or a job is about, as a link to where it is managed. */
export function TargetLink({ target: text }: { target: string }): VNode {
  const acting = useContext(ActingContext);
  const target = readTarget(text);
  return <a href={target && hrefOf(target, acting)}>{targetInWords(text)}</a>;
}
