import { and, desc, eq } from 'drizzle-orm';
import { Hono } from 'hono';
import * as z from 'zod';
import { commentAccess, comments } from './schema.ts';
import type { Env } from './sign-in.ts';
import { findTicket, id } from './tickets.ts';

const comment = z.strictObject({ body: z.string().trim().min(1).max(5000), internal: z.boolean().optional() });

export const commentRoutes = new Hono<Env>()
  .post('/tickets/:id/comments', async (c) => {
    const { db, scope, segment } = c.var;
    const { body, internal } = comment.parse(await c.req.json());
    const parent = await findTicket(c, 'browse');
    const security = internal ? { owningGroups: [parent.team] } : {};
    const stamp = await commentAccess.stamp(scope, { segment, parent, security });
    const [made] = await db
      .insert(comments)
      .values({ body, ...stamp })
      .returning({ id: comments.id });
    return c.json(made, 201);
  })
  // The newest comments on one ticket, or on all of them.
  .get('/comments', async (c) => {
    const { db, scope } = c.var;
    const ticket = id.optional().parse(c.req.query('ticket'));
    const page = await db
      .select()
      .from(comments)
      .where(and(commentAccess.where(scope, 'browse'), ticket ? eq(comments.ticketId, ticket) : undefined))
      .orderBy(desc(comments.id))
      .limit(50);
    return c.json({ items: page.map((row) => commentAccess.visible(scope, row)) });
  });
