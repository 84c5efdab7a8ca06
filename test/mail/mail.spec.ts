import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { newEmail, TestApp } from '../support/app.js';
import { scratchFolder, serve } from '../support/cli.js';
import { CONFIRM, LOGIN, PASSWORD, REGISTER } from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';

const smtp = useSmtp();

async function started(settings = {}) {
  const app = await new TestApp().start({ SMTP_URL: smtp.url, ...settings });
  onTestFinished(() => app.stop());
  return app;
}

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

describe('delivery', () => {
  test('an outage and a restart lose no mail and fail no request, and no readable token stays', async () => {
    const first = await started();
    await smtp.stop();
    const { email } = await first.signUp();
    await expect.poll(() => first.sql('select 1 from mail_jobs where attempts > 0')).toHaveLength(1);
    await first.stop();
    await smtp.start();

    const second = await started(first.environment);
    const { token } = await smtp.next(email);
    await smtp.drained(second);
    expect(JSON.stringify(await second.sql('select * from account_tokens'))).not.toContain(token);
    await second.guest.data(CONFIRM, { token });
  });

  test('a deferred mail is tried again, an unknown recipient is dropped, and neither holds up the rest', async () => {
    const app = await started();
    const emails = [newEmail(), newEmail(), newEmail()];
    smtp.refusals.set(emails[0], '451 Not now').set(emails[1], '550 No such user');
    for (const email of emails) await app.signUp(email);
    await smtp.drained(app);
    expect(emails.map((email) => smtp.mailsTo(email).length)).toEqual([1, 0, 1]);
  });

  test('a sign-up that fails queues nothing', async () => {
    const app = await started();
    const email = newEmail();
    await Promise.all([1, 2, 3].map(() => app.guest.send(REGISTER, { email, password: PASSWORD })));
    await smtp.drained(app);
    expect(smtp.mailsTo(email)).toHaveLength(1);
  });
});

describe('wording', () => {
  test('has HTML and text parts, with users’ text escaped in the first only', async () => {
    const app = await started({ MAIL_FROM: 'Desk <desk@airside.example>' });
    const { from, html, text, link } = await smtp.next(
      (await app.signUp("o'hare&{email}@example.com")).email,
    );
    expect(from).toEqual({ name: 'Desk', address: 'desk@airside.example' });
    expect(text).toContain("o'hare&{email}@example.com");
    expect(html).toContain('o&#39;hare&amp;{email}@example.com');
    expect(html).toContain(`href="${link}"`);
  });

  test('follows Accept-Language; a file adds a language or overrides an entry; a template can be replaced', async () => {
    const app = await started({
      LOCALES_DIR: folderWith({
        'fr.json': '{"INVALID_CREDENTIALS":"Non."}',
        'en.json': '{"INVALID_CREDENTIALS":"No."}',
      }),
      MAIL_TEMPLATES_DIR: folderWith({ 'confirmation.text.mustache': '{{action}}, {{email}}\n{{link}}' }),
    });
    const speaking = (language) => app.guest.with({ 'accept-language': language });
    const refusal = async (language) =>
      (await speaking(language).error(LOGIN, { email: newEmail(), password: 'x' })).message;
    expect(await Promise.all(['de, es-MX;q=0.8, en;q=0.5', 'fr', 'de', '*', ';;'].map(refusal))).toEqual([
      'El correo o la contraseña no son válidos.',
      'Non.',
      'No.',
      'No.',
      'No.',
    ]);
    const email = newEmail();
    await speaking('es').data(REGISTER, { email, password: PASSWORD });
    const { subject, text, link } = await smtp.next(email);
    expect([subject, text.trim()]).toEqual([
      'Confirma tu dirección de correo',
      `Confirmar mi dirección, ${email}\n${link}`,
    ]);
  });

  test('a broken template or catalogue stops the start, by name', async () => {
    await expect(
      started({ MAIL_TEMPLATES_DIR: folderWith({ 'reset.html.mustache': '{{#open}}' }) }),
    ).rejects.toThrow('reset.html.mustache');
    await expect(started({ LOCALES_DIR: folderWith({ 'fr.json': '{' }) })).rejects.toThrow('fr.json');
  });

  test.each(['auth', 'users', 'posts', 'flights', 'platform/i18n'])(
    'Spanish has every English entry of %s, with the same placeholders',
    (owner) => {
      const placeholders = (locale) =>
        Object.entries(JSON.parse(readFileSync(`src/${owner}/locales/${locale}.json`, 'utf8')))
          .map(([key, text]) => `${key} ${text.match(/\{\w+\}/g)?.sort()}`)
          .sort();
      expect(placeholders('es')).toEqual(placeholders('en'));
    },
  );
});

describe('without SMTP_URL', () => {
  test('development shows mail on a page and its link in the log; production warns, and keeps it queued', async () => {
    const app = await started({ SMTP_URL: '', NODE_ENV: 'production' });
    const { email } = await app.signUp();
    const production = await serve({ ...app.environment, LOG_LEVEL: 'info' });
    await expect.poll(() => production.output.stdout).toContain('SMTP_URL is not set');
    await production.guest.http.get('/mailbox').expect(404);

    const development = await serve({
      ...app.environment,
      NODE_ENV: 'development',
      LOG_LEVEL: 'info',
      DATA_DIR: scratchFolder(),
    });
    await expect.poll(() => development.output.stdout).toMatch(/confirmationToken=[\w-]+/);
    const { text } = await development.guest.http.get('/mailbox').expect(200);
    await development.guest.http.get('/mailbox').set('x-forwarded-for', '203.0.113.9').expect(404);
    await development.guest.http.get('/mailbox').set('host', 'rebound.example').expect(404);
    expect(text).toContain(email);
    expect(text).toContain(/confirmationToken=[\w-]+/.exec(development.output.stdout)[0]);
  });
});
