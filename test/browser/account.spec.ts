import { expect, test } from 'vitest';
import { newEmail } from '../support/app.js';
import { LOGIN, PASSWORD } from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';
import { accessibilityViolations, section, sees, submit, useSite } from './browser.js';

const smtp = useSmtp();
// Rotating on every request is the hardest case for a client.
const { app, open } = useSite(() => ({
  SMTP_URL: smtp.url,
  AUTH_MAX_ATTEMPTS: '2',
  AUTH_ROTATE_TOKENS: 'true',
  AUTH_BATCH_BUFFER: '2s',
}));

test('a newcomer signs up, confirms by mail, posts, sets an alert and resets the password', async () => {
  const email = newEmail();
  const page = await open('/sign-up');
  await submit(page, 'Sign up', {
    'First name': 'New',
    'Last name': 'Comer',
    Email: email,
    Password: 'short',
  });
  const problem = await page
    .locator('[name=password][aria-invalid=true]:focus')
    .getAttribute('aria-describedby');
  expect(await page.locator(`#${problem}`).textContent()).toContain('too short');
  await submit(page, 'Sign up', { Password: PASSWORD });
  await sees(page, 'not confirmed yet');

  const { link } = await smtp.next(email);
  await sees(await open(link), 'Confirm your address');
  expect(await app.sql('select confirmed_at from users where email = $1', [email])).toEqual([
    { confirmed_at: null },
  ]);
  await page.goto(link);
  await submit(page, 'Confirm');
  await sees(page, 'Your address is confirmed');

  await page.goto('/write');
  const content = '<script>alert(1)</script><img src=x onerror=alert(2)>';
  await submit(page, 'Publish', { Title: '<b>Bold</b>', Content: content });
  await sees(page.getByRole('article'), content);
  expect(await page.getByRole('heading').textContent()).toBe('<b>Bold</b>');

  await page.getByRole('link', { name: 'Fares' }).click();
  await submit(page, 'Set alert', { 'Below (USD)': '123' });
  await sees(page, 'if the one-way fare drops below $123.00');
  await page.getByRole('link', { name: 'Account' }).click();
  await sees(section(page, 'Alerts'), 'below $123.00');
  await submit(section(page, 'Alerts'), 'Remove');
  await sees(page, 'None yet');

  await submit(page, 'Sign out');
  await page.getByRole('navigation').getByRole('link', { name: 'Sign in' }).click();
  await page.getByRole('link', { name: 'Forgot your password?' }).click();
  await submit(page, 'Send a link', { Email: email });
  await page.goto((await smtp.next(email, /Reset/)).link);
  await submit(page, 'Set password', { 'New password': 'another password', 'Repeat it': 'another password' });
  await page.getByRole('link', { name: 'Sign in again' }).click();
  await submit(page, 'Sign in', { Email: email, Password: 'another password' });
  await sees(page, 'Sign out');
});

test('without a session, the confirm page asks for the password', async () => {
  const { email } = await app.signUp();
  const page = await open((await smtp.next(email)).link);
  await submit(page, 'Confirm', { Password: 'not the password' });
  await sees(page, 'Password is wrong');
  expect(await accessibilityViolations(page)).toEqual([]);
  await submit(page, 'Confirm', { Password: PASSWORD });
  await sees(page, 'Your address is confirmed');
  await sees(page, 'Sign out');
});

test('another account’s session confirms nothing, and the reset that is offered shuts a stranger out', async () => {
  const stranger = await app.signUp();
  const { email } = stranger;
  const page = await open((await smtp.next(email)).link, { user: await app.signUp() });
  await submit(page, 'Confirm');
  await page.locator('[name=password]:focus').waitFor();
  expect((await stranger.data('{ me { confirmedAt } }')).me.confirmedAt).toBeNull();

  await page.getByRole('link', { name: 'Reset the password' }).click();
  await submit(page, 'Send a link', { Email: email });
  await page.goto((await smtp.next(email, /Reset/)).link);
  await submit(page, 'Set password', { 'New password': 'my own password', 'Repeat it': 'my own password' });
  await sees(page, 'Your password is set');
  expect(await stranger.isSignedIn()).toBe(false);
});

