import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

// Needs Chromium: on the PATH, or at CHROMIUM.
export default defineConfig({
  test: { ...base.test, include: ['test/browser/*.spec.ts'], exclude: [], testTimeout: 180_000 },
});
