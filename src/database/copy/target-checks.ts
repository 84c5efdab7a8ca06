import { randomInt } from 'node:crypto';
import type pg from 'pg';
import { UsageError } from '../../errors/usage-error.js';
import { migrationsOf, tablesOf } from './catalog.js';

const OLDEST_VERSION = 15;

/** Before anything is written. `source` is in a transaction. */
export async function assertFitAndEmpty(source: pg.ClientBase, target: pg.ClientBase): Promise<void> {
  const { rows } = await target.query<{ version: number; encoding: string }>(
    `select current_setting('server_version_num')::int / 10000 as version, getdatabaseencoding() as encoding`,
  );
  const { version, encoding } = rows[0]!;
  if (version < OLDEST_VERSION)
    throw new UsageError(`The target is PostgreSQL ${version}; Airside needs ${OLDEST_VERSION} or later.`);
  if (encoding !== 'UTF8') throw new UsageError(`The target's encoding is ${encoding}; Airside needs UTF8.`);
  if (await areOneDatabase(source, target)) throw new UsageError('The target is the database in use.');
  for (const { name } of await tablesOf(target)) {
    if ((await target.query(`select from ${name} limit 1`)).rowCount)
      throw new UsageError(`The target is not empty: ${name} has rows. Nothing was changed.`);
  }
}

// Many URLs can lead to one database, but a lock shows through all of them.
async function areOneDatabase(source: pg.ClientBase, target: pg.ClientBase): Promise<boolean> {
  const key = randomInt(2 ** 47);
  await source.query('select pg_advisory_xact_lock($1)', [key]);
  return (await target.query('select where not pg_try_advisory_xact_lock($1)', [key])).rowCount === 1;
}

/** After the target is migrated: all that the source holds must have a place there. */
export async function assertNothingLeftBehind(source: pg.ClientBase, target: pg.ClientBase): Promise<void> {
  const applied = await migrationsOf(target);
  const missing = (await migrationsOf(source))
    .filter((name) => !applied.includes(name))
    .map((name) => `migration ${name}`);
  const places = await tablesOf(target);
  for (const { name, columns } of await tablesOf(source)) {
    const place = places.find((table) => table.name === name);
    if (!place) missing.push(`table ${name}`);
    else missing.push(...columns.filter((c) => !place.columns.includes(c)).map((c) => `column ${name}.${c}`));
  }
  if (missing.length > 0) {
    throw new UsageError(
      `Nothing was copied, because the target lacks ${missing.join(', ')}. ` +
        'Run the copy with the program whose migrations made them, or create them in the target first.',
    );
  }
}
