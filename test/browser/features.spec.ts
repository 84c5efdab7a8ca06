import { describe, expect, test } from 'vitest';
import { PASSWORD } from '../support/operations.js';
import { signUpConfirmed } from '../support/second-factors.js';
import { downloadBy, sees, submit, useSite } from './browser.js';

const linksOf = (page) => page.getByRole('navigation').getByRole('link').allTextContents();

describe('with the blog alone', () => {
  const { open } = useSite(undefined, { features: ['posts'] });

  test('the first page is the posts, and nothing leads to fares', async () => {
    const page = await open('/');
    await page.getByRole('link', { name: 'Write a post' }).waitFor();
    expect(new URL(page.url()).pathname).toBe('/posts');
    expect(await linksOf(page)).toEqual(['Posts', 'Sign in']);
  });
});

describe('with the accounts alone', () => {
  const { app, open } = useSite(undefined, { features: [] });

  test('the first page is the account, which speaks of neither posts nor alerts', async () => {
    const page = await open('/', { user: await app.signUp() });
    await page.getByRole('region', { name: 'Delete account' }).waitFor();
    expect(await linksOf(page)).toEqual(['Account']);
    expect(await page.getByRole('main').innerText()).not.toMatch(/post|alert/i);

    await submit(page, 'Sign out');
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
  });
});

describe('with some operations skipped', () => {
  const skip = [
    'passkeyLogin',
    'passkeyRegister',
    'apiKeyCreate',
    'secondFactors',
    'sessions',
    'endSessions',
    'invite',
  ];
  const { app, open } = useSite(undefined, { features: [], user: { skip } });

  test('signing in and the account work, and offer only the rest', async () => {
    const { email } = await signUpConfirmed(app);
    const page = await open('/sign-in');
    await sees(page, 'New here?');
    expect(await page.getByRole('button').allInnerTexts()).toEqual(['Sign in']);
    await submit(page, 'Sign in', { Email: email, Password: PASSWORD });
    await sees(page, 'You can download your data.');
    await page.waitForLoadState('networkidle');
    expect(await page.getByRole('alert').count()).toBe(0);

    await page.getByRole('link', { name: 'Manage security' }).click();
    await downloadBy(page, 'Download my data');
    expect(await page.getByRole('heading', { level: 2 }).allInnerTexts()).toEqual(['Your data']);
  });

  test('the admin page works, and offers only the rest', async () => {
    const user = await signUpConfirmed(app);
    const page = await open(`/admin?user=${user.id}`, { user: await signUpConfirmed(app, 'ADMIN') });
    await submit(page, 'Disable');
    await sees(page, 'The account is disabled');
    expect(await page.getByRole('alert').count()).toBe(0);
    expect(await page.getByRole('main').getByRole('button').allInnerTexts()).toEqual([
      'Enable',
      'Correct address',
    ]);
  });
});
