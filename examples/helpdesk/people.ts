import { randomBytes, randomUUID } from 'node:crypto';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { SegmentClient } from 'realmgate/client';
import * as z from 'zod';
import type { Database } from './database.ts';
import { ROLES, roles, TEAMS } from './roles.ts';
import { users } from './schema.ts';
import { type Env, hash } from './sign-in.ts';

const person = z.strictObject({
  name: z.string().trim().min(1).max(100),
  groups: z.array(z.enum([...TEAMS, ...ROLES])).default([]),
});

async function addPerson(db: Database, segment: SegmentClient, { name, groups }: z.output<typeof person>) {
  const [id, token] = [randomUUID(), randomBytes(24).toString('base64url')];
  await segment.users.create({ name: id, external: true, groups });
  await db.insert(users).values({ id, company: segment.name, name, tokenHash: hash(token) });
  return { id, token };
}

/** Makes a company, with the caller as its first lead. */
export const signUp = new Hono<Env>().post('/', async (c) => {
  const { name } = person.pick({ name: true }).parse(await c.req.json());
  const company = await c.var.realmgate.segments.create({ name: randomUUID() });
  const segment = c.var.realmgate.segment(company.name);
  await segment.apply(roles);
  return c.json(await addPerson(c.var.db, segment, { name, groups: ['Leads'] }), 201);
});

export const people = new Hono<Env>()
  // The application's key may manage anyone, so first ask whether the caller may.
  .use(async ({ var: { segment, scope } }, next) => {
    if (!(await segment.may('create', 'people', { principal: scope.data.principal })))
      throw new HTTPException(403, { message: 'Only leads manage people.' });
    await next();
  })
  .post('/', async (c) => c.json(await addPerson(c.var.db, c.var.segment, person.parse(await c.req.json())), 201))
  .put('/:id/groups', async (c) => {
    const groups = person.shape.groups.parse(await c.req.json());
    await c.var.segment.users.update(z.uuid().parse(c.req.param('id')), { groups });
    return c.body(null, 204);
  });
