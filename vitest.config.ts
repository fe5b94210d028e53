import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/**/fixtures/**', 'test/browser/**'],
    // The default leaves a core free, which on two cores doubles the time.
    maxWorkers: '100%',
    // Many tests start processes, and a busy machine must not fail them.
    testTimeout: 60_000,
  },
});
