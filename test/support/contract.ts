import { readFileSync } from 'node:fs';
import Ajv from 'ajv/dist/2020.js';
import { packageFile } from '../../infra/layout.ts';

const document = JSON.parse(readFileSync(packageFile('dist/functions/console/public/openapi.json'), 'utf8'));
const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(document, 'api');
const pointer = (...parts) =>
  `api#/${parts.map((part) => encodeURIComponent(`${part}`.replaceAll('/', '~1'))).join('/')}`;

/** How a real answer, or a request that it accepted, departs from the OpenAPI document. */
export function breachOf({ routeKey, body: sent }, { statusCode, headers, body }) {
  const [method, path] = routeKey.replace('+}', '}').split(' ');
  if (path === '/' || path === '/{path}') return undefined;
  const at = ['paths', path, method.toLowerCase()];
  const operation = document.paths[path][method.toLowerCase()];
  const status = statusCode < 400 ? statusCode : 'default';
  if (!operation.responses[status]) return `${routeKey} has no status ${statusCode}`;
  const parts = [];
  if (body !== undefined) parts.push([body, 'responses', status, 'content', headers['content-type']]);
  if (sent && operation.requestBody?.content['application/json'] && statusCode < 400)
    parts.push([sent, 'requestBody', 'content', 'application/json']);
  for (const [text, ...rest] of parts) {
    const validate = ajv.getSchema(pointer(...at, ...rest, 'schema'));
    if (!validate?.(JSON.parse(text)))
      return `${routeKey} ${statusCode} ${rest[0]}: ${ajv.errorsText(validate?.errors)}`;
  }
  return undefined;
}
