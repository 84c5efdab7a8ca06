import { expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { CREATE_POST, UPDATE_USER } from '../support/operations.js';

const app = useApp();
const LONG_AGO = '2020-01-01T00:00:00.000Z';

test.each([
  [{}, false],
  [{ firstName: ' Ann ', lastName: '', phone: '555\u00a00100', role: 'ADMIN' }, false],
  [{ firstName: 'Anne' }, true],
  [{ phone: null }, true],
  [{ role: 'USER' }, true],
])('userUpdate with %j moves updatedAt: %s', async (input, moves) => {
  await app.sql('update users set phone = null');
  const user = await app.signUpAdmin();
  const prepare = `update users set first_name = 'Ann', phone = '555 0100', updated_at = $1 where id = $2`;
  await app.sql(prepare, [LONG_AGO, user.id]);
  const { userUpdate } = await user.data(UPDATE_USER, { input });
  expect(userUpdate.user.updatedAt !== LONG_AGO).toBe(moves);
});

test.each([
  [{}, false],
  [{ title: ' Title ', content: 'Text', categoryId: null }, false],
  [{ content: 'Other' }, true],
])('postUpdate with %j moves updatedAt: %s', async (input, moves) => {
  const user = await app.signUp();
  const { postCreate } = await user.data(CREATE_POST, { input: { title: 'Title', content: 'Text' } });
  await app.sql('update posts set updated_at = $1', [LONG_AGO]);
  const { postUpdate } = await user.data(
    'mutation ($input: PostUpdateInput!) { postUpdate(input: $input) { post { updatedAt } } }',
    { input: { id: postCreate.post.id, ...input } },
  );
  expect(postUpdate.post.updatedAt !== LONG_AGO).toBe(moves);
});
