import { readFile } from 'node:fs/promises';
import { encode } from 'uqr';
import { describe, expect, test } from 'vitest';
import { PASSWORD } from '../support/operations.js';
import { ageSessions, enrolTotp, signUpConfirmed, wrongCodeOf } from '../support/second-factors.js';
import { useSmtp } from '../support/smtp.js';
import { appCode } from './authenticators.js';
import { checkLooks, downloadBy, section, sees, submit, useSite } from './browser.js';

const smtp = useSmtp();

const pathOf = (page) => page.url().slice(new URL(page.url()).origin.length);
const shownSecret = async (page) =>
  (await section(page, 'Authenticator app').locator('code').textContent()).replaceAll(' ', '');

async function shownCodes(page) {
  const codes = page.getByRole('group', { name: 'Recovery codes' }).getByRole('listitem');
  await codes.first().waitFor();
  return codes.allInnerTexts();
}

/** Whether the middle of each module is painted, row by row. */
function readModules(svg) {
  const indexes = [...Array(svg.viewBox.baseVal.width).keys()];
  const dark = svg.querySelector('path');
  return indexes.map((y) => indexes.map((x) => dark.isPointInFill({ x: x + 0.5, y: y + 0.5 })));
}

describe('with optional factors', () => {
  const { app, open } = useSite(() => ({ SMTP_URL: smtp.url }));

  test('an app is set up from the QR code, and its codes and recovery codes sign in', async () => {
    const user = await signUpConfirmed(app);
    const page = await open('/account', { user, permissions: ['clipboard-read', 'clipboard-write'] });
    await sees(page, 'set up an authenticator app');
    await checkLooks(page, 'account');
    await page.getByRole('link', { name: 'Manage security' }).click();
    await sees(page, 'Set up an app');
    await checkLooks(page, 'security');

    const begun = page.waitForResponse((response) => response.request().postData()?.includes('BeginTotp'));
    await submit(page, 'Set up an app');
    const { uri } = (await (await begun).json()).data.userTotpBegin;
    const secret = await shownSecret(page);
    expect(new URL(uri).searchParams.get('secret')).toBe(secret);
    const modules = await page.getByRole('img', { name: /QR code/ }).evaluate(readModules);
    expect(modules).toEqual(encode(uri, { ecc: 'M', border: 4 }).data);
    await submit(page, 'Turn on', { Code: wrongCodeOf(secret) });
    await sees(page, 'This code is wrong');
    await checkLooks(page, 'totp-setup');

    await submit(page, 'Turn on', { Code: appCode(secret) });
    const codes = await shownCodes(page);
    await submit(page, 'Copy');
    await sees(page, 'Copied');
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe(codes.join('\n'));
    const file = await downloadBy(page, 'Download');
    expect(await readFile(await file.path(), 'utf8')).toBe(`${codes.join('\n')}\n`);
    await checkLooks(page, 'recovery-codes');
    await submit(page, 'Done');
    await sees(page, 'Recovery codes left: 10');
    expect(await page.content()).not.toContain(codes[0]);

    for (const code of [appCode(secret, 1), codes[0]]) {
      await submit(page, 'Sign out');
      await page.getByRole('navigation').getByRole('link', { name: 'Sign in' }).waitFor();
      await page.goto('/account/security');
      await submit(page, 'Sign in', { Email: user.email, Password: PASSWORD });
      await submit(page, 'Continue', { Code: code });
      await sees(page, 'Recovery codes left');
    }
    await sees(page, 'Recovery codes left: 9');
  });

  test('a wrong code can be tried again, and an expired challenge starts over and keeps the way back', async () => {
    const { email, secret } = await enrolTotp(await signUpConfirmed(app));
    const page = await open('/write');
    await submit(page, 'Sign in', { Email: email, Password: PASSWORD });
    await page.locator('[name=code]:focus').waitFor();
    await submit(page, 'Continue', { Code: wrongCodeOf(secret) });
    await sees(page, 'This code is wrong');
    await checkLooks(page, 'sign-in-code');

    await app.sql(`update challenges set expires_at = now() - interval '1 second'`);
    await submit(page, 'Continue', { Code: appCode(secret, 1) });
    await sees(page.getByRole('alert'), 'has expired');
    await checkLooks(page, 'sign-in-expired');
    await submit(page, 'Sign in', { Password: PASSWORD });
    await submit(page, 'Continue', { Code: appCode(secret, 1) });
    await page.getByRole('button', { name: 'Publish' }).waitFor();
  });

  test('an old session is asked for proof, which can be declined, and then the action is repeated', async () => {
    const user = await enrolTotp(await signUpConfirmed(app));
    await ageSessions(app, user.id);
    const page = await open('/account/security', { user });
    const prompt = page.getByRole('dialog', { name: 'Confirm that it is you' });
    await submit(page, 'Remove app');
    await submit(prompt, 'Cancel');
    await prompt.waitFor({ state: 'detached' });

    await submit(page, 'New recovery codes');
    await submit(prompt, 'Confirm', { 'Current password': PASSWORD });
    await prompt.locator('[name=code][aria-invalid=true]').waitFor();
    await checkLooks(page, 'proof');
    await submit(prompt, 'Confirm', { Code: appCode(user.secret, 1) });
    expect(await shownCodes(page)).not.toContain(user.recoveryCodes[0]);
    await submit(page, 'Done');

    await submit(page, 'Replace app');
    const secret = await shownSecret(page);
    expect(secret).not.toBe(user.secret);
    await submit(page, 'Turn on', { Code: appCode(secret) });
    await submit(page, 'Done');
    await submit(page, 'Remove app');
    await sees(page, 'Set up an app');
    await app.logIn(user.email);
  });

  test('an unconfirmed user is told why not, and can have the link sent again', async () => {
    const user = await app.signUp();
    await smtp.next(user.email);
    const page = await open('/account/security', { user });
    await submit(page, 'Set up an app');
    await sees(page.getByRole('alert'), 'confirm your email address first');
    await submit(page, 'Send the link again');
    await sees(page, 'on its way');
    await checkLooks(page, 'unconfirmed');
    await smtp.next(user.email, /Confirm/);
  });

  test('a confirmation link does not sign in an account that has a factor, and says what to do', async () => {
    const user = await app.signUp();
    const { link } = await smtp.next(user.email);
    await app.sql('update users set confirmed_at = now() where id = $1', [user.id]);
    await enrolTotp(user);
    await app.sql('update users set confirmed_at = null where id = $1', [user.id]);
    const page = await open(link);
    await submit(page, 'Confirm', { Password: PASSWORD });
    await sees(page, 'and your second factor');
    await checkLooks(page, 'confirmed');
    expect(await page.context().cookies()).toEqual([]);
  });
});

