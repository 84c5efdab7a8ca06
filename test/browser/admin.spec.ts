import { expect, test } from 'vitest';
import { newEmail } from '../support/app.js';
import { LOGIN, PASSWORD } from '../support/operations.js';
import { ageSessions, enrolTotp, signUpConfirmed } from '../support/second-factors.js';
import { useSmtp } from '../support/smtp.js';
import { checkLooks, section, sees, submit, useSite } from './browser.js';

const smtp = useSmtp();
const { app, open } = useSite(() => ({ SMTP_URL: smtp.url, AUTH_MAX_ATTEMPTS: '2' }));

const openAsAdmin = async (path) => open(path, { user: await signUpConfirmed(app, 'ADMIN') });

test('the page is neither linked nor shown to other users', async () => {
  const page = await open('/admin', { user: await app.signUp() });
  await sees(page, 'This page is for administrators');
  expect(await page.getByRole('link', { name: 'Admin' }).count()).toBe(0);
});

test('someone is invited, and again, and the newer link sets a password and signs in', async () => {
  const email = newEmail();
  const page = await openAsAdmin('/account');
  await page.getByRole('link', { name: 'Admin' }).click();
  await submit(section(page, 'Invite someone'), 'Invite', { Email: email, 'First name': 'Guest' });
  await sees(page, `on its way to ${email}`);
  const first = await smtp.next(email);
  await page.getByLabel('Email or name').pressSequentially(`${email}\n`);
  await page.getByRole('link', { name: email }).click();
  await submit(page, 'Invite again');
  const second = await smtp.next(email);

  const passwords = { 'New password': PASSWORD, 'Repeat it': PASSWORD };
  const guest = await open(first.link);
  await submit(guest, 'Set password', passwords);
  await sees(guest.getByRole('alert'), 'This link is not valid');
  await guest.goto(second.link);
  await guest.waitForURL((url) => url.pathname === '/accept-invitation' && url.search === '');
  await guest.reload();
  await sees(guest, 'Choose a password');
  await checkLooks(guest, 'invitation');
  await submit(guest, 'Set password', passwords);
  await guest.getByRole('link', { name: 'Account' }).click();
  await sees(guest, `${email} is confirmed`);
});

test('an invitation that is accepted in the admin’s browser warns that it ends their session', async () => {
  const email = newEmail();
  const admin = await signUpConfirmed(app, 'ADMIN');
  const page = await open('/admin', { user: admin });
  await submit(section(page, 'Invite someone'), 'Invite', { Email: email });
  await page.goto((await smtp.next(email)).link);
  await sees(page, 'This signs you out');
  await submit(page, 'Set password', { 'New password': PASSWORD, 'Repeat it': PASSWORD });
  await page.waitForURL((url) => url.pathname === '/');
  await page.goto('/account');
  await sees(page, `${email} is confirmed`);
  expect(await admin.isSignedIn()).toBe(false);
});

test('users are searched, paged and filtered, and their names stay text', async () => {
  const name = '<img src=x onerror=alert(1)>';
  const users = await Promise.all(Array.from({ length: 12 }, (_, n) => app.signUp(`paged${n}@example.com`)));
  await app.sql('update users set first_name = $2 where id = $1', [users[0].id, name]);
  const page = await openAsAdmin('/admin');
  const list = section(page, 'Users');
  const count = () => list.getByRole('listitem').count();
  await list.getByLabel('Email or name').pressSequentially('paged\n');
  await sees(list, '12 found');
  expect(await count()).toBe(10);
  await checkLooks(page, 'admin');
  await submit(list, 'Next');
  await expect.poll(count).toBe(2);
  await submit(list, 'Previous');
  await expect.poll(count).toBe(10);
  await submit(list, 'Next');

  await list.getByLabel('Email or name').clear();
  await list.getByLabel('Email or name').pressSequentially('onerror\n');
  await sees(list, name);
  await list.getByRole('link').click();
  await submit(page, 'Disable');
  await sees(page, 'The account is disabled');
  expect(await users[0].isSignedIn()).toBe(false);
  await list.getByLabel('Show').selectOption('Enabled');
  await sees(list, '0 found');
  await list.getByLabel('Show').selectOption('Disabled');
  await sees(list, '1 found');
  await submit(page, 'Enable');
  await sees(list, '0 found');
  await app.logIn(users[0].email);
});

