import { parse } from 'graphql';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DemoData } from '#app/platform/database/demo-data.js';
import { useApp } from '../support/app.js';
import { PASSWORD } from '../support/operations.js';

const app = useApp();

test('every operation that existing clients send runs unchanged', async () => {
  await app.nest.get(DemoData).seed();
  const query = readFileSync(
    join(process.env.SHARED_INPUT ?? '../shared', 'contract/clients.graphql'),
    'utf8',
  );
  const ran = [];
  const run = async (client, operationName, variables = {}) => {
    const { body } = await client.http
      .post('/graphql')
      .set(client.headers)
      .send({ query, operationName, variables });
    expect(body.errors, operationName).toBeUndefined();
    ran.push(operationName);
    return Object.values(body.data)[0];
  };

  const admin = await app.signUpAdmin();
  const uid = Number((await run(admin, 'AddAuthor')).user.id);
  await run(admin, 'AddArticleFor', { uid });
  expect(await run(app.guest, 'Articles', { uid })).toMatchObject([{ userId: uid }]);
  expect((await run(admin, 'OneAuthor', { uid })).email).toContain('@');
  expect(await run(app.guest, 'Authors')).toHaveLength(5);
  expect(await run(app.guest, 'AuthorAsList')).toEqual([{ id: '1', email: null }]);

  await run(app.guest, 'Join');
  const { accessToken, client, uid: email } = (await run(app.guest, 'Enter')).credentials;
  const devise = app.guest.with({ 'access-token': accessToken, client, uid: email });
  await run(devise, 'AddArticle');
  expect(await run(devise, 'Leave')).toEqual({ authenticatable: { email } });

  const details = { email: 'vue@example.com', password: PASSWORD, firstName: 'A', lastName: 'B' };
  expect((await run(app.guest, 'SignUp', { ...details, phone: '555 0100' })).user.phone).toBe('555 0100');
  const { user } = await run(app.guest, 'SignIn', details);
  expect((await run(app.guest.bearer(user.authenticationToken), 'SignOut')).success).toBe(true);

  const older = { ...details, email: 'older@example.com' };
  expect((await run(app.guest, 'OldSignUp', { details: older })).email).toBe(older.email);
  expect(
    await app.guest.bearer((await run(app.guest, 'OldSignIn', older)).authenticationToken).isSignedIn(),
  ).toBe(true);

  expect(await run(app.guest, 'Prices')).toHaveLength(336);
  expect(ran.sort()).toEqual(
    parse(query)
      .definitions.map(({ name }) => name.value)
      .sort(),
  );
});
