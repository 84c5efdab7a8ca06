import { expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { CONFIRM, LOGIN, LOGOUT, REGISTER } from '../support/operations.js';

const app = useApp({ ERROR_CODES: 'devise' });

const extensions = async (client, query, variables?) =>
  (await client.send(query, variables)).body.errors[0].extensions;

test.each(['/graphql', '/graphql_auth'])('%s gives the gem’s two codes', async (route) => {
  const guest = app.guest.at(route);
  expect(await extensions(guest, LOGIN, { email: 'a@example.com', password: 'x' })).toEqual({
    code: 'USER_ERROR',
  });
  expect(await extensions(guest, LOGOUT)).toEqual({ code: 'USER_ERROR' });
  expect(await extensions(guest, CONFIRM, { token: '' })).toEqual({ code: 'USER_ERROR' });
  expect(await extensions(guest, '{ userSessions { client } }')).toEqual({ code: 'AUTHENTICATION_ERROR' });
  expect(await extensions(guest, REGISTER, { email: 'nobody', password: 'short' })).toEqual({
    code: 'USER_ERROR',
    detailed_errors: ['Password is too short (minimum is 8 characters).', 'Email is not an email address.'],
  });
});

test('a missing role is an authentication error, as a false predicate is in the gem', async () => {
  const query = 'mutation { categoryDelete(input: { id: 1 }) { deletedId } }';
  expect(await extensions(await app.signUp(), query)).toEqual({ code: 'AUTHENTICATION_ERROR' });
});
