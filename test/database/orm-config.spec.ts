import { Entity, ManyToMany, ManyToOne, PrimaryKey, Property } from '@mikro-orm/core';
import { Migration } from '@mikro-orm/migrations';
import { MikroORM } from '@mikro-orm/postgresql';
import { ormConfig, User } from 'airside';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '#app/platform/database/database.js';
import { migrations } from '#app/platform/database/migrations/index.js';
import { startApp, TEST_SETTINGS } from '../support/app.js';
import { scratchFolder } from '../support/cli.js';
import { createDatabase, runSql } from '../support/database.js';
import { decorate } from '../support/decorate.js';
import { CREATE_POST } from '../support/operations.js';

async function openOrm(DATABASE_URL, options = {}, overrides = {}) {
  const config = await ormConfig({ ...options, environment: { ...TEST_SETTINGS, DATABASE_URL } }, overrides);
  const orm = await MikroORM.init({ ...config, logger: () => undefined });
  onTestFinished(() => orm.close());
  return orm;
}

async function diffOf(orm) {
  const text = await orm.schema.getUpdateSchemaSQL({ wrap: false });
  return text.split('\n').filter(Boolean);
}

const migrationOf = (statements) =>
  class Written extends Migration {
    up() {
      for (const statement of statements) this.addSql(statement);
    }
  };

const Customer = decorate(class Customer extends User {}, [Entity({ tableName: 'users' })], {
  company: [Property({ type: 'text', nullable: true })],
});
const ADD_COMPANY = 'alter table "users" add column "company" text null;';

const Memo = decorate(class Memo {}, [Entity({ tableName: 'memos' })], {
  id: [PrimaryKey({ type: 'integer' })],
  author: [ManyToOne(() => User, { deleteRule: 'cascade' })],
  readers: [ManyToMany(() => User)],
});

test.each([
  ['every feature', {}],
  ['no feature', { features: [] }],
  ['one feature', { features: ['posts'] }],
])('the diff on a migrated database is empty, with %s', async (_, options) => {
  expect(await diffOf(await openOrm(await createDatabase(), options))).toEqual([]);
});

test('the diff is empty in a schema of its own, and leaves other schemas alone', async () => {
  const url = await createDatabase('template1');
  await runSql(
    url,
    `create table users (name text); create type mood as enum ('fine');
    create schema other; create table other.things (id int)`,
  );
  expect(await diffOf(await openOrm(`${url}?schema=app`))).toEqual([]);
  expect(
    await diffOf(await openOrm(`${url}?schema=app`, { features: [], user: { entity: Customer } })),
  ).toEqual([ADD_COMPANY.replace('"users"', '"app"."users"')]);
});

test('a table without an entity can be skipped', async () => {
  const url = await createDatabase();
  await runSql(url, 'create table legacy (id int)');
  expect(await diffOf(await openOrm(url))).toEqual(['drop table if exists "legacy" cascade;']);
  expect(await diffOf(await openOrm(url, {}, { schemaGenerator: { skipTables: ['legacy'] } }))).toEqual([]);
});

test('without the blog, an application may have an entity called Category', async () => {
  const Category = decorate(class Category {}, [Entity({ tableName: 'kinds' })], {
    id: [PrimaryKey({ type: 'integer' })],
  });
  const orm = await openOrm(await createDatabase(), { features: [], entities: [Category] });
  expect(await diffOf(orm)).toEqual(['create table "kinds" ("id" serial primary key);']);
});

