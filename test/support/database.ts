import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { inject } from 'vitest';

/** Runs SQL on a connection of its own, and resolves to the rows. */
export async function runSql(url, text, values?) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of a new database: migrated, or empty with the template `template1`. */
export async function createDatabase(template = 'migrated') {
  const name = `spec_${randomBytes(6).toString('hex')}`;
  await runSql(inject('postgresUrl'), `create database ${name} template ${template}`);
  return Object.assign(new URL(inject('postgresUrl')), { pathname: name }).href;
}
