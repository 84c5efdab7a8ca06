import { describe, expect, onTestFinished, test } from 'vitest';
import { TestApp, useApp } from '../support/app.js';
import { CREDENTIALS, LOGIN, PASSWORD } from '../support/operations.js';

const REFRESH = `mutation { userRefreshSession { ${CREDENTIALS} } }`;
const REVOKE = 'mutation ($client: String) { userRevokeSessions(client: $client) { revoked } }';

/** Moves the sessions of a user into the past. */
const age = (app, user, interval, columns = ['issued_at']) =>
  app.sql(
    `update sessions set ${columns.map((name) => `${name} = ${name} - $2::interval`)} where account_id = $1`,
    [user.id, interval],
  );

describe('sessions', () => {
  const app = useApp({ AUTH_MAX_DEVICES: '3' });

  test('are listed and revoked, one’s own only', async () => {
    const [first, other] = [await app.signUp(), await app.signUp()];
    const [second, third] = [await app.logIn(first.email), await app.logIn(first.email)];
    const { userSessions } = await first.data('{ userSessions { client current ip } }');
    expect(userSessions).toEqual(
      [third, second, first].map((device) => ({
        client: device.credentials.client,
        current: device === first,
        ip: '127.0.0.1',
      })),
    );
    const revoked = async (client) => (await first.data(REVOKE, { client })).userRevokeSessions.revoked;
    expect([
      await revoked(other.credentials.client),
      await revoked(''),
      await revoked(second.credentials.client),
      await revoked(null),
    ]).toEqual([0, 0, 1, 1]);
    expect(await Promise.all([first, second, third, other].map((client) => client.isSignedIn()))).toEqual([
      true,
      false,
      false,
      true,
    ]);
  });

  test('the device cap holds under parallel sign-ins, and drops the session used longest ago', async () => {
    const oldest = await app.signUp();
    await Promise.all(Array.from({ length: 6 }, () => app.logIn(oldest.email)));
    expect(await app.sql('select 1 from sessions where account_id = $1', [oldest.id])).toHaveLength(3);
    expect(await oldest.isSignedIn()).toBe(false);
  });

  test('a refresh gives a new token and expiry; the old token outlives it by the buffer only', async () => {
    const user = await app.signUp();
    await age(app, user, '1 day', ['created_at', 'expires_at']);
    const { credentials } = (await user.data(REFRESH)).userRefreshSession;
    expect(credentials.client).toBe(user.credentials.client);
    expect(credentials.expiry).toBeGreaterThanOrEqual(user.credentials.expiry);
    await age(app, user, '-1 hour');
    expect(await user.isSignedIn()).toBe(true);
    await age(app, user, '2 hours');
    expect([await user.isSignedIn(), await app.guest.bearer(credentials.accessToken).isSignedIn()]).toEqual([
      false,
      true,
    ]);
  });

  test('no refresh goes past the absolute limit', async () => {
    const user = await app.signUp();
    await age(app, user, '89 days', ['created_at']);
    const { expiry, accessToken } = (await user.data(REFRESH)).userRefreshSession.credentials;
    expect(expiry * 1000).toBeLessThanOrEqual(Date.now() + 86_400_000);
    await age(app, user, '2 days', ['created_at']);
    expect(await app.guest.bearer(accessToken).isSignedIn()).toBe(false);
  });

  test('an expired session is refused, and then cleaned up', async () => {
    const user = await app.signUp();
    await age(app, user, '15 days', ['expires_at']);
    expect(await user.isSignedIn()).toBe(false);
    const restarted = await new TestApp().start(app.environment);
    onTestFinished(() => restarted.stop());
    await expect.poll(() => app.sql('select 1 from sessions where account_id = $1', [user.id])).toEqual([]);
  });

  test('X-Forwarded-For is not believed by default', async () => {
    const user = await app.signUp();
    await app.guest
      .with({ 'x-forwarded-for': '203.0.113.9' })
      .data(LOGIN, { email: user.email, password: PASSWORD });
    expect((await user.data('{ me { currentSignInIp } }')).me.currentSignInIp).toBe('127.0.0.1');
  });
});

describe.each(['1', 'true', 'loopback', '10.0.0.0/8, 127.0.0.1'])('TRUST_PROXY=%s', (TRUST_PROXY) => {
  const app = useApp({ TRUST_PROXY });

  test('tracks sign-ins by the address that the proxy saw, not the one the client claims', async () => {
    const user = await app.signUp();
    for (const chain of ['198.51.100.1', '192.0.2.66, 198.51.100.2']) {
      await app.guest
        .with({ 'x-forwarded-for': chain })
        .data(LOGIN, { email: user.email, password: PASSWORD });
    }
    const { me } = await user.data('{ me { signInCount lastSignInIp currentSignInIp } }');
    expect(me).toEqual({ signInCount: 2, lastSignInIp: '198.51.100.1', currentSignInIp: '198.51.100.2' });
  });
});

describe('rotation', () => {
  // A long buffer, which the tests step over by ageing the session, keeps them free of the clock.
  const app = useApp({ AUTH_ROTATE_TOKENS: 'true', AUTH_BATCH_BUFFER: '10m' });
  const afterBuffer = (user) => age(app, user, '11 minutes');
  const next = async (token) => (await app.guest.bearer(token).send('{ me { id } }')).headers['access-token'];

  test('20 parallel requests on one token all succeed, and agree on the next', async () => {
    const user = await app.signUp();
    const first = user.credentials.accessToken;
    expect(await next(first)).toBe(first);
    await afterBuffer(user);
    const tokens = new Set(await Promise.all(Array.from({ length: 20 }, () => next(first))));
    expect([...tokens]).toEqual([expect.stringContaining('.')]);
    expect(tokens).not.toContain(first);
  });

  test('a lost response logs nobody out, even that of a refresh', async () => {
    const user = await app.signUp();
    await afterBuffer(user);
    await user.data(REFRESH);
    await afterBuffer(user);
    const caughtUp = await next(user.credentials.accessToken);
    expect(await app.guest.bearer(caughtUp).isSignedIn()).toBe(true);
  });

  test('replaying a long-superseded token ends that session, and no other', async () => {
    const user = await app.signUp();
    const other = await app.logIn(user.email);
    let token = user.credentials.accessToken;
    for (let rotation = 0; rotation < 2; rotation++) token = await afterBuffer(user).then(() => next(token));
    expect(await user.isSignedIn()).toBe(true);
    await afterBuffer(user);
    expect([
      await user.isSignedIn(),
      await app.guest.bearer(token).isSignedIn(),
      await other.isSignedIn(),
    ]).toEqual([false, false, true]);
  });
});
