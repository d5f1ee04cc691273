import { existsSync, globSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packageFile } from '../../infra/layout.ts';
import { CLI, launch, startLocal } from '../support/local.ts';
import { commandsFor, programsFor } from '../support/readme.ts';
import { PASSWORD } from '../support/rehearsal.ts';

const scratch = mkdtempSync(join(tmpdir(), 'realmgate-readme-'));
const options = {
  cwd: packageFile(''),
  env: { REALMGATE_PASSWORD: PASSWORD, REALMGATE_CONFIG_DIR: scratch, CDK_OUTDIR: scratch },
};
let demo;
beforeAll(async () => {
  demo = await startLocal();
});
afterAll(async () => {
  await demo?.stop();
  rmSync(scratch, { recursive: true });
});

test("the README's programs print what their comments say", async () => {
  expect(programsFor(demo.url)).toHaveLength(2);
  for (const { code, prints } of programsFor(demo.url)) {
    const run = await launch(process.execPath, ['--input-type=module', '-e', code], options).ended;
    expect([run.code, run.stdout], run.output).toEqual([0, prints]);
  }
});

test("the README's commands, and the import file in the docs, work against the demo", async () => {
  const cli = (args, input) => launch(process.execPath, [CLI, ...args], { ...options, input }).ended;
  const outputs = [];
  for (const args of commandsFor(demo.url)) outputs.push(await cli(args));
  await cli(['login', 'admin-Root']);
  outputs.push(
    await cli(
      ['import', '-', '--segment', 'Standard', '--create-groups'],
      /```csv\n(.*?)```/s.exec(readFileSync(packageFile('docs/importing.md'), 'utf8'))[1],
    ),
  );
  expect(outputs.map(({ code, stdout }) => [code, stdout])).toEqual(
    ['Signed in', 'sales-west may browse', 'sales-east', 'objects/accounts/acme', '2 created'].map((text) => [
      0,
      expect.stringContaining(text),
    ]),
  );
});

test('every link in the docs leads to a file, and to a heading if it names one', () => {
  const headingsOf = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = globSync(['README.md', 'docs/*.md'], { cwd: packageFile('') }).flatMap((page) =>
    [...readFileSync(packageFile(page), 'utf8').matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)].map(([, path, heading]) => [
      packageFile(path ? join(dirname(page), path) : page),
      heading,
    ]),
  );
  expect(links.length).toBeGreaterThan(40);
  expect(
    links.filter(([file, heading]) => !existsSync(file) || (heading && !headingsOf(file).includes(heading))),
  ).toEqual([]);
});
