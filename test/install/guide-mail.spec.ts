import { expect, test } from 'vitest';
import { guideProject } from './guide.js';

test('an application sends mail of its own', async () => {
  const project = await guideProject('docs/mail.md', 'Send your own mail');
  // Without SMTP_URL, production leaves mail in the queue.
  const server = await project.start(['serve'], { NODE_ENV: 'production' });
  const admin = await server.signUpAdmin();
  await admin
    .with({ 'accept-language': 'es' })
    .data('mutation { invite(email: "ada@example.com", team: "R&D") }');
  const [mail] = await server.sql(`select * from mail_jobs where recipient = 'ada@example.com'`);
  expect(mail.subject).toBe('Únete a R&D');
  expect(mail.text).toContain('R&D has invited ada@example.com.');
  expect(mail.html).toContain('<h1>R&amp;D</h1>');
});
