#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { limitHeap } from './cli/limit-heap.js';

limitHeap(fileURLToPath(import.meta.url));
// Stack traces then name TypeScript's lines, in every module that is loaded from here on.
process.setSourceMapsEnabled(true);

// Loaded only now, so that a restart of Node has wasted nothing.
const { runCli } = await import('./cli/run-cli.js');
await runCli();
