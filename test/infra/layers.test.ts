import { globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../infra/layout.ts';

const everyImport = globSync('{shared,functions,clients,infra}/**/*.{ts,tsx}', { cwd: packageFile('') }).flatMap(
  (file) =>
    [...readFileSync(packageFile(file), 'utf8').matchAll(/ from '([^']+)';/g)].map(([, name]) => [
      file,
      name.startsWith('.') ? join(dirname(file), name) : name,
    ]),
);
const imports = everyImport.filter(([file]) => /^(shared|functions)/.test(file));
const folderOf = (path) => path.split('/').slice(0, 2).join('/');
const importersOf = (pattern) => [
  ...new Set(imports.filter(([, name]) => pattern.test(name)).map(([file]) => folderOf(file))),
];

test('the model imports nothing else, and shared code and functions import no function or client', () => {
  expect(
    new Set(imports.filter(([file]) => file.startsWith('shared/model')).map(([, name]) => folderOf(name))),
  ).toEqual(new Set(['shared/model']));
  expect(
    imports.filter(([file, name]) => /^(functions|clients|infra)\//.test(name) && folderOf(name) !== folderOf(file)),
  ).toEqual([]);
});

test('only the store knows DynamoDB, and only identity knows Cognito', () => {
  expect([importersOf(/^@aws-sdk.*dynamodb/), importersOf(/^@aws-sdk.*cognito|^aws-jwt/)]).toEqual([
    ['shared/store'],
    ['shared/identity'],
  ]);
});

test('no file imports itself by way of others', () => {
  const importsOf = Map.groupBy(everyImport, ([file]) => file);
  const cleared = new Set();
  function visit(file, way) {
    expect(way, `a cycle through ${file}`).not.toContain(file);
    if (cleared.has(file)) return;
    for (const [, name] of importsOf.get(file) ?? []) visit(name, [...way, file]);
    cleared.add(file);
  }
  for (const file of importsOf.keys()) visit(file, []);
  expect(cleared.size).toBeGreaterThan(200);
});
