import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { type Collections, NO_POLICY, Policy } from '../model/policy.ts';
import { Contention } from './contention.ts';
import type { Tracked } from './history.ts';
import { keys } from './keys.ts';
import { Reader } from './reader.ts';
import type { Segment } from './segments.ts';
import type { Stored, Table } from './table.ts';
import type { Basis, Transaction } from './transaction.ts';

export interface PolicyRecord extends Tracked {
  collections: Collections;
}

// A digest names one policy for good, so an entry is never out of date. Tenants with the same policy share it.
const policies = new LRUCache<string, Policy>({
  maxSize: 20_000_000,
  sizeCalculation: (policy) => JSON.stringify(policy.collections).length,
});

function digestOf(collections: Collections): string | undefined {
  return Object.keys(collections).length
    ? createHash('sha256').update(JSON.stringify(collections)).digest('base64url')
    : undefined;
}

export function getPolicyRecord(reader: Reader, segment: string): Promise<Stored<PolicyRecord> | undefined> {
  return reader.get(keys.policy(segment));
}

/** The policy that this header means. */
export async function loadPolicy(table: Table, { name, policy: digest }: Segment): Promise<Policy> {
  if (digest === undefined) return NO_POLICY;
  const known = policies.get(digest);
  if (known) return known;
  const record = await getPolicyRecord(new Reader(table), name);
  if (!record || digestOf(record.collections) !== digest) throw new Contention('The policy changed while it was read.');
  const policy = new Policy(record.collections);
  policies.set(digest, policy);
  return policy;
}

/** Returns the digest, for the header. */
export function putPolicyRecord(
  tx: Transaction,
  segment: string,
  record: PolicyRecord,
  basis: Basis,
): string | undefined {
  tx.put(keys.policy(segment), record, basis);
  return digestOf(record.collections);
}
