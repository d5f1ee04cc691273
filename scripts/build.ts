import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { FUNCTION_NAMES, packageFile, packageVersion } from '../infra/layout.ts';
import { openApiDocument } from '../shared/api/openapi.ts';
import { emulatorLock } from './emulator-lock.ts';

const forNode: BuildOptions = {
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  outExtension: { '.js': '.mjs' },
  // Bundled CommonJS libraries still call `require` for Node's own modules.
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
};

export const FUNCTION_BUILD: BuildOptions = { ...forNode, minify: true, keepNames: true };

const PUBLIC = 'dist/functions/console/public';

const asCommonJs: BuildOptions = { format: 'cjs', outExtension: { '.js': '.cjs' } };
/** CDK apps and test suites are often CommonJS, and the package has to find its own files there too. */
const asNodeCommonJs: BuildOptions = {
  ...asCommonJs,
  define: { 'import.meta.url': '__moduleUrl' },
  banner: { js: "'use strict';const __moduleUrl=require('node:url').pathToFileURL(__filename).href;" },
};

const SDK_CLASSES = ['index', 'errors', 'scope'].map((name) => packageFile(`clients/sdk/${name}.ts`));

/** Takes the SDK's classes from `realmgate/client`. With a copy of them, `isRealmgateError` would not know our errors. */
const oneSdk: Plugin = {
  name: 'one-sdk',
  setup: (build) =>
    build.onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) =>
      SDK_CLASSES.includes(join(resolveDir, path)) ? { path: 'realmgate/client', external: true } : undefined,
    ),
};

const sdk: BuildOptions = { entryPoints: { client: 'clients/sdk/index.ts' }, platform: 'neutral', target: 'es2022' };
const adapters: BuildOptions = {
  ...sdk,
  entryPoints: ['drizzle', 'kysely', 'prisma'].map((name) => ({ in: `clients/orm/${name}.ts`, out: name })),
  external: ['drizzle-orm', 'kysely', '@prisma/client', 'realmgate/client'],
};
const construct: BuildOptions = {
  entryPoints: { cdk: 'infra/index.ts' },
  platform: 'node',
  target: 'node20',
  external: ['aws-cdk-lib', 'constructs'],
};
const besideSdk: BuildOptions = {
  ...forNode,
  entryPoints: ['testing', 'direct'].map((name) => ({ in: `clients/${name}/index.ts`, out: name })),
  outExtension: {},
  external: ['realmgate/client'],
  plugins: [oneSdk],
};

const BUILDS: BuildOptions[] = [
  sdk,
  { ...sdk, ...asCommonJs },
  adapters,
  { ...adapters, ...asCommonJs },
  construct,
  { ...construct, ...asNodeCommonJs },
  besideSdk,
  { ...besideSdk, ...asNodeCommonJs },
  { ...forNode, entryPoints: ['clients/cli/main.ts'], outdir: 'dist/cli', splitting: true },
  {
    ...FUNCTION_BUILD,
    entryPoints: FUNCTION_NAMES.map((name) => ({ in: `functions/${name}/index.ts`, out: `functions/${name}/index` })),
  },
  {
    ...forNode,
    entryPoints: ['emulator-host', 'function-worker'].map((name) => ({
      in: `infra/local/${name}.ts`,
      out: `local/${name}`,
    })),
  },
  {
    entryPoints: ['clients/console/main.tsx', 'clients/console/index.html', 'clients/console/icon.svg'],
    outdir: PUBLIC,
    target: 'es2023',
    loader: { '.html': 'copy', '.svg': 'copy' },
    splitting: true,
    minify: true,
  },
];

/** Another stack may be starting from the same files, so each is replaced in one step, and only if it differs. */
async function publish(path: string, contents: Uint8Array): Promise<void> {
  const existing = await readFile(path).catch(() => undefined);
  if (existing?.equals(contents)) return;
  await mkdir(dirname(path), { recursive: true });
  const draft = packageFile(`dist/${crypto.randomUUID()}`);
  await writeFile(draft, contents, { mode: path.endsWith('cli/main.mjs') ? 0o755 : 0o644 });
  await rename(draft, path);
}

if (import.meta.main) {
  const common: BuildOptions = {
    absWorkingDir: packageFile(''),
    outdir: 'dist',
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'warning',
  };
  const results = await Promise.all(BUILDS.map((options) => build({ ...common, ...options })));
  const openApi = {
    path: packageFile(`${PUBLIC}/openapi.json`),
    contents: Buffer.from(JSON.stringify(openApiDocument(packageVersion()))),
  };
  const lock = emulatorLock(JSON.parse(await readFile(packageFile('package-lock.json'), 'utf8')));
  const emulators = { path: packageFile('dist/local/emulators.json'), contents: Buffer.from(JSON.stringify(lock)) };
  const files = [...results.flatMap(({ outputFiles = [] }) => outputFiles), openApi, emulators];
  await Promise.all(files.map((file) => publish(file.path, file.contents)));
  // Chunks are named by their content, so those of earlier builds would pile up.
  const current = new Set(files.map((file) => file.path));
  for (const folder of [PUBLIC, 'dist/cli'].map(packageFile)) {
    for (const name of await readdir(folder))
      if (!current.has(join(folder, name))) await rm(join(folder, name), { force: true });
  }
}
