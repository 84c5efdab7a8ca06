import fc from 'fast-check';
import pg from 'pg';
import { beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { searchCondition } from '#app/posts/post-search.js';
import { restoreFormat } from '../database/formats.js';
import { startApp, useApp } from '../support/app.js';
import { createDatabase, runSql } from '../support/database.js';
import { CREATE_POST } from '../support/operations.js';
import { answersToCases, CASES, insertPosts, POSTS, SEARCH, titlesFound } from './search-cases.js';

const textOf = (length, pieceAt) => Array.from({ length }, (_, index) => pieceAt(index)).join('');
const distinctHan = (index) =>
  String.fromCodePoint(index < 42_000 ? 0x20000 + index : 0x4e00 + index - 42_000);

describe('search', () => {
  const app = useApp();
  beforeAll(() => insertPosts(app, POSTS));

  test.each(CASES)('%s finds %j', async (search, titles) => {
    expect(await titlesFound(app, search)).toEqual(titles);
  });

  test('is off when blank, and has a greatest length', async () => {
    expect(await titlesFound(app, ' ')).toEqual(Object.keys(POSTS).sort());
    expect(await app.guest.problems(SEARCH, { search: 'x'.repeat(201) })).toEqual(['search:TOO_LONG']);
  });

  test('answers any text', async () => {
    const syntax = fc.constantFrom(...`-"'\\:*&|!()<>_ \u0301\u200bﷺ㌖東ำ`, ' or ', 'the', '<->', ':A', '$1');
    const piece = fc.oneof(syntax, fc.string({ unit: 'binary', maxLength: 2 }), fc.string({ maxLength: 3 }));
    const mixed = fc.array(piece, { maxLength: 40, size: 'max' }).map((pieces) => pieces.join(''));
    const repeated = fc.tuple(syntax, syntax).map((pair) => pair.join('').repeat(200).slice(0, 200));
    const property = fc.asyncProperty(fc.oneof(mixed, repeated), async (search) => {
      fc.pre(!search.includes('\0'));
      const { totalCount, nodes } = (await app.guest.data(SEARCH, { search })).postsConnection;
      expect(nodes).toHaveLength(totalCount);
    });
    await fc.assert(property, { seed: 1, numRuns: 400 });
  });
});

test('a database in the C locale gives the same results', async () => {
  const name = `spec_c_${Date.now()}`;
  await runSql(
    inject('postgresUrl'),
    `create database ${name} template template0 encoding 'UTF8' locale_provider libc locale 'C'`,
  );
  const app = await startApp({
    DATABASE_URL: Object.assign(new URL(inject('postgresUrl')), { pathname: name }).href,
  });
  await insertPosts(app, POSTS);
  expect(await answersToCases(app)).toEqual(CASES);
});

test("whatever PostgreSQL's English search finds, as release 0.1.0 did, is found", async () => {
  const app = await startApp();
  const plain = fc.constantFrom(
    ...'the to will willing flight Flights cheap Boston orly own owned'.split(' '),
  );
  const marked = fc.constantFrom(
    ...`sauté sautéed thé well-known me@example.com fares.example/a?b=1 3.14 -5 1,299 A320 o'hare R&D 10:30`.split(
      ' ',
    ),
    ...'flight’s and/or 東京 Москва v1.2.3 1e5 snake_case'.split(' '),
  );
  const words = (word, maxLength) => fc.array(word, { minLength: 1, maxLength }).map((all) => all.join(' '));
  const word = fc.oneof(plain, marked);
  await insertPosts(app, { ...fc.sample(words(word, 12), { seed: 2, numRuns: 100 }) });

  const phrase = words(plain, 3).map((text) => `"${text}"`);
  const excluded = fc.constantFrom('-cheap', '- Boston', '-the', '-willing', '-"cheap Boston"');
  const term = fc.oneof(word, phrase, excluded, fc.constant('or'));
  let found = 0;
  const property = fc.asyncProperty(words(term, 4), async (search) => {
    // An exclusion covers more than it did: -5 excludes "5" as well as "-5".
    fc.pre(!search.includes('-5'));
    const before = await app.sql(
      `select title from posts where to_tsvector('english', content) @@ websearch_to_tsquery('english', $1)`,
      [search],
    );
    found += before.length;
    expect(await titlesFound(app, search)).toEqual(expect.arrayContaining(before.map(({ title }) => title)));
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });
  expect(found).toBeGreaterThan(1000);
});

describe('the longest post', () => {
  const app = useApp();

  test.each([
    ['distinct Han', distinctHan, '格安航空券'],
    ['Hangul', (index) => String.fromCodePoint(0xac00 + ((index * index) % 11_171)), '항공권'],
    ['Thai', (index) => 'ราคาถูก'[index % 7], 'กรุงเทพ'],
    ['squared katakana', (index) => String.fromCodePoint(0x3300 + (index % 88)), '㍿'],
    ['ligatures', () => 'ﷺ', 'zeppelin'],
    ['marks', (index) => (index < 25_000 ? '\u0301' : '\u0323'), 'dirigible'],
    ['one word', () => 'é', 'blimp'],
    ['one address', (index) => 'a@b.org '[index % 8], 'last@b.org'],
    ['short words', (index) => 'x y '[index % 4], '"hot air"'],
  ])('of %s is stored, and found by its last word', async (title, characterAt, last) => {
    const content = `${textOf(49_999 - last.length, characterAt)} ${last}`;
    await (await app.signUp()).data(CREATE_POST, { input: { title, content } });
    expect(await titlesFound(app, last)).toEqual([title]);
  });
});

test('any word of any post finds it, also after an update', async () => {
  const app = await startApp();
  const author = await app.signUp();
  const { post } = (await author.data(CREATE_POST, { input: { title: 'T', content: 'zeppelin' } }))
    .postCreate;
  const letter = fc
    .integer({ min: 0x41, max: 0x1ffff })
    .map((code) => String.fromCodePoint(code))
    .filter((character) => /(?!\p{DI}|\p{Lm}|[\ufc5e-\ufc63\ufe70-\ufe7f])\p{L}/u.test(character));
  const noise = fc.string({ unit: 'binary' }).filter((text) => !text.includes('\0'));
  const word = fc.string({ unit: letter, minLength: 1 });
  const property = fc.asyncProperty(noise, word, async (before, search) => {
    const update = 'mutation ($input: PostUpdateInput!) { postUpdate(input: $input) { __typename } }';
    await author.data(update, { input: { id: post.id, content: `${before} ${search}` } });
    expect(await titlesFound(app, search)).toEqual(['T']);
  });
  await fc.assert(property, { seed: 4, numRuns: 100 });
  expect(await titlesFound(app, 'zeppelin')).toEqual([]);
});

test('the posts of release 0.1.0 are found after the upgrade, even one too long for the API', async () => {
  const DATABASE_URL = await createDatabase('template1');
  await restoreFormat('0.1.0', DATABASE_URL);
  const oversized = textOf(150_000, (index) =>
    distinctHan((index * (1 + Math.floor(index / 50_000))) % 49_999),
  );
  await insertPosts(
    { sql: (text, values) => runSql(DATABASE_URL, text, values) },
    { Tokyo: POSTS.Tokyo, Longest: `${textOf(49_995, distinctHan)}格安航空券`, Oversized: oversized },
  );
  expect(await titlesFound(await startApp({ DATABASE_URL }), '航空券 or oversized')).toEqual([
    'Longest',
    'Oversized',
    'Tokyo',
  ]);
});

test('a search uses the index, and computes nothing for each post', async () => {
  const app = await startApp();
  await insertPosts(app, { ...Array.from({ length: 3000 }, (_, n) => `An ordinary post, number ${n}`) });
  await insertPosts(app, POSTS);
  await app.sql('vacuum analyze posts');
  const client = new pg.Client(app.environment.DATABASE_URL);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`prepare search as select id from posts p where ${searchCondition('x').text}`);

  for (const search of [
    'cafe',
    '東京',
    '京',
    'LAX',
    'The Who',
    '"cheap flight"',
    'leeds or thé',
    'cafe -du',
  ]) {
    const [terms] = searchCondition(search).values;
    const { rows } = await client.query(`explain execute search (${client.escapeLiteral(terms)})`);
    const plan = rows.map((row) => row['QUERY PLAN']).join('\n');
    expect(plan).toContain('Bitmap Index Scan on posts_search');
    // Nothing is left to compute for each row: neither the post's vector nor the query.
    expect(plan).not.toMatch(/search_\w+\(/);
  }

  // A common word is what tempts PostgreSQL into a generic plan.
  const { text, values } = searchCondition('ordinary');
  const count = { name: 'count', text: `select count(*) from posts p where ${text}`, values };
  for (let run = 0; run < 10; run++) await client.query(count);
  expect((await client.query('select from pg_prepared_statements where generic_plans > 0')).rows).toEqual([]);
});
