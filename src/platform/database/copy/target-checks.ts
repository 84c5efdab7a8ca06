import { randomInt } from 'node:crypto';
import type pg from 'pg';
import { UsageError } from '../../errors/usage-error.js';
import { migrationsOf, ownPrefixOf, placementBetween, tablesOf } from './catalog.js';

/** Before any table is made. `source` is in a transaction. */
export async function assertEmpty(source: pg.ClientBase, target: pg.ClientBase): Promise<void> {
  if (await areOneDatabase(source, target)) throw new UsageError('The target is the database in use.');
  const placeOf = await placementBetween(source, target);
  const places = (await tablesOf(source)).map(({ name }) => placeOf(name));
  const ownPrefix = await ownPrefixOf(target);
  for (const { name } of await tablesOf(target)) {
    // With a schema of its own, Airside may share the database.
    const isOthers = ownPrefix !== 'public.' && !name.startsWith(ownPrefix) && !places.includes(name);
    if (!isOthers && (await target.query(`select from ${name} limit 1`)).rowCount)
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
  const placeOf = await placementBetween(source, target);
  for (const { name, columns } of await tablesOf(source)) {
    const place = places.find((table) => table.name === placeOf(name));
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
