import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { readingClient, type Table } from '../../shared/store/table.ts';
import { invalid, requireOptions, requireText } from '../sdk/arguments.ts';
import { TableSegment } from './segment.ts';
import type { DirectSegment } from './types.ts';

export type { DirectSegment, Named } from './types.ts';

interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

export interface DirectOptions {
  /** The name of Realmgate's table. */
  table: string;
  /** Your own `DynamoDBClient`. Without it, one is made from the three options below and the AWS defaults. */
  client?: { send(command: never): Promise<unknown> };
  region?: string;
  endpoint?: string;
  credentials?: Credentials | (() => Promise<Credentials>);
}

/** Decides in your own process, from the table, with the service's own code. Make one and keep it. */
export class RealmgateDirect {
  readonly #table: Table;

  constructor(options: DirectOptions) {
    const { table, client, ...settings } = requireOptions('The options', options, [
      'table',
      'client',
      'region',
      'endpoint',
      'credentials',
    ]);
    const given = Object.entries(settings).filter(([, value]) => value !== undefined);
    if ('client' in options && typeof client?.send !== 'function') throw invalid('client must be a DynamoDBClient.');
    if (client && given.length) throw invalid(`${given[0]?.[0]} cannot go with client. Set it on your client.`);
    this.#table = {
      name: requireText('table', table),
      client: (client as DynamoDBClient | undefined) ?? readingClient(Object.fromEntries(given)),
    };
  }

  segment(name: string, ...unknown: never[]): DirectSegment {
    // The SDK takes `runAs` here. Passing it over would answer about someone else than was meant.
    if (unknown.length) throw invalid('segment takes only a name. Give the principal with each call.');
    return new TableSegment(this.#table, requireText("The segment's name", name));
  }
}
