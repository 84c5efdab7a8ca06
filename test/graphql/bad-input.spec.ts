import { expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { CREATE_POST } from '../support/operations.js';

const app = useApp({ LOG_LEVEL: 'silent' });

const cursor = (...key) => Buffer.from(JSON.stringify(key)).toString('base64url');

test.each([
  [{ title: '  ' }, 'title:BLANK'],
  [{ title: 'x'.repeat(51) }, 'title:TOO_LONG'],
  [{ content: 'a\0b' }, 'content:UNSTORABLE_TEXT'],
  [{ content: 'a\ud800b' }, 'content:UNSTORABLE_TEXT'],
  [{ categoryId: '404' }, 'categoryId:DOES_NOT_EXIST'],
  [{ categoryId: 'post_1' }, 'categoryId:INVALID_ID'],
  [{ userId: 2 ** 31 }, 'userId:INVALID_VALUE'],
])('a post with %j names the field', async (changes, problem) => {
  const user = await app.signUp();
  expect(await user.problems(CREATE_POST, { input: { title: 'T', content: 'C', ...changes } })).toEqual([
    problem,
  ]);
});

test.each([
  ['post(id: "post_99999999999") { id }', 'id:INVALID_ID'],
  ['post(id: "1 or 1=1") { id }', 'id:INVALID_ID'],
  ['node(id: "99999999999999999999") { id }', 'id:INVALID_ID'],
  ['nodes(ids: ["1", "plane_1"]) { id }', 'ids:INVALID_ID'],
  ['user(id: 99999999999) { id }', 'id:INVALID_VALUE'],
  ['users(limit: 1001) { id }', 'limit:OUT_OF_RANGE'],
  ['posts(offset: -1) { id }', 'offset:OUT_OF_RANGE'],
  ['postsConnection(first: -1) { totalCount }', 'first:OUT_OF_RANGE'],
  ['postsConnection(first: 1, last: 1) { totalCount }', 'last:NOT_WITH'],
  ['postsConnection(search: "a\\u0000") { totalCount }', 'search:UNSTORABLE_TEXT'],
  ['postsConnection(after: "nonsense") { totalCount }', 'after:INVALID_CURSOR'],
  [`postsConnection(before: "${cursor('users', 1)}") { totalCount }`, 'before:INVALID_CURSOR'],
  [
    `postsConnection(after: "${cursor('posts', '2026-02-30T00:00:00.000Z', 1)}") { totalCount }`,
    'after:INVALID_CURSOR',
  ],
  [`usersConnection(after: "${cursor('users', 2 ** 40)}") { totalCount }`, 'after:INVALID_CURSOR'],
])('%s names the field', async (field, problem) => {
  expect(await app.guest.problems(`{ ${field} }`)).toEqual([problem]);
});

test('a bad variable names the argument that it was for', async () => {
  const query = 'query ($uid: Int!) { user(id: $uid) { id } }';
  expect(await app.guest.problems(query, { uid: 'one' })).toEqual(['id:INVALID_VALUE']);
  expect(await app.guest.problems(query, {})).toEqual(['id:INVALID_VALUE']);
});

test('a malformed input is not quoted back, since it may hold a password', async () => {
  const query = 'mutation ($input: SignInInput) { signIn(input: $input) { success } }';
  const { text } = await app.guest.send(query, { input: { password: 'hunter2 hunter2' } });
  expect(text).toContain('email');
  expect(text).not.toContain('hunter2');
});

test('an unexpected failure is masked, and carries a request id', async () => {
  await app.sql('alter table categories rename to moved');
  const error = await app.guest.error('{ categories { id } }');
  await app.sql('alter table moved rename to categories');
  expect(error).toEqual({
    message: 'Something went wrong on our side.',
    code: 'INTERNAL_SERVER_ERROR',
    reason: 'INTERNAL_ERROR',
    requestId: expect.stringMatching(/^[\da-f-]{36}$/),
  });
});

test('a null where a default would have done, and a subscription, are the client’s errors', async () => {
  for (let run = 0; run < 6; run++) {
    expect(await app.guest.problems('query ($i: Int = 1) { user(id: $i) { id } }', { i: null })).toEqual([
      'id:INVALID_VALUE',
    ]);
  }
  expect((await app.guest.error('subscription { anything }')).reason).toBe('OPERATION_NOT_OFFERED');
});
