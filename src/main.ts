#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { limitHeap } from './cli/limit-heap.js';

limitHeap(fileURLToPath(import.meta.url));

// Loaded only now, so that a restart of Node has wasted nothing.
const { runCli } = await import('./cli/run-cli.js');
await runCli();
