import { defineConfig } from 'vitest/config';

// These specs install packages from scratch, so they are not part of `npm test`.
export default defineConfig({
  test: {
    dir: import.meta.dirname,
    testTimeout: 20 * 60_000,
    hookTimeout: 2 * 60_000,
    fileParallelism: false,
  },
});