test('relations to User give their own tables alone, and survive the arrival of a subclass', async () => {
  const url = await createDatabase();
  const statements = await diffOf(await openOrm(url, { entities: [Memo] }));
  expect(statements.filter((line) => !/^(create|alter) table "memos/.test(line))).toEqual([]);
  await runSql(url, statements.join('\n'));
  expect(await diffOf(await openOrm(url, { entities: [Memo] }))).toEqual([]);

  const options = { entities: [Memo], user: { entity: Customer } };
  expect(await diffOf(await openOrm(url, options))).toEqual([ADD_COMPANY]);
  const app = await startApp({ DATABASE_URL: url }, { ...options, migrations: [migrationOf([ADD_COMPANY])] });
  const { id } = await app.signUp();
  const database = app.nest.get(Database);
  await database.transaction(async (em) => {
    const author = await em.findOneOrFail(User, id);
    author.company = 'Acme';
    em.create(Memo, { author, readers: [em.getReference(User, id)] });
  });
  const [memo] = await database.orm.em
    .fork()
    .find(Memo, { author: { company: 'Acme' } }, { populate: ['author', 'readers'] });
  expect(memo.author).toBeInstanceOf(Customer);
  expect(memo.author.company).toBe('Acme');
  expect(memo.readers.getItems()).toEqual([memo.author]);
});

test('one new column is one statement, which is applied once and in the ledger of the application', async () => {
  const url = await createDatabase();
  const path = scratchFolder();
  const say = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  onTestFinished(() => say.mockRestore());
  const user = { entity: Customer };
  const before = await openOrm(url, { user }, { migrations: { path } });
  const { diff, fileName } = await before.migrator.createMigration();
  expect(diff).toEqual({ up: [ADD_COMPANY], down: ['alter table "users" drop column "company";'] });
  expect(readFileSync(join(path, fileName), 'utf8')).toContain(ADD_COMPANY);
  expect(say).toHaveBeenCalledWith(expect.stringContaining('`migrations`'));

  // While it is still pending, a second run must not write it again.
  const options = { user, migrations: [migrationOf(diff.up)] };
  const after = await openOrm(url, options, { migrations: { path } });
  expect((await after.migrator.getPendingMigrations()).map(({ name }) => name)).toEqual(['Written']);
  expect((await after.migrator.createMigration()).fileName).toBe('');
  expect(readdirSync(path)).toEqual([fileName]);

  await startApp({ DATABASE_URL: url }, options);
  expect(await after.migrator.up()).toEqual([]);
  expect(await runSql(url, 'select name from mikro_orm_migrations')).toEqual([{ name: 'Written' }]);
  expect(await runSql(url, 'select name from airside_migrations order by id')).toEqual(
    migrations.map(({ name }) => ({ name })),
  );
});

test('what would break the database is refused with the reason', async () => {
  const orm = await openOrm(await createDatabase());
  await expect(orm.schema.dropSchema()).rejects.toThrow('Nothing was dropped');
  await expect(orm.migrator.createMigration(undefined, false, true)).rejects.toThrow('Leave out --initial');
  expect(await orm.migrator.down()).toEqual([]);
  expect(await diffOf(orm)).toEqual([]);
});

test('a command with its own copy of MikroORM is refused', async () => {
  const require = createRequire(import.meta.url);
  const loaded = Object.entries(require.cache).filter(([path]) => path.includes('@mikro-orm/core'));
  for (const [path] of loaded) delete require.cache[path];
  const copy = require('@mikro-orm/core');
  Object.assign(require.cache, Object.fromEntries(loaded));

  const config = await ormConfig({ environment: { ...TEST_SETTINGS, DATABASE_URL: await createDatabase() } });
  await expect(copy.MikroORM.init(config)).rejects.toThrow('another copy of @mikro-orm/core');
});

test('writing a post is one statement, which does not read its search vector back', async () => {
  const app = await startApp();
  const author = await app.signUp();
  const statements = [];
  const knex = app.nest.get(Database).orm.em.getKnex();
  knex.on('query', ({ sql }) => /"posts"|^begin/i.test(sql) && statements.push(sql));
  const { postCreate } = await author.data(CREATE_POST, { input: { title: 'One', content: 'Text' } });
  expect(statements).toEqual([expect.stringMatching(/^insert into "posts" .* returning "id"$/)]);

  await author.data(
    `mutation { postUpdate(input: { id: "${postCreate.post.id}", title: "Two" }) { post { id } } }`,
  );
  expect(statements.join()).toContain('update "posts"');
  expect(statements.join()).not.toContain('search_vector');
});
