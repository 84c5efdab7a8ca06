import { expect, test } from 'vitest';
import { LOGIN, PASSWORD, REGISTER } from '../support/operations.js';
import { guideProject } from './guide.js';

test('an application hears events, publishes its own, and refuses', async () => {
  const sections = ['Hear an event', 'Publish your own', 'Refuse a registration or a sign-in'];
  const project = await guideProject('docs/events.md', ...sections);
  // Without SMTP_URL, production leaves mail in the queue.
  const server = await project.start(['serve'], { NODE_ENV: 'production', LOG_LEVEL: 'info' });
  const admin = await server.signUpAdmin();
  const welcomed = () => server.sql(`select recipient from mail_jobs where subject = 'Welcome'`);
  await expect.poll(welcomed).toEqual([{ recipient: admin.email }]);
  await admin.data('mutation { orderPlace }');
  await expect.poll(server.output).toContain(`Packing for user ${admin.id}`);

  const outsider = await server.guest.error(REGISTER, { email: 'ada@example.org', password: PASSWORD });
  expect(outsider.message).toBe('Email must be a work address.');
  const remote = await server.guest.error(LOGIN, { email: admin.email, password: PASSWORD });
  expect(remote.message).toBe('Admins sign in from the office.');
});
