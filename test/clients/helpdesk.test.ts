import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packageFile } from '../../infra/layout.ts';
import { steps } from '../support/guide.ts';
import { launch } from '../support/local.ts';

const cwd = packageFile('examples/helpdesk');

test('the code in the guide is the example, file for file', () => {
  const shown = steps.filter(({ language }) => language === 'ts').map(({ file, code }) => [file, code]);
  const kept = readdirSync(cwd).map((file) => [file, readFileSync(`${cwd}/${file}`, 'utf8')]);
  expect(Object.fromEntries(shown)).toEqual(Object.fromEntries(kept));
});

test("the example's own tests pass", async () => {
  const { code, output } = await launch(process.execPath, ['--test', '--test-reporter=tap'], { cwd }).ended;
  expect([code, /^# pass (\d+)/m.exec(output)?.[1]], output).toEqual([0, '7']);
});
