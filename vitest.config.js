import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.spec.ts'],
    // These have scripts of their own, because they need more than Node.
    exclude: ['**/node_modules/**', 'test/{install,real,browser,cluster,bench}/**'],
    globalSetup: ['test/support/global-setup.ts'],
    // Far from UTC, and with daylight saving, so that a timestamp read in the local zone shows.
    env: { TZ: 'Pacific/Auckland' },
    // Specs run the built code as Node loads it, with one copy of graphql and Nest's metadata intact.
    server: { deps: { external: [/\/dist\//] } },
    alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }],
    // Loading Nest takes seconds, so each worker does it once. Specs share no state: each has its own database.
    isolate: false,
    maxWorkers: 2,
    // It warns of Node 20, and of keeping its state in memory.
    onConsoleLog: (line) => !line.includes('oidc-provider WARNING'),
    testTimeout: 90_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
