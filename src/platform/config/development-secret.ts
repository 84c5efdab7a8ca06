import { randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../errors/usage-error.js';

/** A generated secret, kept so that what it protects survives a restart. */
export function developmentSecret(dataDir: string, name: 'jwt-secret' | 'encryption-key'): string {
  const file = join(dataDir, name);
  try {
    if (!existsSync(file)) createOnce(dataDir, file);
    return readFileSync(file, 'utf8').trim();
  } catch (error) {
    throw new UsageError(`DATA_DIR is not a writable folder (${(error as NodeJS.ErrnoException).code}).`);
  }
}

// Linking a finished file is atomic, so processes that start together agree on one secret.
function createOnce(dataDir: string, file: string): void {
  const draft = `${file}.${process.pid}`;
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  writeFileSync(draft, randomBytes(32).toString('hex'), { mode: 0o600, flush: true });
  try {
    linkSync(draft, file);
  } catch (error) {
    if (!existsSync(file)) throw error;
  } finally {
    rmSync(draft);
  }
}
