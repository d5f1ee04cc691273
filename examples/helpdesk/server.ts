import { serve } from '@hono/node-server';
import { RealmgateClient } from 'realmgate/client';
import { startRealmgate } from 'realmgate/testing';
import { createApp } from './app.ts';
import { openDatabase } from './database.ts';

// In production, these two are the address of your deployment and your application's key.
const { url, key } = await startRealmgate();
const app = createApp(await openDatabase(), new RealmgateClient({ url, key }));

serve({ fetch: app.fetch, hostname: '127.0.0.1', port: Number(process.env.PORT ?? 8080) }, ({ port }) =>
  console.log(`The helpdesk is at http://127.0.0.1:${port}`),
);
