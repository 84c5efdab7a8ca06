import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { CONFIRM, LOGIN } from '../support/operations.js';

const folder = resolve(process.env.SHARED_INPUT ?? '../shared', 'data/devise');
const { users } = JSON.parse(readFileSync(join(folder, 'credentials.json'), 'utf8'));

// The table's lock would have lapsed by now under the default hour.
const app = useApp({ AUTH_CONFIRMATION: 'required', AUTH_UNLOCK_IN: '3650d' });

beforeAll(async () => {
  const run = async () =>
    JSON.parse(
      (await airside(['users', 'import', join(folder, 'users.csv'), '--json'], app.environment)).stdout,
    );
  expect(await run()).toMatchObject({ imported: users.length, rejected: 0 });
  expect(await run()).toMatchObject({ imported: 0, duplicates: users.length });
});

test.each(users)(
  '$case',
  async ({ id, typedEmail: email, password, canLogIn, tokens, previousAccessToken, confirmationToken }) => {
    for (const { authorization, ...headers } of tokens) {
      const withToken = (token) => app.guest.with({ ...headers, 'access-token': token }).isSignedIn();
      if (previousAccessToken) expect(await withToken(previousAccessToken)).toBe(true);
      expect(await withToken(headers['access-token'])).toBe(true);
      expect(await app.guest.with({ authorization }).data('{ me { id } }')).toEqual({
        me: { id: String(id) },
      });
    }
    const loggedInAs = async () =>
      (await app.guest.send(LOGIN, { email, password })).body.data.userLogin?.authenticatable.id;
    // The second time, the hash is the upgraded one.
    expect([await loggedInAs(), await loggedInAs()]).toEqual(
      Array(2).fill(canLogIn ? String(id) : undefined),
    );
    if (!confirmationToken) return;
    await app.guest.data(CONFIRM, { token: confirmationToken });
    expect(await loggedInAs()).toBe(String(id));
  },
);
