import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdtemp, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Folder } from './folder.js';
import type { Programs } from './programs.js';

export const SUPERUSER = 'airside';
export const DATABASE = 'airside';

const DRAFT_PREFIX = 'draft-';

/** Creates whatever the folder still lacks, and returns the superuser's password. */
export async function prepareCluster(folder: Folder, programs: Programs): Promise<string> {
  await removeDrafts(folder);
  if (!existsSync(folder.cluster)) await createCluster(folder, programs);
  programs.own(folder.cluster);
  const password = await readFile(folder.password, 'utf8').catch(() => '');
  return password.trim() || setPassword(folder, programs);
}

/** Works on a draft, so that an interrupted run never leaves something that looks like a database. */
async function createCluster(folder: Folder, programs: Programs): Promise<void> {
  await rm(folder.password, { force: true });
  const draft = await mkdtemp(join(folder.root, DRAFT_PREFIX));
  programs.own(draft);
  programs.run('initdb', [
    `--pgdata=${draft}`,
    `--username=${SUPERUSER}`,
    '--auth=reject',
    '--encoding=UTF8',
    '--locale-provider=builtin',
    '--builtin-locale=C.UTF-8',
    // Full-text search and pg_trgm still ask the C library what a letter is.
    `--lc-ctype=${process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8'}`,
    '--set=max_connections=200',
  ]);
  await writeFile(join(draft, 'pg_hba.conf'), 'host all all 127.0.0.1/32 scram-sha-256\n', { flush: true });
  runSql(programs, draft, `CREATE DATABASE ${DATABASE}`);
  await rename(draft, folder.cluster);
}

async function setPassword(folder: Folder, programs: Programs): Promise<string> {
  const password = randomBytes(24).toString('hex');
  runSql(programs, folder.cluster, `ALTER ROLE ${SUPERUSER} PASSWORD '${password}'`);
  await writeFile(folder.password, password, { mode: 0o600, flush: true });
  return password;
}

function runSql(programs: Programs, cluster: string, sql: string): void {
  const settings = ['-c', 'exit_on_error=on', '-c', 'log_min_error_statement=panic'];
  programs.run('postgres', ['--single', '-D', cluster, ...settings, 'postgres'], `${sql}\n`);
}

async function removeDrafts(folder: Folder): Promise<void> {
  for (const name of await readdir(folder.root)) {
    if (!name.startsWith(DRAFT_PREFIX)) continue;
    // An orphaned initdb may still be writing there. A later start then removes what is left.
    await rm(join(folder.root, name), { recursive: true, force: true }).catch(() => undefined);
  }
}
