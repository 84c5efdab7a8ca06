import { Migration } from '@mikro-orm/migrations';
import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { Connections } from '#app/platform/database/connections.js';
import { copyDatabase } from '#app/platform/database/copy/copy-database.js';
import { migrate } from '#app/platform/database/migrate.js';
import { RowPool } from '#app/platform/database/row-pool.js';
import { TEST_SETTINGS, TestApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { createDatabase, runSql } from '../support/database.js';
import { rowsByTable, structureOf } from './contents.js';
import { FORMATS, restoreFormat } from './formats.js';

const emptyDatabase = () => createDatabase('template1');

async function copy(url, target, migrations = []) {
  const pool = new RowPool(new Connections({ url, poolSize: 1 }));
  return copyDatabase(pool, target, migrations).finally(() => pool.end());
}

async function databaseWithUser() {
  const url = await createDatabase();
  await runSql(
    url,
    `insert into users (email, created_at, updated_at) values ('a@example.com', now(), now())`,
  );
  return url;
}

class Awkward extends Migration {
  up() {
    this.addSql(`
      create schema "My App";
      create table "My App"."Hens" (id int generated always as identity primary key, egg int, "the name" text,
        shout text generated always as (upper("the name")) stored, weight float8, picture bytea, age interval);
      create table eggs (id serial primary key, hen int references "My App"."Hens");
      alter table "My App"."Hens" add foreign key (egg) references eggs;
      create function lay() returns trigger language plpgsql as
        'begin insert into eggs (hen) values (new.id); return new; end';
      create trigger lay after insert on "My App"."Hens" for each row execute function lay();
      create table sales (day date) partition by range (day);
      create table all_sales partition of sales default;
      create materialized view egg_count as select count(*)::int from eggs;
      create sequence tickets;
      insert into "My App"."Hens" ("the name") values ('from the migration')`);
  }
}
const AWKWARD = [{ name: '0001-awkward', class: Awkward }];

test('the command copies every table, and Airside carries on in the copy', async () => {
  const [DATABASE_URL, target] = [await emptyDatabase(), await emptyDatabase()];
  const keys = await restoreFormat(FORMATS.at(-1), DATABASE_URL);
  const { code, stdout } = await airside(['database', 'copy', target], { ...TEST_SETTINGS, DATABASE_URL });
  const rows = await rowsByTable(DATABASE_URL);
  expect([code, stdout]).toEqual([0, expect.stringContaining(`public.users: ${rows.users.length}\n`)]);
  expect(await rowsByTable(target)).toEqual(rows);
  expect(await structureOf(target)).toEqual(await structureOf(DATABASE_URL));

  const app = await new TestApp().start({ ...keys.settings, DATABASE_URL: target });
  onTestFinished(() => app.stop());
  expect(await app.guest.bearer(keys.liveToken).isSignedIn()).toBe(true);
  expect((await app.signUp()).id).toBeGreaterThan(Math.max(...rows.users.map((row) => JSON.parse(row).id)));
});

test("an application's own tables come along, with cycles, triggers, partitions and sequences", async () => {
  const [source, target] = [await emptyDatabase(), await emptyDatabase()];
  await migrate(source, AWKWARD);
  await runSql(
    source,
    `insert into "My App"."Hens" (egg, "the name", weight, picture, age)
       values (1, E'tab\\t line\\n\\\\.\\n 鶏', 0.1 + 0.2::float8, '\\x00ff', '-1 day 2 hours');
     insert into sales values ('2026-03-04'); select setval('tickets', 41)`,
  );
  await expect(copy(source, target)).rejects.toThrow(/lacks migration 0001-awkward, .*table public\.eggs/);

  const second = await emptyDatabase();
  await copy(source, second, AWKWARD);
  expect(await rowsByTable(second)).toEqual(await rowsByTable(source));
  expect(await structureOf(second)).toEqual(await structureOf(source));
  await runSql(second, `insert into "My App"."Hens" default values`);
  expect(
    await runSql(second, `select nextval('tickets')::int, max(hen), (table egg_count) from eggs`),
  ).toEqual([{ nextval: 42, max: 3, count: 2 }]);
});

test('what is written during the copy is left out of every table alike', async () => {
  const [source, target] = [await databaseWithUser(), await createDatabase()];
  const before = await rowsByTable(source);
  const writer = new pg.Client(source);
  await writer.connect();
  onTestFinished(() => writer.end());
  await writer.query('begin; lock table posts');
  const copying = copy(source, target);
  const waiting = `select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  await expect.poll(() => runSql(source, waiting)).toHaveLength(1);
  await writer.query(`insert into categories (name) values ('Late');
    insert into posts values (1, 1, 1, 'T', 'C', now(), now()); commit`);
  await copying;
  expect(await rowsByTable(target)).toEqual(before);
});

test('a copy that fails halfway leaves no row, and can be run again', async () => {
  const [source, target] = [await databaseWithUser(), await createDatabase()];
  await runSql(
    source,
    `insert into categories (name) values ('Early');
     insert into posts select n, 1, 1, 'T', repeat('C', 500), now(), now() from generate_series(1, 10000) n`,
  );
  await runSql(target, 'alter table posts add constraint few check (id < 10)');
  await expect(copy(source, target)).rejects.toThrow(/public\.posts failed: .*"few"/);
  expect(Object.values(await rowsByTable(target)).flat()).toEqual([]);
  await runSql(target, 'alter table posts drop constraint few');
  expect(await copy(source, target)).toContainEqual({ name: 'public.posts', rows: 10_000 });
});

test('a target with rows is refused, and not even migrated', async () => {
  const target = await emptyDatabase();
  await runSql(target, 'create table theirs as select 1 as n');
  await expect(copy(await databaseWithUser(), target)).rejects.toThrow('public.theirs has rows');
  expect(await rowsByTable(target)).toEqual({ theirs: ['{"n": 1}'] });
});

test('other unfit targets are refused with the cause', async () => {
  const source = await createDatabase();
  const changed = (parts) => Object.assign(new URL(source), parts).href;
  const latin = `latin_${randomBytes(6).toString('hex')}`;
  await runSql(source, `create database ${latin} template template0 encoding 'LATIN1' locale 'C'`);
  for (const [target, cause] of [
    ['backup.sql', 'must be a URL'],
    [source, 'is the database in use'],
    [changed({ pathname: 'absent' }), 'that database does not exist'],
    [changed({ password: 'wrong' }), 'does not accept that user and password'],
    [changed({ pathname: latin }), 'encoding is LATIN1'],
  ]) {
    await expect(copy(source, target)).rejects.toThrow(cause);
  }
  await runSql(source, 'alter table users add nickname text');
  await expect(copy(source, await emptyDatabase())).rejects.toThrow('lacks column public.users.nickname');
});
