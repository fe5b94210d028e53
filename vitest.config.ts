import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/**/fixtures/**'],
    // Many tests start processes, and a busy machine must not fail them.
    testTimeout: 60_000,
  },
});
