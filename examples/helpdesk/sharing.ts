import { and, arrayContains, type Column, eq, sql } from 'drizzle-orm';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { comments, tickets, users } from './schema.ts';
import type { Env } from './sign-in.ts';
import { findTicket } from './tickets.ts';

/** PUT lets a person read a ticket, and DELETE ends that. */
export const sharing = new Hono<Env>().on(['PUT', 'DELETE'], '/tickets/:id/readers/:person', async (c) => {
  const { db } = c.var;
  const ticket = await findTicket(c, 'changeSecurity');
  const person = c.req.param('person');
  if (!(await db.$count(users, and(eq(users.id, person), eq(users.company, ticket.company)))))
    throw new HTTPException(404, { message: 'There is no such person.' });

  const group = `${person}.Group`;
  const changed = (readers: Column) => {
    const others = sql`array_remove(${readers}, ${group})`;
    return { readers: c.req.method === 'PUT' ? sql`array_append(${others}, ${group})` : others };
  };
  // An internal comment lacks one of the ticket's owning groups, and stays as it is.
  const open = and(eq(comments.ticketId, ticket.id), arrayContains(comments.owningGroups, ticket.owningGroups));
  await db.transaction(async (tx) => {
    await tx.update(tickets).set(changed(tickets.readers)).where(eq(tickets.id, ticket.id));
    await tx.update(comments).set(changed(comments.readers)).where(open);
  });
  return c.body(null, 204);
});
