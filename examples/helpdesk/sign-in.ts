import { createHash } from 'node:crypto';
import { eq } from 'drizzle-orm';
import { createMiddleware } from 'hono/factory';
import { HTTPException } from 'hono/http-exception';
import type { RealmgateClient, Scope, SegmentClient } from 'realmgate/client';
import type { Database } from './database.ts';
import { users } from './schema.ts';

export interface Env {
  Variables: { db: Database; realmgate: RealmgateClient; segment: SegmentClient; scope: Scope };
}

export const hash = (token: string): string => createHash('sha256').update(token).digest('hex');

/** Finds out who is asking, and fetches their rights for this one request. */
export const signIn = createMiddleware<Env>(async (c, next) => {
  const tokenHash = hash(c.req.header('authorization')?.replace(/^Bearer /, '') ?? '');
  const [user] = await c.var.db.select().from(users).where(eq(users.tokenHash, tokenHash));
  if (!user) throw new HTTPException(401, { message: 'Send your token as "Authorization: Bearer <token>".' });
  const segment = c.var.realmgate.segment(user.company);
  c.set('segment', segment);
  c.set('scope', await segment.scope({ principal: user.id }));
  await next();
});
