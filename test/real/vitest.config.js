import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

// Other people's files, read in place from SHARED_INPUT.
export default defineConfig({ test: { ...base.test, include: ['test/real/*.spec.ts'], exclude: [] } });
