import { beforeAll, describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { runSql } from '../support/database.js';
import { usePostgres } from './postgres.js';

const postgres = usePostgres();

test('a schema is all that the user needs to own, and without one the start says so', async () => {
  await postgres.asSuperuser('create database shared');
  const asOwner = (text) => runSql(postgres.urlOf('shared', 'postgres'), text);
  const DATABASE_URL = `${postgres.urlOf('shared')}?schema=app`;
  await expect(startApp({ DATABASE_URL })).rejects.toThrow('Run CREATE SCHEMA "app" AUTHORIZATION');
  await asOwner('create schema app');
  await expect(startApp({ DATABASE_URL })).rejects.toThrow('Run ALTER SCHEMA "app" OWNER TO');
  await asOwner('alter schema app owner to airside');
  expect(await (await (await startApp({ DATABASE_URL })).signUp()).isSignedIn()).toBe(true);
});

describe('a private certificate', () => {
  let authority;
  beforeAll(async () => void (authority = await postgres.usePrivateCertificate()));
  const urlWith = async (parameters) =>
    `${(await postgres.createDatabase()).replace('127.0.0.1', 'localhost')}?${parameters}`;

  test('stops the start under sslmode=require, with the cause and two cures', async () => {
    await expect(startApp({ DATABASE_URL: await urlWith('sslmode=require') })).rejects.toThrow(
      /^Cannot use DATABASE_URL: its certificate is not from an authority.*sslrootcert=.*sslmode=no-verify/,
    );
  });

  test.each([
    ['sslrootcert', () => `sslmode=require&sslrootcert=${authority}`],
    ['no-verify', () => 'sslmode=no-verify'],
  ])('works with %s, and every connection is encrypted', async (_cure, parameters) => {
    const app = await startApp({ DATABASE_URL: await urlWith(parameters()) });
    expect(await (await app.signUp()).isSignedIn()).toBe(true);
    const encrypted = `select distinct ssl from pg_stat_ssl join pg_stat_activity using (pid) where datname = current_database()`;
    expect(await app.sql(encrypted)).toEqual([{ ssl: true }]);
  });
});