test('an ended session leads to sign-in and back, and the unsaved post is still there', async () => {
  const user = await app.signUp();
  const page = await open('/write', { user });
  await page.waitForLoadState('networkidle');
  await app.sql('delete from sessions where account_id = $1', [user.id]);
  await submit(page, 'Publish', { Title: 'Kept', Content: 'Hours of work' });
  await submit(page, 'Sign in', { Email: user.email, Password: PASSWORD });
  await submit(page, 'Publish');
  await sees(page.getByRole('article'), 'Hours of work');
});

test('the account page changes the profile, password and email, revokes a device, and deletes the account', async () => {
  const [user, email] = [await app.signUp(), newEmail()];
  const phone = await app.logIn(user.email);
  const page = await open('/account', { user });
  await submit(section(page, 'Profile'), 'Save', { 'First name': 'Changed' });
  await sees(page, 'Saved.');
  await submit(page, 'Revoke');
  await expect.poll(() => section(page, 'Devices').getByRole('listitem').count()).toBe(1);
  expect(await phone.isSignedIn()).toBe(false);

  const password = { 'Current password': 'changed password' };
  await submit(section(page, 'Password'), 'Change password', {
    'Current password': PASSWORD,
    'New password': 'changed password',
    'Repeat it': 'changed password',
  });
  await sees(page, 'other devices are signed out');
  await submit(section(page, 'Email address'), 'Change email', { 'New email': email, ...password });
  await sees(page, `It changes to ${email}`);
  await submit(section(page, 'Delete account'), 'Delete my account', password);
  await page.getByRole('navigation').getByRole('link', { name: 'Sign in' }).waitFor();
  expect(await app.sql('select 1 from users where id = $1', [user.id])).toEqual([]);
});

test('signing out leaves nothing in the cache', async () => {
  const user = await app.signUp();
  const page = await open('/', { user });
  await page.getByRole('img', { name: /Chart/ }).waitFor();
  // The opening route is read from the cache when it is there.
  const askedAgain = page.waitForRequest((request) => request.postDataJSON()?.operationName === 'Routes');
  await submit(page, 'Sign out');
  await page.getByRole('navigation').getByRole('link', { name: 'Sign in' }).waitFor();
  await page.getByRole('link', { name: 'Fares' }).click();
  expect((await askedAgain).headers().authorization).toBeUndefined();
  expect(await app.sql('select 1 from sessions where account_id = $1', [user.id])).toEqual([]);
});

test('the unlock mail’s page lifts a lock', async () => {
  const { email } = await app.signUp();
  for (const password of ['wrong', 'wrong again']) await app.guest.send(LOGIN, { email, password });
  const page = await open((await smtp.next(email, /locked/)).link);
  await submit(page, 'Unlock');
  await sees(page, 'Your account is unlocked');
  await app.logIn(email);
});

test('when another tab signs in as someone else, a page becomes theirs, and a draft waits for its author', async () => {
  const [first, second] = [await app.signUp(), await app.signUp()];
  const page = await open('/write', { user: first });
  await page.getByLabel('Title').fill('First’s draft');
  const otherTab = await page.context().newPage();
  for (const [{ email }, title] of [
    [second, ''],
    [first, 'First’s draft'],
  ]) {
    await otherTab.goto('/sign-in');
    await submit(otherTab, 'Sign in', { Email: email, Password: PASSWORD });
    await expect.poll(() => page.getByLabel('Title').inputValue()).toBe(title);
  }
});

test('at an IP address, signing in with a passkey says where it can work', async () => {
  const page = await open('/sign-in');
  await submit(page, 'Sign in with a passkey');
  await sees(page.getByRole('alert'), `Open http://localhost:${new URL(page.url()).port} instead`);
});
