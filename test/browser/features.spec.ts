import { describe, expect, test } from 'vitest';
import { submit, useSite } from './browser.js';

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
