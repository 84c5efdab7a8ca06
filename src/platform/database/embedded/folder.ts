import { accessSync, constants, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UsageError } from '../../errors/usage-error.js';

/** Where the embedded PostgreSQL keeps its files: `postgres/` in the data folder, closed to other users. */
export interface Folder {
  dataDir: string;
  root: string;
  cluster: string;
  keepers: string;
  log: string;
  password: string;
  port: string;
}

export function openFolder(dataDir: string): Folder {
  const root = resolve(dataDir, 'postgres');
  const keepers = join(root, 'keepers');
  try {
    mkdirSync(keepers, { recursive: true, mode: 0o700 });
    accessSync(keepers, constants.W_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(`DATA_DIR must be a folder that this user can write to (${code}).`);
  }
  return {
    dataDir: resolve(dataDir),
    root,
    keepers,
    cluster: join(root, 'cluster'),
    log: join(root, 'log'),
    password: join(root, 'password'),
    port: join(root, 'port'),
  };
}
