import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { UsageError } from '../../errors/usage-error.js';
import { Connections } from '../connections.js';
import { migrate, type Migrations } from '../migrate.js';
import { prepareDatabase } from '../prepare.js';
import { explainRefusal } from '../refusals.js';
import { RowPool } from '../row-pool.js';
import {
  materializedViewsOf,
  ownPrefixOf,
  placementBetween,
  rulesOf,
  sequencesOf,
  type Table,
  tablesOf,
} from './catalog.js';
import { assertEmpty, assertNothingLeftBehind } from './target-checks.js';

export interface CopiedTable {
  name: string;
  rows: number;
}

// Both ends spell values alike, and no role's timeout or row policy cuts the copy short.
const COPY_SETTINGS = `set local datestyle = 'ISO'; set local intervalstyle = 'postgres';
  set local extra_float_digits = 3; set local row_security = off;
  set local statement_timeout = 0; set local idle_in_transaction_session_timeout = 0`;

/** Migrates an empty database, and fills it from one snapshot of the source, with every row or none. */
export async function copyDatabase(
  sourcePool: pg.Pool,
  url: string,
  applicationMigrations: Migrations,
): Promise<CopiedTable[]> {
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url))
    throw new UsageError('The target must be a URL such as postgres://user:password@host/database.');
  const refused = (error: unknown): never => {
    throw explainRefusal(error, 'the target');
  };
  await prepareDatabase(url).catch(refused);
  const targetPool = new RowPool(new Connections({ url, poolSize: 1 }));
  const source = await sourcePool.connect();
  let target: pg.PoolClient | undefined;
  try {
    target = await targetPool.connect().catch(refused);
    await source.query(`begin isolation level repeatable read, read only; ${COPY_SETTINGS}`);
    await assertEmpty(source, target);
    await migrate(url, applicationMigrations).catch(refused);
    await assertNothingLeftBehind(source, target);
    return await fill(source, target);
  } finally {
    // Closing rolls back, and works even in the middle of a COPY.
    source.release(true);
    target?.release(true);
    await targetPool.end();
  }
}

async function fill(source: pg.ClientBase, target: pg.ClientBase): Promise<CopiedTable[]> {
  const placeOf = await placementBetween(source, target);
  const tables = await tablesOf(source);
  const places = tables.map(({ name }) => placeOf(name));
  await target.query(`begin; ${COPY_SETTINGS}`);
  const ownPrefix = await ownPrefixOf(target);
  const rules = (await rulesOf(target)).filter(
    ({ table }) => places.includes(table) || table.startsWith(ownPrefix),
  );
  for (const { suspend } of rules) await target.query(suspend);
  // Rows that a migration has just added come again from the source.
  await target.query(`truncate ${places.join(', ')}`);

  const copied: CopiedTable[] = [];
  for (const table of tables) {
    const place = placeOf(table.name);
    copied.push({ name: place, rows: await copyRows(source, target, table, place) });
  }
  for (const sequence of await sequencesOf(source))
    await copySequence(source, target, sequence, placeOf(sequence));

  for (const { restore } of rules) await target.query(restore);
  const views = (await materializedViewsOf(source)).map(placeOf);
  for (const view of await materializedViewsOf(target))
    if (views.includes(view)) await target.query(`refresh materialized view ${view}`);
  await target.query(`analyze ${places.join(', ')}; commit`);
  return copied;
}

async function copyRows(
  source: pg.ClientBase,
  target: pg.ClientBase,
  table: Table,
  place: string,
): Promise<number> {
  const columns = table.columns.join(', ');
  const writer = target.query(copyFrom(`copy ${place} (${columns}) from stdin`));
  await pipeline(source.query(copyTo(`copy ${table.name} (${columns}) to stdout`)), writer).catch(
    (error: Error) => {
      throw new UsageError(`Nothing was copied, because ${table.name} failed: ${error.message}.`);
    },
  );
  return writer.rowCount;
}

async function copySequence(
  source: pg.ClientBase,
  target: pg.ClientBase,
  name: string,
  place: string,
): Promise<void> {
  const { rows } = await source.query({
    text: `select last_value, is_called from ${name}`,
    rowMode: 'array',
  });
  await target.query('select setval($1, $2, $3)', [place, ...(rows[0] as unknown[])]);
}
