import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { routes } from '../../shared/api/all-routes.ts';
import { newSegment, signIn } from '../support/client.ts';
import { ownStack } from '../support/stacks.ts';
import { sample } from '../support/worlds.ts';

const stack = ownStack();
let world;
beforeAll(async () => {
  world = await newSegment(stack.url, { groups: { Sales: [] }, people: { rep: {} } });
  await world.admin.make('a/1');
});

const AWKWARD = [
  '',
  ' ',
  '.',
  '..',
  '/',
  '-',
  '%',
  '%2F',
  '\u0000',
  '\u001f',
  '__proto__',
  'constructor',
  'N/P',
  'ǅ',
  'İ'.repeat(128),
  'ΐ'.repeat(128),
  '😀'.repeat(128),
  'x'.repeat(3000),
];
const KNOWN = [
  'a/1',
  'a',
  'a/1/n',
  'Sales',
  'rep',
  'rep.User',
  'rep.Group',
  'Users',
  'user',
  'basic',
  'browse',
  'create',
  'homes/rep',
  'true',
  'objects/a/1',
  'reset',
  'someone@example.com',
  '0000-01-01T00:00:00Z',
];
const text = fc.oneof(
  fc.constantFrom(...KNOWN),
  fc.constantFrom(...KNOWN),
  fc.constantFrom(...AWKWARD),
  fc.string({ unit: 'binary', maxLength: 8 }),
);
const junk = fc.oneof(text, fc.jsonValue({ maxDepth: 2 }), fc.constant('\ud800'));

/** Mostly of the shape that the schema asks for, so that it gets past validation and into the handlers. */
function shaped({ _zod: { def } }, depth = 0) {
  const inner = (schema) => (depth > 6 ? junk : shaped(schema, depth + 1));
  const makers = {
    object() {
      const fields = Object.entries(def.shape);
      const requiredKeys = fields.filter(([, schema]) => schema._zod.def.type !== 'optional').map(([key]) => key);
      const whole = fc.record(Object.fromEntries(fields.map(([key, schema]) => [key, inner(schema)])));
      return fc
        .tuple(whole, fc.subarray(Object.keys(def.shape), { maxLength: Math.min(2, fields.length) }))
        .map(([value, kept]) => Object.fromEntries([...requiredKeys, ...kept].map((key) => [key, value[key]])));
    },
    optional: () => shaped(def.innerType, depth),
    nullable: () => fc.option(shaped(def.innerType, depth)),
    pipe: () => shaped(def.in, depth),
    union: () => fc.oneof(...def.options.map(inner)),
    array: () => fc.array(inner(def.element), { maxLength: 3 }),
    enum: () => fc.constantFrom(...Object.values(def.entries)),
    literal: () => fc.constantFrom(...def.values),
    boolean: () => fc.boolean(),
    string: () => text,
  };
  return fc.oneof({ arbitrary: makers[def.type]?.() ?? junk, weight: 12 }, junk);
}

// These would end the session that the fuzzing runs in, or close the segment to it.
const SPARED = ['logout', 'updateLogin'];

test.each(Object.entries(routes).filter(([name]) => !SPARED.includes(name)))(
  'no input to %s gives a server error',
  async (name, route) => {
    const root = await signIn(stack.url, 'admin-Root');
    const query = fc.dictionary(fc.constantFrom(...Object.keys(route.query?.shape ?? { at: 1 })), text, { maxKeys: 1 });
    const rarely = (arbitrary, otherwise) => fc.oneof({ arbitrary: fc.constant(otherwise), weight: 4 }, arbitrary);
    const requests = fc.record({
      segment: rarely(text, world.name),
      parameter: text,
      query: rarely(query, {}),
      role: rarely(text),
      body: route.body ? shaped(route.body) : fc.constant(undefined),
    });
    const failures = [];
    for (const request of await sample(requests, name.length, route.body ? 40 : 15)) {
      const path = route.path.replace(/\{(\w+)\}/g, (_, key) =>
        (key === 'segment' ? request.segment : request.parameter).split('/').map(encodeURIComponent).join('/'),
      );
      const headers = request.role === undefined ? root.headers : root.runAs(request.role).headers;
      const response = await fetch(`${stack.url}${path}?${new URLSearchParams(request.query)}`, {
        method: route.method,
        headers,
        body: JSON.stringify(request.body),
      });
      const answer = await response.text();
      if (response.status >= 500) failures.push({ request, answer });
    }
    expect(failures).toEqual([]);
  },
);

test('no change to a login gives a server error', async () => {
  const { name } = await world.root.post('/logins', { name: 'fuzzed' });
  for (const body of await sample(shaped(routes.updateLogin.body), 9, 60)) {
    expect((await world.root.send('PATCH', `/logins/${name}`, JSON.stringify(body))).status).toBeLessThan(500);
  }
});
