import { Database, forbidden, Log, MailModule, MailQueue, MessagesModule } from 'airside';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { Catalogue } from '#app/platform/i18n/catalogue.js';
import { startApp, useApp } from '../support/app.js';
import { scratchFolder } from '../support/cli.js';

// Without SMTP_URL, production leaves mail in the queue.
const QUEUED = { NODE_ENV: 'production' };

const MESSAGES = {
  en: {
    NOT_ALLOWED: 'No.',
    'mail.welcome.subject': 'Welcome, {name}',
    'mail.welcome.body': 'You are {email}.',
    'mail.welcome.footer': '',
    'mail.receipt.subject': 'Receipt',
    'mail.receipt.body': 'No template uses {this}.',
    'mail.half.subject': 'Half',
    'mail.framed.subject': 'Framed',
  },
  fr: { 'mail.welcome.subject': 'Bienvenue, {name}' },
};
const TEMPLATES = {
  receipt: { html: '{{> logo}}<p>{{total}}</p>', text: '{{total}}{{#footer}} {{footer}}{{/footer}}' },
  logo: { html: '<hr>' },
  half: { html: 'Only HTML' },
  framed: { text: '{{> frame}}' },
};
const imports = [MessagesModule.register(MESSAGES), MailModule.withTemplates(TEMPLATES)];

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

async function queued(app, mail) {
  const queue = app.nest.get(MailQueue);
  await app.nest.get(Database).transaction(async (em) => queue.enqueue(em, { to: 'a@example.com', ...mail }));
  return (await app.sql('delete from mail_jobs returning recipient, subject, text, html'))[0];
}

describe('an application’s mail', () => {
  const app = useApp(QUEUED, { imports });

  test('takes the layout, the reader’s language and a deliverable address, and needs no action without a link', async () => {
    const mail = {
      name: 'welcome',
      to: 'a\u200b@müller.example',
      language: 'fr-CH',
      values: { name: 'A\nB' },
    };
    const { recipient, subject, text } = await queued(app, mail);
    expect([recipient, subject, text.trim()]).toEqual([
      'a@xn--mller-kva.example',
      'Bienvenue, A B',
      'You are a@xn--mller-kva.example.',
    ]);
  });

  test('with templates of its own, needs only the messages that they print', async () => {
    expect(await queued(app, { name: 'receipt', values: { total: '<5' } })).toMatchObject({
      text: '<5',
      html: '<hr><p>&lt;5</p>',
    });
  });

  const values = { name: 'Ada' };
  test.each([
    [{ name: 'typo' }, 'The message mail.typo.subject is missing.'],
    [{ name: 'welcome' }, 'The message mail.welcome.subject has no value for {name}.'],
    [{ name: 'welcome', values, link: 'https://example.com' }, 'mail.welcome.action is missing'],
    [{ name: 'welcome', values, footer: 'other' }, 'mail.welcome.other is missing'],
    [{ name: 'receipt' }, 'The template receipt.text.mustache has no value for {{total}}.'],
    [{ name: 'half' }, 'mail.half.body is missing, and there is no template half.text.mustache'],
    [{ name: 'framed' }, 'The template frame.text.mustache is missing.'],
  ])('%j is an error that names the gap', async (mail, message) => {
    await expect(queued(app, mail)).rejects.toThrow(message);
    expect(await app.sql('select from mail_jobs')).toEqual([]);
  });

  test('its messages override Airside’s; a reason without one is shown as it is, and logged once', () => {
    const warn = vi.spyOn(app.nest.get(Log), 'warn');
    const read = (reason) => app.nest.get(Catalogue).sentences('en', forbidden(reason))[0];
    expect(['NOT_ALLOWED', 'NO_WORDS', 'NO_WORDS'].map(read)).toEqual(['No.', 'NO_WORDS', 'NO_WORDS']);
    expect(warn.mock.calls.map(([fields]) => fields)).toEqual([{ reason: 'NO_WORDS' }]);
  });
});

test('the operator’s folders override the application’s, and a layout may name values that a mail lacks', async () => {
  const own = pathToFileURL(
    folderWith({ 'en.json': JSON.stringify(MESSAGES.en), 'layout.html.mustache': 'Own {{subject}}' }),
  );
  const operators = folderWith({
    'en.json': '{ "mail.welcome.subject": "Hello" }',
    'layout.text.mustache': '{{body}}{{action}}{{link}}{{newEmail}}',
  });
  const app = await startApp(
    { ...QUEUED, LOCALES_DIR: operators, MAIL_TEMPLATES_DIR: operators },
    {
      imports: [
        MessagesModule.register(own),
        MailModule.withTemplates(own),
        MailModule.withTemplates({ layout: { text: 'Own' } }),
      ],
    },
  );
  expect(await queued(app, { name: 'welcome' })).toMatchObject({
    text: 'You are a@example.com.',
    html: 'Own Hello',
  });
});

test.each([
  [[MailModule.withTemplates({ welcome: { html: '{{#open}}' } })], 'welcome.html.mustache'],
  [[MessagesModule.register(new URL('no-such-folder', import.meta.url))], 'no-such-folder'],
  [['a', 'b'].map((text) => MessagesModule.register({ en: { SAME: text } })), 'Two modules register SAME'],
])('a broken template, a missing folder or a clash stops the start (%#)', async (imports, message) => {
  await expect(startApp({}, { imports })).rejects.toThrow(message);
});
