// Every answer in the whole test run is checked against the document as well: see test/support/contract.ts.
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { routes } from '../../shared/api/all-routes.ts';
import { breachOf } from '../support/contract.ts';
import { shared } from '../support/stacks.ts';

const document = await (await fetch(`${shared.url}/v1/openapi.json`)).json();

test('the served document is valid OpenAPI 3.1, and has every route', async () => {
  const validator = new Validator();
  expect([await validator.validate(structuredClone(document)), validator.version]).toEqual([{ valid: true }, '3.1']);
  const ids = Object.values(document.paths)
    .flatMap(Object.values)
    .map((operation) => operation.operationId);
  expect([...ids, 'listObjects', 'listSecurity', 'listWhoCreates'].sort()).toEqual(
    [...Object.keys(routes), 'getOpenApi'].sort(),
  );
});

test('the check of answers notices a wrong field, status or problem', () => {
  const event = { routeKey: 'POST /v1/segments/{segment}/check' };
  const answer = (statusCode, body, type = 'application/json') => ({
    statusCode,
    headers: { 'content-type': type },
    body: JSON.stringify(body),
  });
  expect(breachOf(event, answer(200, { allowed: true }))).toBeUndefined();
  for (const wrong of [
    answer(200, { allowed: 'yes' }),
    answer(201, { allowed: true }),
    answer(400, { code: 'odd' }, 'application/problem+json'),
  ]) {
    expect(breachOf(event, wrong)).toBeDefined();
  }
});
