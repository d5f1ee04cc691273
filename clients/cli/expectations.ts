import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { requireText } from '../sdk/arguments.ts';
import { membersOf, requireDeclaration } from '../sdk/declaration.ts';
import type { Declaration } from '../sdk/types.ts';
import { type Expectations, judge } from '../testing/expectations.ts';
import { addCommand } from './commands.ts';
import type { Globals } from './context.ts';
import { readJsonFile } from './json-file.ts';
import { printJson, say } from './terminal.ts';

type TestFile = Omit<Expectations, keyof Declaration> & { declaration: string | Declaration };

async function test(file: string, { json }: Globals): Promise<void> {
  const content = (await readJsonFile(file)) as TestFile;
  membersOf(file, content, ['declaration', 'segment', 'settings', 'users', 'records', 'checks']);
  const { declaration: given, ...rest } = content;
  const declaration =
    typeof given === 'object'
      ? given
      : ((await readJsonFile(resolve(dirname(file), requireText('declaration', given)))) as Declaration);
  requireDeclaration(declaration);
  const outcomes = judge({ ...rest, ...declaration });
  const failures = outcomes.filter(({ passed }) => !passed).map(({ passed: _, ...failure }) => failure);
  const passed = outcomes.length - failures.length;
  process.exitCode = failures.length ? 1 : 0;
  if (json) return printJson({ passed, failures });
  for (const { check, expected, found } of failures) {
    say(`Failed, ${check}: expected that ${expected}.`);
    say(`  ${found}`);
  }
  say(`${passed} passed, ${failures.length} failed.`);
}

export function addTestCommand(program: Command): void {
  addCommand(
    program,
    'test',
    'check expected decisions against declared groups and a policy, with no server; exits with 1 if one fails',
    'realmgate test access.test.json',
    test,
  ).argument('<file>', '"-" reads standard input');
}
