import { defineConfig } from 'vitest/config';
import { packageFile } from './infra/layout.ts';

export default defineConfig({
  // The adapters and the example import the package by its name, as a user's code does.
  resolve: {
    alias: {
      'realmgate/client': packageFile('clients/sdk/index.ts'),
      'realmgate/drizzle': packageFile('clients/orm/drizzle.ts'),
      'realmgate/kysely': packageFile('clients/orm/kysely.ts'),
    },
  },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/bench/**', 'test/mutation/**', 'test/package/**', '**/node_modules/**'],
    globalSetup: 'test/support/global-setup.ts',
    // These only end a test that hangs. No test asserts how long anything takes.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
  },
});
