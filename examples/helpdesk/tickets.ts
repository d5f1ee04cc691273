import { and, desc, eq, lt } from 'drizzle-orm';
import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import * as z from 'zod';
import { TEAMS } from './roles.ts';
import { ticketAccess, tickets } from './schema.ts';
import type { Env } from './sign-in.ts';

export const id = z.coerce.number().pipe(z.int32().positive());
const title = z.string().trim().min(1).max(200);

/** The ticket in the address, if the caller may do this to it. One that they cannot see looks like a missing one. */
export async function findTicket(c: Context<Env>, action: string) {
  const { db, scope } = c.var;
  const where = and(eq(tickets.id, id.parse(c.req.param('id'))), ticketAccess.where(scope, 'browse'));
  const [ticket] = await db.select().from(tickets).where(where);
  if (!ticket) throw new HTTPException(404, { message: 'There is no such ticket.' });
  if (!ticketAccess.may(scope, action, ticket))
    throw new HTTPException(403, { message: `You lack the right "${action}" on this ticket.` });
  return ticket;
}

async function change(c: Context<Env>, action: string, values: Partial<typeof tickets.$inferInsert>) {
  const { db, scope } = c.var;
  const ticket = await findTicket(c, action);
  await db.update(tickets).set(ticketAccess.writable(scope, values)).where(eq(tickets.id, ticket.id));
  return c.json(ticketAccess.visible(scope, { ...ticket, ...values }));
}

export const ticketRoutes = new Hono<Env>()
  .post('/', async (c) => {
    const { db, scope, segment } = c.var;
    const given = z.strictObject({ title, team: z.enum(TEAMS) }).parse(await c.req.json());
    const security = { owningGroups: [given.team, `${scope.data.principal}.Group`] };
    const stamp = await ticketAccess.stamp(scope, { segment, security });
    const [ticket] = await db
      .insert(tickets)
      .values({ ...given, ...stamp })
      .returning({ id: tickets.id });
    return c.json(ticket, 201);
  })
  .get('/', async (c) => {
    const { db, scope } = c.var;
    const query = z.object({ status: z.enum(['open', 'closed']).default('open'), before: id.optional() });
    const { status, before } = query.parse(c.req.query());
    const where = and(ticketAccess.where(scope, 'browse'), eq(tickets.status, status));
    const page = await db
      .select()
      .from(tickets)
      .where(and(where, before ? lt(tickets.id, before) : undefined))
      .orderBy(desc(tickets.id))
      .limit(20);
    const items = page.map((ticket) => ticketAccess.visible(scope, ticket));
    return c.json({ total: await db.$count(tickets, where), items });
  })
  .get('/:id', async (c) => c.json(ticketAccess.visible(c.var.scope, await findTicket(c, 'browse'))))
  .patch('/:id', async (c) => {
    const fields = z.strictObject({ title, refund: z.int32().nonnegative() }).partial();
    const some = fields.refine((values) => Object.keys(values).length > 0, 'Give a title or a refund.');
    return change(c, 'update', some.parse(await c.req.json()));
  })
  .post('/:id/close', (c) => change(c, 'close', { status: 'closed' }))
  .delete('/:id', async (c) => {
    const ticket = await findTicket(c, 'delete');
    await c.var.db.delete(tickets).where(eq(tickets.id, ticket.id));
    return c.body(null, 204);
  });
