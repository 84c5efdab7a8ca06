// Completes dist/ for `nest build` and `nest start`, whose `assets` option can copy files but cannot build any.
import { buildWebClient, copyAssets } from '../build/steps.js';

/** Nest calls this whenever it is about to write compiled files. It takes a transformer, which has nothing to do. */
export function before() {
  copyAssets();
  // Vite has printed the cause. In watch mode the next change may mend it, so the process goes on.
  process.exitCode = buildWebClient() ? 0 : 1;
  return () => (sourceFile) => sourceFile;
}
