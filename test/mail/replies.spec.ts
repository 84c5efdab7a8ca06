import { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { redactReply } from '#app/platform/mail/redact-reply.js';
import { failureKindOf } from '#app/platform/mail/smtp-failures.js';
import { SmtpTransport } from '#app/platform/mail/smtp-transport.js';
import { newEmail } from '../support/app.js';
import { dropCounts, queue, startApp, startProcess, startSmtp } from './queue.js';

const kindOf = (command, response) =>
  failureKindOf(
    { message: response, command, response, responseCode: parseInt(response) },
    { from: 'desk@airside.example', to: 'a@b.example', isTransmitted: false },
  );

describe('a reply to RCPT TO', () => {
  test.each([
    '550 5.1.1 <a@b.example>: Recipient address rejected: User unknown in virtual mailbox table',
    '550 5.1.1 <a@b.example>: Recipient address rejected: User unknown in relay recipient table',
    '550 5.1.1 <sender@relay.example>: Recipient address rejected: User unknown in local recipient table',
    '550 5.1.0 <a@b.example>: Recipient address rejected: User unknown',
    '550 5.1.2 <a@b.example>: Recipient address rejected: Domain not found',
    '550 5.1.6 <a@b.example>: Recipient address rejected: User has moved to c@d.example',
    '501 5.1.3 Bad recipient address syntax',
    '556 5.1.10 <a@b.example>: Recipient address rejected: Domain b.example does not accept mail (nullMX)',
    '556 Domain does not accept mail',
    '550 5.1.10 RESOLVER.ADR.RecipientNotFound; Recipient not found by SMTP address lookup',
    '550-5.1.1 The email account that you tried to reach does not exist. Please try\n550 5.1.1 again. - gsmtp',
    '550 5.2.1 The email account that you tried to reach is inactive.',
    '553 5.1.3 The recipient address <a..b@c.example> is not a valid RFC 5321 address.',
    '553 5.3.0 <a@b.example>... No such user here',
    '501 Invalid RCPT TO address provided',
    '550 No Such User Here',
    '550 Unknown user',
  ])('blames the recipient: %s', (reply) => expect(kindOf('RCPT TO', reply)).toBe('recipient'));

  test.each([
    '550 5.1.0 Sender address rejected',
    '550 5.1.0 <x@y.example>: Sender address rejected: User unknown in virtual mailbox table',
    '550 5.1.1 <x@y.example>: Sender address rejected: User unknown',
    '501 5.1.7 Bad sender address syntax',
    '550 5.1.7 <x@y.example>: undeliverable address: User unknown',
    '553 5.1.8 <a@b.example>... Domain of sender address x@y.example does not exist',
    '550 5.1.8 Access denied, bad outbound sender',
    '550 Sender verify failed',
    '550-Verification failed for <x@y.example>\n550-No Such User Here\n550 Sender verify failed',
    '550 SMTP AUTH is required for message submission on port 587',
    '530 5.7.0 Authentication Required',
    '550 5.4.5 Daily user sending quota exceeded.',
    '552 5.2.2 The email account that you tried to reach is over quota.',
    '550 5.2.1 The user you are trying to contact is receiving mail at a rate that prevents delivery.',
    '554 5.7.1 <a@b.example>: Relay access denied',
    '550 relay not permitted',
    '550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain',
    '550 5.7.1 No such user',
    '550 5.7.27 Sender address has null MX',
    '504 5.5.2 <airside>: Helo command rejected: need fully-qualified hostname',
    '550 5.4.1 Recipient address rejected: Access denied.',
    '550 5.5.0 Requested action not taken: mailbox unavailable',
    '550 Unrouteable address',
    '550 #5.1.0 Address rejected.',
    '551 User not local',
    '553 5.6.7 Must declare SMTPUTF8 to send unicode address',
    '450 4.1.1 <a@b.example>: Recipient address rejected: User unknown in local recipient table',
    '450 4.2.0 <a@b.example>: Recipient address rejected: Greylisted',
    '550',
  ])('leaves room for doubt: %s', (reply) => expect(kindOf('RCPT TO', reply)).toBe('refusal'));
});

test.each([
  ['MAIL FROM', '550 5.1.1 User unknown', 'outage'],
  ['AUTH PLAIN', '535 Authentication Credentials Invalid', 'outage'],
  ['CONN', '554 No SMTP service here', 'outage'],
  ['RCPT TO', '421 4.7.0 Too many connections', 'refusal'],
  ['MAIL FROM', '421 4.7.0 Too many connections', 'outage'],
  ['RCPT TO', '550 5.1.1 <Desk@airside.example> unknown user account', 'refusal'],
  ['RCPT TO', '553 5.1.3 <desk@airside.example>... Hostname required', 'refusal'],
  ['RCPT TO', '550 Sending account not found', 'refusal'],
  ['DATA', '554 Message rejected: Email address is not verified.', 'refusal'],
  ['DATA', '454 Throttling failure: Maximum sending rate exceeded.', 'refusal'],
  ['DATA', '550 5.1.1 User unknown', 'refusal'],
])('the reply to %s, %s, keeps the mail', (command, reply, kind) => {
  expect(kindOf(command, reply)).toBe(kind);
});

test('a wrong set-up loses no mail; a bad address is dropped and counted; the log has the replies, and no link', async () => {
  const smtp = await startSmtp();
  const server = await startProcess({ SMTP_URL: smtp.url });
  const [misconfigured, nowhere, filtered] = [newEmail(), newEmail(), newEmail()];
  smtp.refusals.set(misconfigured, '550 5.1.0 <airside@localhost>: Sender address rejected');
  smtp.refusals.set(nowhere, `556 5.1.10 <${nowhere}>: Domain does not accept mail`);
  smtp.onMail = ({ to, link, token }) =>
    to === filtered && smtp.mailsTo(to).length === 1 ? `554 5.7.1 Listed URL ${link} (${token})` : undefined;
  for (const email of [misconfigured, nowhere, filtered]) await server.signUp(email);
  await queue(server, 1, ['']);
  await smtp.drained(server);

  expect([misconfigured, nowhere, filtered].map((to) => smtp.mailsTo(to).length)).toEqual([1, 0, 2]);
  expect(await dropCounts(server)).toEqual({ recipient: 2, expired: 0 });
  const { stdout } = await server.stop();
  expect(stdout).toContain('550 5.1.0 <airside@localhost>: Sender address rejected');
  expect(stdout).toContain('556 5.1.10 <[recipient]>: Domain does not accept mail');
  expect(stdout).toContain('554 5.7.1 Listed URL [hidden] [hidden]');
  expect(stdout).not.toContain(smtp.mailsTo(filtered)[0].token);
});

test('a password that the server echoes stays out of the log', () => {
  const echo = `535 Bad login: p@ss ${btoa('p@ss')} ${btoa('\0me\0p@ss')}`;
  expect(redactReply(echo, 'smtp://me:p%40ss@127.0.0.1', 'a@example.com')).toBe(
    '535 Bad login: [hidden] [hidden] [hidden]',
  );
});

describe('the SMTP client', () => {
  const MAIL = { id: 'id', recipient: 'a@example.com', subject: 'Subject', text: 'Text', html: 'Text' };
  const send = (url, publicUrl) =>
    new SmtpTransport(url, 'desk@airside.example', publicUrl).send(MAIL, new AbortController().signal);

  test.each([
    ['https://fares.example:8443/app', '', 'fares.example'],
    ['https://müller.example.', '', 'xn--mller-kva.example'],
    ['http://192.0.2.7:3000', '', '[192.0.2.7]'],
    ['http://[2001:db8::7]', '', '[ipv6:2001:db8::7]'],
    ['https://fares.example', '?name=out.example', 'out.example'],
  ])('greets for %s%s as %s', async (PUBLIC_URL, query, name) => {
    const smtp = await startSmtp();
    const app = await startApp({ SMTP_URL: smtp.url + query, PUBLIC_URL });
    await smtp.next((await queue(app, 1))[0]);
    expect(smtp.greetings).toEqual([name]);
  });

  test('waits ten minutes for the reply to a mail, and then knows that it may have been delivered', async () => {
    const smtp = await startSmtp();
    const setTimeout = vi.spyOn(Socket.prototype, 'setTimeout');
    onTestFinished(() => setTimeout.mockRestore());
    let waitMs;
    smtp.onMail = () => {
      const client = setTimeout.mock.contexts.find(({ remotePort }) => smtp.url.endsWith(`:${remotePort}`));
      waitMs = client.timeout;
      client.emit('timeout');
    };
    await expect(send(smtp.url, 'https://airside.example')).rejects.toMatchObject({ kind: 'unacknowledged' });
    expect(waitMs).toBe(600_000);
  });

  test('takes a connection that is lost before the mail has gone out for an outage', async () => {
    const smtp = await startSmtp();
    smtp.onRecipient = () => sleep(100).then(() => smtp.dropConnections());
    await expect(send(smtp.url, 'https://airside.example')).rejects.toMatchObject({ kind: 'outage' });
  });
});
