import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { isRealmgateError, type RealmgateClient } from 'realmgate/client';
import * as z from 'zod';
import { commentRoutes } from './comments.ts';
import type { Database } from './database.ts';
import { people, signUp } from './people.ts';
import { sharing } from './sharing.ts';
import { type Env, signIn } from './sign-in.ts';
import { ticketRoutes } from './tickets.ts';

export function createApp(db: Database, realmgate: RealmgateClient) {
  return new Hono<Env>()
    .use((c, next) => {
      c.set('db', db);
      c.set('realmgate', realmgate);
      return next();
    })
    .route('/sign-up', signUp)
    .use(signIn) // for every route below
    .route('/people', people)
    .route('/tickets', ticketRoutes)
    .route('/', commentRoutes)
    .route('/', sharing)
    .onError((error, c) => {
      if (error instanceof HTTPException) return c.json({ error: error.message }, error.status);
      if (error instanceof z.ZodError) return c.json({ error: z.prettifyError(error) }, 400);
      if (error instanceof SyntaxError) return c.json({ error: 'The body must be JSON.' }, 400);
      if (isRealmgateError(error, 'forbidden')) return c.json({ error: error.message }, 403);
      if (isRealmgateError(error, 'not_found')) return c.json({ error: error.message }, 404);
      console.error(error);
      return c.json({ error: 'Something went wrong.' }, 500);
    });
}
