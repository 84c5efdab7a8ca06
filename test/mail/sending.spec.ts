import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { newEmail } from '../support/app.js';
import { createDatabase, runSql } from '../support/database.js';
import { SEND_RESET } from '../support/operations.js';
import { proxyTo } from '../support/tcp-proxy.js';
import { dropCounts, gate, never, queue, startApp, startProcess, startSmtp } from './queue.js';

const SECONDS_LEFT = 'select extract(epoch from due_at - now())::float as seconds from mail_jobs';
const secondsUntilDue = async (server) => (await server.sql(SECONDS_LEFT))[0].seconds;

describe('expiry', () => {
  test('a mail that has outlived its link is dropped, counted and logged, even without SMTP_URL', async () => {
    const server = await startProcess({ AUTH_RESET_WITHIN: '1s' });
    const { email } = await server.signUp();
    await server.guest.data(SEND_RESET, { email });
    await queue(server, 1);
    await expect.poll(() => dropCounts(server)).toEqual({ recipient: 0, expired: 1 });
    expect(
      await server.sql(
        `select subject, expires_at in (select expires_at from account_tokens) as "endsWithLink"
         from mail_jobs order by due_at`,
      ),
    ).toEqual([
      { subject: 'Confirm your email address', endsWithLink: true },
      { subject: 'Subject', endsWithLink: null },
    ]);
    await expect.poll(() => server.output.stdout).toContain('its link expired');
  });

  test('an expired mail is never sent, and one without an expiry is, however old', async () => {
    const smtp = await startSmtp();
    const app = await startApp({ SMTP_URL: smtp.url });
    await app.sql(
      `insert into mail_jobs (id, recipient, subject, text, html, attempts, due_at, expires_at) values
       (gen_random_uuid(), 'late@example.com', 'S', 'T', 'T', 0, '2020-01-01', now() - interval '1 second'),
       (gen_random_uuid(), 'old@example.com', 'S', 'T', 'T', 5000, '2020-01-01', null)`,
    );
    await smtp.drained(app);
    expect(smtp.received.map(({ to }) => to)).toEqual(['old@example.com']);
  });
});

describe('a slow mail server', () => {
  test('holds no transaction, and the lease is renewed, so no server sends a second copy', async () => {
    const smtp = await startSmtp();
    const acknowledgement = gate();
    smtp.onMail = () => acknowledgement.opened;
    const DATABASE_URL = await createDatabase();
    const name = new URL(DATABASE_URL).pathname.slice(1);
    await runSql(DATABASE_URL, `alter database ${name} set idle_in_transaction_session_timeout = '2s'`);
    const app = await startApp({ SMTP_URL: smtp.url, DATABASE_URL });
    await startApp(app.environment);
    await smtp.next((await queue(app, 1))[0]);

    for (let round = 0; round < 2; round++) {
      await app.sql(`update mail_jobs set due_at = now() + interval '10 seconds'`);
      await expect.poll(() => secondsUntilDue(app)).toBeGreaterThan(10);
    }
    expect(
      await app.sql(`select from pg_stat_activity where datname = $1 and state = 'idle in transaction'`, [
        name,
      ]),
    ).toEqual([]);
    acknowledgement.open();
    await smtp.drained(app);
    expect(smtp.received).toHaveLength(1);
  });

  test('hanging on a backlog does not keep a fresh reset mail waiting, nor get the whole backlog at once', async () => {
    const smtp = await startSmtp();
    const app = await startApp({ SMTP_URL: smtp.url });
    const { email } = await app.signUp();
    await smtp.drained(app);
    smtp.onMail = ({ to }) => (to === email ? undefined : never());
    await queue(app, 500);
    await app.sql(`update mail_jobs set expires_at = now() + interval '1 day'`);
    await expect.poll(() => smtp.received.length).toBeGreaterThan(21);

    await app.guest.data(SEND_RESET, { email });
    await smtp.next(email, /Reset/);
    expect(smtp.received.length).toBeLessThan(60);
  });

  test('that hangs up on a whole mail is not sent another copy at once', async () => {
    const smtp = await startSmtp();
    smtp.onMail = () => smtp.dropConnections();
    const app = await startApp({ SMTP_URL: smtp.url });
    await queue(app, 1);
    await expect.poll(() => app.sql('select from mail_jobs where attempts = 1')).toHaveLength(1);
    expect(await secondsUntilDue(app)).toBeGreaterThan(30);
  });
});

