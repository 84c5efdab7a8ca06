import pg from 'pg';
import { onTestFinished } from 'vitest';
import { runSql } from './database.js';

/** Makes every statement on a table wait, until the function that it resolves to is called. */
export async function holdTable(url, table) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(`begin; lock table ${table}`);
  let ended;
  const release = () => (ended ??= client.end());
  onTestFinished(release);
  return release;
}

export async function statementsWaitingForLocks(url) {
  const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  return (await runSql(url, waiting)).length;
}
