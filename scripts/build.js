// Brings dist/ up to date with src/ and web/. Does nothing when it already is.
import { fileURLToPath } from 'node:url';
import { buildWebClient, compileServer, copyAssets } from './build/steps.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const hasServer = compileServer();
copyAssets();
const hasWebClient = buildWebClient();
process.exitCode = hasServer && hasWebClient ? 0 : 1;
