import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

// These specs install packages from scratch, so they are not part of `npm test`.
export default defineConfig({
  test: {
    dir: import.meta.dirname,
    globalSetup: [...base.test.globalSetup, 'test/install/install-tarball.ts'],
    testTimeout: 20 * 60_000,
    hookTimeout: 2 * 60_000,
    expect: { poll: { timeout: 60_000 } },
    maxWorkers: 2,
    server: base.test.server,
    alias: base.test.alias,
  },
});
