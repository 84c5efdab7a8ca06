import base from '../../vitest.config.js';

// These specs need Debian's postgresql, pgbouncer and simplesamlphp, so they are not part of `npm test`.
export default {
  test: {
    ...base.test,
    include: ['test/cluster/*.spec.ts'],
    exclude: [],
    globalSetup: [],
    testTimeout: 240_000,
  },
};