describe('a failing mail server', () => {
  test('is probed with one mail at a time, and gets them all once it works', async () => {
    const smtp = await startSmtp();
    smtp.onSender = () => '451 4.3.0 Temporary lookup failure';
    const app = await startApp({ SMTP_URL: smtp.url });
    const recipients = await queue(app, 40);
    await expect.poll(() => smtp.greetings.length).toBeGreaterThan(0);
    await sleep(3000);
    expect(smtp.greetings.length).toBeLessThan(12);

    smtp.onSender = () => undefined;
    await smtp.drained(app);
    expect(smtp.received.map(({ to }) => to).sort()).toEqual(recipients.sort());
  });

  test('that refuses mail after mail gets few retries, while new mail still goes out', async () => {
    const smtp = await startSmtp();
    const welcome = newEmail();
    smtp.onRecipient = (address) => (address === welcome ? undefined : '550 Sender verify failed');
    const app = await startApp({ SMTP_URL: smtp.url });
    await queue(app, 30);
    await expect.poll(() => app.sql('select from mail_jobs where attempts > 0')).toHaveLength(30);
    await sleep(3000);
    expect(smtp.greetings.length).toBeLessThan(40);

    await app.signUp(welcome);
    await smtp.next(welcome);
    expect(await app.sql('select from mail_jobs where recipient <> $1', [welcome])).toHaveLength(30);
  });
});

test('a send is recorded once the database is back, and no server repeats it, though its lease has lapsed', async () => {
  const smtp = await startSmtp();
  const acknowledgement = gate();
  smtp.onMail = () => acknowledgement.opened;
  const url = await createDatabase();
  const direct = { sql: (statement, values) => runSql(url, statement, values) };
  const [toSender, toOther] = [await proxyTo(url), await proxyTo(url)];
  const settings = { SMTP_URL: smtp.url, LOG_LEVEL: 'silent' };
  await startApp({ ...settings, DATABASE_URL: toSender.url });
  await smtp.next((await queue(direct, 1))[0]);
  await startApp({ ...settings, DATABASE_URL: toOther.url });
  // Long enough for the other server to take over lapsed leases.
  await sleep(5500);

  for (const network of [toSender, toOther]) network.become('cut');
  acknowledgement.open();
  await sleep(1500);
  await direct.sql('update mail_jobs set due_at = now()');
  toOther.become('open');
  await sleep(1000);
  toSender.become('open');
  await smtp.drained(direct);
  expect(smtp.received).toHaveLength(1);
});

describe('a server that ends', () => {
  test('by SIGKILL has its mail sent by another when the lease lapses, under the same Message-ID', async () => {
    const smtp = await startSmtp();
    smtp.onMail = never;
    const killed = await startProcess({ SMTP_URL: smtp.url });
    const [recipient] = await queue(killed, 1);
    const first = await smtp.next(recipient);
    await killed.stop('SIGKILL');
    smtp.onMail = () => undefined;
    expect(await secondsUntilDue(killed)).toBeLessThanOrEqual(20);

    await killed.sql('update mail_jobs set due_at = now()');
    await startApp(killed.environment);
    expect((await smtp.next(recipient)).messageId).toBe(first.messageId);
  });

  test.each(['', '?pool=true'])(
    'by SIGTERM is not ready from then on, finishes quick mail and hands back the rest (SMTP_URL%s)',
    async (query) => {
      const smtp = await startSmtp();
      const [quick, hanging] = [newEmail(), newEmail()];
      const acknowledgement = gate();
      smtp.onMail = ({ to }) => (to === quick ? acknowledgement.opened : never());
      const server = await startProcess({ SMTP_URL: smtp.url + query });
      const balancer = connect(Number(new URL(server.guest.url).port), '127.0.0.1');
      await once(balancer, 'connect');
      balancer.write('GET /health/ready HTTP/1.1\r\n');
      await queue(server, 2, [quick, hanging]);
      await expect.poll(() => smtp.received).toHaveLength(2);

      const ended = server.stop('SIGTERM');
      await expect.poll(() => server.guest.http.get('/health').catch(String)).toContain('ECONNREFUSED');
      acknowledgement.open();
      balancer.write('host: localhost\r\n\r\n');
      expect(await text(balancer)).toMatch(/^HTTP\/1.1 503/);
      expect((await ended).code).toBe(0);
      expect(
        await server.sql('select recipient, attempts, leased_by, due_at <= now() as due from mail_jobs'),
      ).toEqual([{ recipient: hanging, attempts: 0, leased_by: null, due: true }]);
    },
  );
});
