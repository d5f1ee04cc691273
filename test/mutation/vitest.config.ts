import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const isSlow = ({ moduleId }) => Number(/agreement|reached-by/.test(moduleId));

/** The first failure ends a mutant's run, so the random worlds come last. */
class QuickFirst extends BaseSequencer {
  async sort(files) {
    return files.toSorted((a, b) => isSlow(a) - isSlow(b));
  }
}

// The tests that need neither a server nor a database, with fewer random worlds: they run once for each mutant.
export default defineConfig({
  test: {
    include: ['test/{model,scope}/*.test.ts'],
    provide: { worlds: 40 },
    sequence: { sequencer: QuickFirst },
    isolate: false,
    testTimeout: 180_000,
  },
});
