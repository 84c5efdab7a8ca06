import { listProcesses } from '#app/platform/database/embedded/process-list.js';

export const processesWith = (text: string) =>
  listProcesses().filter(({ command }) => command.includes(text));

/** Options for `expect.poll` that hold on a loaded machine. */
export const PATIENTLY = { timeout: 60_000, interval: 50 };

export const isRoot = process.getuid?.() === 0;
export const NOBODY = { uid: 65534, gid: 65534 };
