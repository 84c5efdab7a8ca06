import { describe, expect, onTestFinished, test } from 'vitest';
import { newEmail, TEST_SETTINGS, TestApp, useApp } from '../support/app.js';
import { serve } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import {
  CHANGE_EMAIL,
  CHANGE_PASSWORD,
  CONFIRM,
  LOGIN,
  LOGOUT,
  PASSWORD,
  REGISTER,
  RESET,
  SEND_RESET,
} from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';

const smtp = useSmtp();

test.each(['production', 'development'])(
  'the %s log has request ids, and no password, token or secret',
  async (NODE_ENV) => {
    const DATABASE_URL = await createDatabase();
    const server = await serve({
      ...TEST_SETTINGS,
      NODE_ENV,
      LOG_LEVEL: 'debug',
      SMTP_URL: smtp.url,
      DATABASE_URL,
    });
    const user = await server.signUp();
    const { token } = await smtp.next(user.email);
    await user.http.get(`/confirm?confirmationToken=${token}`).set(user.headers);
    await server.guest.send(`mutation { userLogin(email: "x", password: "${PASSWORD}" }`);
    await server.guest.http.post('/graphql').type('json').send(`{"password": "${PASSWORD}`);
    // The failing statements hold a password's hash and a mailed link.
    const requestIds = [];
    for (const table of ['mail_jobs', 'users']) {
      await server.sql(`alter table ${table} add check (false) not valid`);
      requestIds.push(
        (await server.guest.error(REGISTER, { email: newEmail(), password: PASSWORD })).requestId,
      );
    }
    const { headers } = await user.with({ 'x-request-id': 'from-the-balancer' }).send('{ me { id } }');
    const { stdout, stderr } = await server.stop();

    expect(headers['x-request-id']).toBe('from-the-balancer');
    for (const expected of [...requestIds, 'from-the-balancer', 'violates check constraint'])
      expect(stdout).toContain(expected);
    const secrets = [
      PASSWORD,
      token,
      user.credentials.accessToken,
      TEST_SETTINGS.JWT_SECRET,
      new URL(DATABASE_URL).password,
      '$2b$',
      'confirmationToken',
    ];
    for (const secret of secrets) expect(stdout + stderr).not.toContain(secret);
    const lines = stdout.trim().split('\n');
    if (NODE_ENV === 'development') expect(lines.filter((line) => line.startsWith('{'))).toEqual([]);
    else
      expect(lines.map((line) => JSON.parse(line))).toContainEqual(
        expect.objectContaining({ requestId: 'from-the-balancer', operation: 'me', status: 200 }),
      );
  },
);

describe('metrics', () => {
  const METRICS_TOKEN = 'a token for the scraper';
  const [app, plain] = [useApp({ METRICS_TOKEN, NODE_ENV: 'production' }), useApp()];

  test('are off by default, and need their own token', async () => {
    await plain.guest.http.get('/metrics').expect(404);
    await app.guest.http.get('/metrics').expect(401);
    await app.guest.http
      .get('/metrics')
      .set((await app.signUpAdmin()).headers)
      .expect(401);
  });

  test('count operations, errors, the pool and the mail queue, under labels that clients cannot choose', async () => {
    for (const n of [1, 2, 3]) await app.guest.send(`query Chosen${n} { chosen${n}: me { id } }`);
    await app.guest.send('{ chosen }');
    const { text } = await app.guest.http.get('/metrics').auth(METRICS_TOKEN, { type: 'bearer' }).expect(200);
    expect(text.split('\n')).toEqual(
      expect.arrayContaining([
        'airside_operation_duration_seconds_count{operation="me"} 3',
        'airside_errors_total{code="UNAUTHENTICATED"} 3',
        'airside_errors_total{code="GRAPHQL_VALIDATION_FAILED"} 1',
        'airside_database_write_connections{state="waiting"} 0',
        'airside_mail_queue{state="new"} 1',
      ]),
    );
    expect(text).not.toMatch(/chosen/i);
  });
});

describe('the audit trail', () => {
  const app = useApp(() => ({ SMTP_URL: smtp.url, AUTH_MAX_ATTEMPTS: '1', AUTH_CONFIRMATION: 'off' }));
  const EVENTS =
    'query ($id: Int, $action: AuditAction) { auditEvents(accountId: $id, action: $action) { nodes { action actorId ip detail } } }';

  test('tells an account’s life to admins, and outlives it', async () => {
    const [admin, first, email] = [await app.signUpAdmin(), await app.signUp(), newEmail()];
    expect((await first.error(EVENTS)).code).toBe('FORBIDDEN');
    await first.data(CHANGE_PASSWORD, { password: PASSWORD });
    await first.data(CHANGE_EMAIL, { email });
    await app.guest.data(CONFIRM, { token: (await smtp.next(email)).token });
    await app.guest.send(LOGIN, { email, password: 'wrong' });
    await app.guest.data(SEND_RESET, { email });
    await app.guest.data(RESET, { token: (await smtp.next(email, /Reset/)).token, password: PASSWORD });
    await (await app.logIn(email)).data(LOGOUT);
    await admin.data(`mutation {
      userUpdate(input: { id: ${first.id}, role: ADMIN }) { __typename }
      userDelete(input: { id: ${first.id}, currentPassword: "${PASSWORD}" }) { __typename }
    }`);
    const { nodes } = (await admin.data(EVENTS, { id: first.id })).auditEvents;
    expect(
      nodes
        .map(({ action }) => action)
        .reverse()
        .join(' '),
    ).toBe(
      'ACCOUNT_CREATED PASSWORD_CHANGED EMAIL_CHANGE_REQUESTED EMAIL_CHANGED SIGN_IN_FAILED LOCKED PASSWORD_RESET SIGNED_IN SIGNED_OUT ROLE_CHANGED ACCOUNT_DELETED',
    );
    expect(nodes[1]).toEqual({ action: 'ROLE_CHANGED', actorId: admin.id, ip: '127.0.0.1', detail: 'ADMIN' });
  });

  test('does not keep what was typed as an unknown email, and forgets after AUDIT_RETENTION', async () => {
    await app.guest.send(LOGIN, { email: 'hunter2', password: 'x' });
    expect(JSON.stringify(await app.sql('select * from audit_events'))).toMatch(
      /^(?!.*hunter2).*unknown email/,
    );
    await app.sql(
      `update audit_events set at = now() - interval '31 days' where detail is distinct from 'unknown email'`,
    );
    const restarted = await new TestApp().start({ ...app.environment, AUDIT_RETENTION: '30d' });
    onTestFinished(() => restarted.stop());
    await expect
      .poll(() => app.sql('select detail from audit_events'))
      .toEqual([{ detail: 'unknown email' }]);
  });
});
