import type { MigrationObject } from '@mikro-orm/postgresql';
import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { UsageError } from '../../errors/usage-error.js';
import { migrate } from '../migrate.js';
import { explainRefusal } from '../refusals.js';
import { RowPool } from '../row-pool.js';
import { materializedViewsOf, rulesOf, sequencesOf, type Table, tablesOf } from './catalog.js';
import { assertFitAndEmpty, assertNothingLeftBehind } from './target-checks.js';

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
  applicationMigrations: MigrationObject[],
): Promise<CopiedTable[]> {
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url))
    throw new UsageError('The target must be a URL such as postgres://user:password@host/database.');
  const refused = (error: unknown): never => {
    throw explainRefusal(error, 'the target');
  };
  const targetPool = new RowPool({ url, poolSize: 1 });
  const source = await sourcePool.connect();
  let target: pg.PoolClient | undefined;
  try {
    target = await targetPool.connect().catch(refused);
    await source.query(`begin isolation level repeatable read, read only; ${COPY_SETTINGS}`);
    await assertFitAndEmpty(source, target);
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
  const tables = await tablesOf(source);
  const names = tables.map(({ name }) => name).join(', ');
  await target.query(`begin; ${COPY_SETTINGS}`);
  const rules = await rulesOf(target);
  for (const { suspend } of rules) await target.query(suspend);
  // Rows that a migration has just added come again from the source.
  await target.query(`truncate ${names}`);

  const copied: CopiedTable[] = [];
  for (const table of tables) copied.push({ name: table.name, rows: await copyRows(source, target, table) });
  for (const sequence of await sequencesOf(source)) await copySequence(source, target, sequence);

  for (const { restore } of rules) await target.query(restore);
  for (const view of await materializedViewsOf(target))
    await target.query(`refresh materialized view ${view}`);
  await target.query(`analyze ${names}; commit`);
  return copied;
}

async function copyRows(source: pg.ClientBase, target: pg.ClientBase, table: Table): Promise<number> {
  const columns = `${table.name} (${table.columns.join(', ')})`;
  const writer = target.query(copyFrom(`copy ${columns} from stdin`));
  await pipeline(source.query(copyTo(`copy ${columns} to stdout`)), writer).catch((error: Error) => {
    throw new UsageError(`Nothing was copied, because ${table.name} failed: ${error.message}.`);
  });
  return writer.rowCount;
}

async function copySequence(source: pg.ClientBase, target: pg.ClientBase, name: string): Promise<void> {
  const { rows } = await source.query({
    text: `select last_value, is_called from ${name}`,
    rowMode: 'array',
  });
  await target.query('select setval($1, $2, $3)', [name, ...(rows[0] as unknown[])]);
}
