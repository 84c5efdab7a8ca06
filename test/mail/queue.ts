import { onTestFinished } from 'vitest';
import { newEmail, startApp as startAnyApp, TEST_SETTINGS } from '../support/app.js';
import { serve } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { TestSmtp } from '../support/smtp.js';

export const METRICS_TOKEN = 'a token for the metrics';

export const never = () => new Promise(() => undefined);

/** Keeps whoever awaits `opened` waiting until `open` is called. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { opened, open: () => open() };
}

export async function startSmtp() {
  const smtp = await new TestSmtp().start();
  onTestFinished(() => smtp.stop());
  return smtp;
}

export const startApp = (settings) => startAnyApp({ METRICS_TOKEN, ...settings });

/** A process, for tests that read its log or send it a signal. */
export async function startProcess(settings) {
  const DATABASE_URL = settings.DATABASE_URL ?? (await createDatabase());
  const production = { NODE_ENV: 'production', LOG_LEVEL: 'info', METRICS_TOKEN };
  return serve({ ...TEST_SETTINGS, ...production, ...settings, DATABASE_URL });
}

/** Queues mail with the columns that release 0.1.0 writes, and resolves to the recipients. */
export async function queue(server, count, recipients = Array.from({ length: count }, newEmail)) {
  await server.sql(
    `insert into mail_jobs (id, recipient, subject, text, html, attempts, due_at)
     select gen_random_uuid(), unnest($1::text[]), 'Subject', 'Text', 'Text', 0, now()`,
    [recipients],
  );
  return recipients;
}

export async function dropCounts(server) {
  const { text } = await server.guest.http.get('/metrics').auth(METRICS_TOKEN, { type: 'bearer' });
  const lines = text.matchAll(/^airside_mail_dropped_total\{reason="(\w+)"\} (\d+)$/gm);
  return Object.fromEntries([...lines].map(([, reason, count]) => [reason, Number(count)]));
}
