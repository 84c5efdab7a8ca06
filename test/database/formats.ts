import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runSql } from '../support/database.js';

export const FORMATS_FOLDER = join(import.meta.dirname, '../fixtures/formats');

/** The releases that left a dump, oldest first. */
export const FORMATS = readdirSync(FORMATS_FOLDER)
  .flatMap((file) => (file.endsWith('.sql') ? file.slice(0, -4) : []))
  .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));

export const dumpOf = (release) => readFileSync(join(FORMATS_FOLDER, `${release}.sql`), 'utf8');

/** Restores a dump into an empty database, and resolves to the settings, passwords and tokens that open it. */
export async function restoreFormat(release, url) {
  await runSql(url, dumpOf(release));
  return JSON.parse(readFileSync(join(FORMATS_FOLDER, `${release}.json`), 'utf8'));
}
