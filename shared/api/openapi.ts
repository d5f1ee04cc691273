import * as z from 'zod/mini';
import { routes } from './all-routes.ts';
import { PROBLEMS } from './problem.ts';
import { FORM, parameterNames, type Route } from './route.ts';
import { application } from './schemas/applications.ts';
import { inline, reason, scope } from './schemas/decisions.ts';
import { group, login, segment, subject, user } from './schemas/identity.ts';
import { object } from './schemas/objects.ts';
import { collections, collectionsInput, policy } from './schemas/policy.ts';
import { change, finding, job, preview } from './schemas/recovery.ts';
import { security } from './schemas/security.ts';

type Json = Record<string, unknown>;

const problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  code: z.enum(Object.keys(PROBLEMS)),
  detail: z.string(),
  errors: z.optional(z.array(z.object({ field: z.string(), message: z.string() }))),
  choices: z.optional(z.array(z.string())),
});

const oauthError = z.object({ error: z.string(), error_description: z.string() });

const NAMED = {
  Problem: problem,
  Security: security,
  StoredObject: object,
  InlineRecord: inline,
  Reason: reason,
  Scope: scope,
  Subject: subject,
  Login: login,
  Segment: segment,
  User: user,
  Group: group,
  Policy: policy,
  Application: application,
  Change: change,
  Preview: preview,
  Job: job,
  Finding: finding,
};

const PARAMETERS: Record<string, string> = {
  path: 'The path of an object, such as accounts/acme. Its slashes are not encoded.',
  collection: 'The path of a collection, such as accounts/acme/notes. Its slashes are not encoded.',
};

const text = { type: 'string' };
const header = (name: string, description: string): Json => ({ name, in: 'header', description, schema: text });

/** Converts schemas, and gathers the named ones as components. */
function converter(components: Json): (schema: z.core.$ZodType, io: 'input' | 'output') => Json {
  const metadata = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(NAMED)) metadata.add(schema, { id });
  return (schema, io) => {
    const converted = z.toJSONSchema(z.object({ schema }), {
      io,
      metadata,
      unrepresentable: 'any',
      override({ zodSchema, jsonSchema }) {
        // The only custom schemas are objects whose members are not copied.
        if (zodSchema._zod.def.type === 'custom') jsonSchema.type = 'object';
        if ((zodSchema as unknown) === collectionsInput)
          Object.assign(jsonSchema, z.toJSONSchema(collections), { $schema: undefined });
      },
    });
    const { properties, $defs = {} } = JSON.parse(
      JSON.stringify(converted).replaceAll('#/$defs/', '#/components/schemas/'),
      (key, value) =>
        // Later releases may add fields to an answer, and a generated client must not reject those.
        io === 'output' && key === 'additionalProperties' && value === false ? undefined : value,
    );
    for (const [name, { id, ...definition }] of Object.entries<Json>($defs)) components[name] = definition;
    return properties.schema;
  };
}

function operationOf(operationId: string, route: Route, convert: ReturnType<typeof converter>): Json {
  const names = parameterNames(route);
  const inSegment = route.audience === 'member' || route.audience === 'administrator';
  const query = Object.entries(route.query?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    schema: name === 'limit' ? { type: 'integer', minimum: 1, maximum: 1000, default: 100 } : convert(schema, 'output'),
  }));
  const escapable = names.some((name) => ['path', 'collection', 'name'].includes(name));
  const success = (status: number): [number, Json] => [
    status,
    status === 204 || !route.response
      ? { description: 'Done' }
      : { description: 'Done', content: { 'application/json': { schema: convert(route.response, 'output') } } },
  ];
  return {
    operationId,
    summary: route.summary,
    'x-audience': route.audience,
    'x-application-access': route.audience === 'administrator' ? 'manage' : route.application,
    security: route.audience === 'anyone' ? [] : [{ accessToken: [] }],
    parameters: [
      ...names.map((name) => ({
        name: name === 'collection' ? 'path' : name,
        in: 'path',
        required: true,
        description: PARAMETERS[name],
        schema: text,
      })),
      ...query,
      ...(escapable
        ? [
            {
              name: 'at',
              in: 'query',
              description:
                'The name or path, where "-" stands for it in the URL. Needed on AWS for one that holds "%" or "?".',
              schema: text,
            },
          ]
        : []),
      ...(inSegment
        ? [
            header('X-Role', 'The principal to act in, percent-encoded.'),
            header('X-Run-As', 'For delegates, applications and root: whose rights to use, percent-encoded.'),
          ]
        : []),
      ...(['PUT', 'PATCH', 'DELETE'].includes(route.method)
        ? [header('If-Match', 'The version that the resource must still have.')]
        : []),
    ],
    requestBody: route.body && {
      required: !route.body.safeParse({}).success,
      content: { [route.standard === 'oauth' ? FORM : 'application/json']: { schema: convert(route.body, 'input') } },
    },
    responses: {
      ...Object.fromEntries((route.statuses ?? [route.response ? 200 : 204]).map(success)),
      default: route.standard
        ? {
            description: 'An error message',
            content: {
              'application/json': { schema: route.standard === 'oauth' ? convert(oauthError, 'output') : text },
            },
          }
        : { description: 'A problem', content: { 'application/problem+json': { schema: convert(problem, 'output') } } },
    },
  };
}

/** OpenAPI cannot have two paths that differ only in the name of a parameter, so a list shares that of the `get`. */
function joined(a: Route, b: Route): Route {
  const response = a.response && b.response && z.union([a.response, b.response]);
  return {
    ...a,
    ...b,
    audience: 'member',
    query: a.query ?? b.query,
    response,
    summary: `${a.summary}. With the other kind of path: ${b.summary}`,
  };
}

export function openApiDocument(version: string): Json {
  const self: Route = {
    method: 'GET',
    path: '/v1/openapi.json',
    audience: 'anyone',
    summary: 'This document',
    response: z.looseObject({}),
  };
  const operations = new Map<string, [id: string, route: Route]>();
  for (const [id, route] of Object.entries<Route>({ ...routes, getOpenApi: self })) {
    const key = `${route.method.toLowerCase()} ${route.path.replace('{collection}', '{path}')}`;
    const twin = operations.get(key);
    operations.set(
      key,
      twin ? [[id, twin[0]].find((each) => each.startsWith('get')) ?? twin[0], joined(twin[1], route)] : [id, route],
    );
  }
  const schemas: Json = {};
  const convert = converter(schemas);
  const paths: Record<string, Json> = {};
  for (const [key, [id, route]] of operations) {
    const [method = '', path = ''] = key.split(' ');
    paths[path] = { ...paths[path], [method]: operationOf(id, route, convert) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Realmgate', version, description: 'Record-level access control for multi-tenant applications.' },
    servers: [{ url: '/' }],
    paths,
    components: { schemas, securitySchemes: { accessToken: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } } },
  };
}