test('one user is confirmed, unlocked, signed out, cleared of factors, moved and sent a reset', async () => {
  const user = await enrolTotp(await signUpConfirmed(app));
  for (const password of ['wrong', 'wrong again'])
    await app.guest.send(LOGIN, { email: user.email, password });
  await app.sql('update users set confirmed_at = null where id = $1', [user.id]);
  const admin = await signUpConfirmed(app, 'ADMIN');
  const page = await open(`/admin?user=${user.id}`, { user: admin });
  const chosen = section(page, 'Chosen user');
  await sees(chosen, 'Second factors: authenticator app');
  await sees(chosen.getByRole('listitem'), 'from 127.0.0.1');
  await checkLooks(page, 'admin-user');

  await page.evaluate('window.asksFirst = confirm; confirm = () => false');
  await submit(chosen, 'Disable');
  await page.evaluate('void (confirm = asksFirst)');
  await submit(chosen, 'Unlock');
  await sees(chosen, 'The account is unlocked');
  expect(await user.isSignedIn()).toBe(true);
  await submit(chosen, 'End sessions');
  await sees(chosen, 'No device is signed in');
  expect(await user.isSignedIn()).toBe(false);
  await submit(chosen, 'Invite again');
  await sees(chosen, 'has a password already');
  await submit(chosen, 'Clear second factors');
  await sees(chosen, 'Second factors: none');
  await submit(chosen, 'Confirm address');
  await sees(chosen, 'The address is confirmed');
  expect((await (await app.logIn(user.email)).data('{ me { confirmedAt } }')).me.confirmedAt).not.toBeNull();

  const email = newEmail();
  await ageSessions(app, admin.id);
  await submit(chosen, 'Correct address', { 'New email': email });
  await submit(page.getByRole('dialog'), 'Confirm', { 'Current password': PASSWORD });
  await chosen.getByRole('heading', { name: email }).waitFor();
  await submit(chosen, 'Send a password reset');
  expect(new URL((await smtp.next(email, /Reset/)).link).pathname).toBe('/reset-password');
});

test('the audit trail is paged, and filtered by user, action and local time', async () => {
  const user = await app.signUp();
  await app.sql(
    `insert into audit_events (at, action, kind, account_id, detail, actor_kind, actor_id, api_key_name)
     select timestamptz '2026-01-10 20:00Z' + hours * interval '1 hour', 'LOCKED', 'user', $1, '<b>hour ' || hours || '</b>',
       'staff', 3, 'Help desk'
     from generate_series(0, 24) hours`,
    [user.id],
  );
  const page = await openAsAdmin('/admin');
  const trail = section(page, 'Audit trail');
  const details = () => trail.locator('tbody td:last-child').allTextContents();
  await trail.getByLabel('User id').fill(String(user.id));
  await trail.getByLabel('Action').selectOption('LOCKED');
  await expect.poll(details).toHaveLength(20);
  await submit(trail, 'Next');
  await expect.poll(details).toHaveLength(5);

  // The browser is in Los Angeles, where 20:00 UTC is noon.
  await trail.getByLabel('From').fill('2026-01-10T12:30');
  await trail.getByLabel('To', { exact: true }).fill('2026-01-10T14:30');
  await expect.poll(details).toEqual(['<b>hour 2</b>', '<b>hour 1</b>']);
  await sees(trail, 'with the key “Help desk”');
  expect(await trail.getByRole('cell', { name: 'staff 3' }).first().getByRole('link').count()).toBe(0);
  await checkLooks(page, 'audit');
  await trail.getByRole('link').first().click();
  await section(page, 'Chosen user').getByRole('heading', { name: user.email }).waitFor();
});
