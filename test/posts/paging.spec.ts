import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { statementsDuring } from '../support/statements.js';

const app = useApp();

beforeAll(() =>
  // Many posts share an instant, so that paging has ties to break.
  app.sql(`
    insert into users (email, created_at, updated_at) select n || '@example.com', now(), now() from generate_series(1, 50) n;
    insert into categories (name) select 'c' || n from generate_series(1, 50) n;
    insert into posts (user_id, category_id, title, content, created_at, updated_at)
      select n, n, n, n, now() + n / 7 * interval '1.5 ms', now() from generate_series(1, 50) n`),
);

const PAGE = `query ($first: Int, $after: String, $last: Int, $before: String) {
  postsConnection(first: $first, after: $after, last: $last, before: $before) {
    totalCount edges { node { title } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
  }
}`;

test('pages of any size, in either direction, give every post once, newest first', async () => {
  const newestFirst = Array.from({ length: 50 }, (_, index) => String(50 - index));
  const property = fc.asyncProperty(fc.integer({ min: 3, max: 55 }), fc.boolean(), async (size, forward) => {
    let titles = [];
    for (let cursor, more = true; more;) {
      const variables = forward ? { first: size, after: cursor } : { last: size, before: cursor };
      const { edges, pageInfo, totalCount } = (await app.guest.data(PAGE, variables)).postsConnection;
      const page = edges.map(({ node }) => node.title);
      expect(totalCount).toBe(50);
      titles = forward ? [...titles, ...page] : [...page, ...titles];
      [cursor, more] = forward
        ? [pageInfo.endCursor, pageInfo.hasNextPage]
        : [pageInfo.startCursor, pageInfo.hasPreviousPage];
    }
    expect(titles).toEqual(newestFirst);
  });
  await fc.assert(property, { seed: 2, numRuns: 12 });
});

test('lists take a limit and an offset, and `nodes` keeps its order', async () => {
  expect(
    await app.guest.data(
      '{ posts(limit: 2, offset: 3) { id } nodes(ids: ["category_2", "post_999", "3", "post_1"]) { __typename id } }',
    ),
  ).toEqual({
    posts: [{ id: 'post_4' }, { id: 'post_5' }],
    nodes: [
      { __typename: 'Category', id: 'category_2' },
      null,
      { __typename: 'User', id: '3' },
      { __typename: 'Post', id: 'post_1' },
    ],
  });
});

test.each([
  (n) => `{ posts(limit: ${n}) { user { fullName posts { category { name } } } category { name } } }`,
  (n) => `{ users(limit: ${n}) { posts { user { id } category { name } } } }`,
  (n) => `{ postsConnection(first: ${n}) { totalCount edges { node { user { id } category { id } } } } }`,
  (n) => `{ usersConnection(first: ${n}) { nodes { posts { title } } } }`,
  (n) =>
    `{ nodes(ids: [${Array.from({ length: n }, (_, i) => `"post_${i + 1}"`)}]) { ... on Post { user { id } } } }`,
])('5 rows and 50 take the same number of statements (%#)', async (queryOf) => {
  const statements = (size) => statementsDuring(app, () => app.guest.data(queryOf(size)));
  const few = await statements(5);
  expect(few).toBeGreaterThan(0);
  expect(await statements(50)).toBe(few);
});
