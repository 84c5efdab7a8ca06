import bcrypt from 'bcryptjs';
import { createHmac } from 'node:crypto';
import { restoreFormat } from '../database/formats.js';
import { createDatabase, runSql } from './database.js';

/** The hash that release 0.1.0 stored: of the password exactly as it was typed. */
export function releasedHash(password) {
  const digest = createHmac('sha256', 'airside password').update(password).digest('base64');
  return `hmac-sha256:${bcrypt.hashSync(digest, 4)}`;
}

/** The URL of a database of release 0.1.0, not yet migrated, that also has these users. */
export async function releasedDatabase(users) {
  const url = await createDatabase('template1');
  await restoreFormat('0.1.0', url);
  for (const user of users) await insertAccount(url, 'users', user);
  return url;
}

export function insertAccount(url, table, columns) {
  const placeholders = Object.keys(columns).map((_name, index) => `$${index + 1}`);
  const insert = `insert into ${table} (created_at, updated_at, ${Object.keys(columns)})
    values ('2020-01-01Z', '2020-01-01Z', ${placeholders})`;
  return runSql(url, insert, Object.values(columns));
}
