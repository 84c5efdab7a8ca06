import { expect, onTestFinished, test } from 'vitest';
import { searchCondition } from '#app/posts/post-search.js';
import { answersToCases, CASES, insertPosts, POSTS } from '../posts/search-cases.js';
import { TestApp } from '../support/app.js';
import { runSql } from '../support/database.js';
import { usePostgres } from './postgres.js';

const postgres = usePostgres();

test('search needs no superuser, and survives a dump from another schema into another locale', async () => {
  const original = await new TestApp().start({ DATABASE_URL: await postgres.createDatabase() });
  onTestFinished(() => original.stop());
  await insertPosts(original, POSTS);
  expect(await answersToCases(original)).toEqual(CASES);

  await original.sql('alter schema public rename to app');
  postgres.run('pg_dump', ['--format=custom', '--file=search.dump', original.environment.DATABASE_URL]);
  await postgres.asSuperuser(`create database restored owner airside template template0 locale 'C'`);
  const url = postgres.urlOf('restored');
  postgres.run('pg_restore', ['--no-owner', '--single-transaction', `--dbname=${url}`, 'search.dump']);
  await runSql(url, 'alter database restored set search_path = app');
  for (const [search, titles] of CASES) {
    const { text, values } = searchCondition(search);
    const found = await runSql(url, `select title from posts p where ${text} order by title`, values);
    expect(found, search).toEqual(titles.map((title) => ({ title })));
  }
});