// These error codes have a `reason` only where a client must act on it.
describe('with a factor required of admins, and Devise’s error codes', () => {
  const { app, open } = useSite(() => ({ AUTH_SECOND_FACTOR: 'admins', ERROR_CODES: 'devise' }));

  test('an admin is led to enrolment and then on, and can read public pages meanwhile', async () => {
    const { email, id } = await signUpConfirmed(app, 'ADMIN');
    const page = await open('/write');
    await submit(page, 'Sign in', { Email: email, Password: PASSWORD });
    await sees(page, 'Set one up here');
    await checkLooks(page, 'enrol');

    await page.getByRole('link', { name: 'Posts' }).click();
    await sees(page, 'Welcome to Airside');
    await page.getByRole('link', { name: 'Set one up' }).waitFor();
    await checkLooks(page, 'enrol-notice');
    await page.getByRole('link', { name: 'Write a post' }).click();
    await ageSessions(app, id);
    await submit(page, 'Set up an app');
    await submit(page, 'Confirm', { 'Current password': PASSWORD });
    await submit(page, 'Turn on', { Code: appCode(await shownSecret(page)) });
    await submit(page, 'Done');
    await page.getByRole('link', { name: 'Continue' }).click();
    await submit(page, 'Publish', { Title: 'Enrolled', Content: 'At last' });
    await sees(page.getByRole('article'), 'At last');
  });

  test('a user who is promoted while signed in is led to enrolment, and can sign out', async () => {
    const user = await signUpConfirmed(app);
    const page = await open('/account', { user });
    await sees(page, 'This one');
    await app.sql(`update users set role = 'ADMIN' where id = $1`, [user.id]);
    await submit(section(page, 'Profile'), 'Save');
    await sees(page, 'Set one up here');
    expect(pathOf(page)).toBe('/account/security?back=/account');
    await submit(page, 'Sign out');
    await expect.poll(() => app.sql('select 1 from sessions where account_id = $1', [user.id])).toEqual([]);
  });
});
