import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { clusterName } from '#app/platform/database/embedded/orphans.js';
import { PATIENTLY, processesWith } from './processes.js';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** A 0700 folder, removed after the test. */
export function privateFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'airside-embedded-'));
  onTestFinished(async () => {
    await expect.poll(() => processesWith(folder), PATIENTLY).toEqual([]);
    rmSync(folder, { recursive: true });
  }, PATIENTLY.timeout);
  return folder;
}

/** Starts holder.js as the leader of a process group, like a command in a terminal. */
export function spawnHolder(
  dataDir: string,
  { checkout = CHECKOUT, node = process.execPath, ...options }: HolderOptions = {},
) {
  const args = [join(checkout, 'test/embedded/holder.js'), dataDir];
  const child = spawn(node, args, { ...options, detached: true, stdio: 'pipe' });
  const exited = once(child, 'close').then(([code]) => code);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += chunk));
  onTestFinished(() => void child.kill('SIGKILL'));

  return {
    pid: child.pid!,
    async nextLine(): Promise<string> {
      const { done, value } = await lines.next();
      if (done) throw new Error(`Exit code ${await exited}: ${errors}`);
      return value;
    },
    release: () => (child.stdin.end(), exited),
    kill: () => (child.kill('SIGKILL'), exited),
  };
}

type HolderOptions = SpawnOptions & { checkout?: string; node?: string };

export async function hold(dataDir: string, options?: HolderOptions) {
  const holder = spawnHolder(dataDir, options);
  return { ...holder, url: await holder.nextLine() };
}

export async function query(url: string, sql: string) {
  const client = new pg.Client(url);
  client.on('error', () => {}); // Also reported through the promises below.
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

export const pidFile = (dataDir: string) => join(dataDir, 'postgres/cluster/postmaster.pid');
export const postmasterPid = (dataDir: string) => parseInt(readFileSync(pidFile(dataDir), 'utf8'));
export const keeperPid = (dataDir: string) => processesWith(`keeper.js ${dataDir}`)[0].pid;

/** The keeper, the postmaster and its children. */
export function databaseProcesses(dataDir: string) {
  const root = join(dataDir, 'postgres');
  const servers = existsSync(root) ? processesWith(clusterName({ root })) : [];
  return [...processesWith(`keeper.js ${dataDir}`), ...servers];
}
