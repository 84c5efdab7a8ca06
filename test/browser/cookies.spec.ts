import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, expect, test } from 'vitest';
import { LOGIN, LOGOUT, PASSWORD } from '../support/operations.js';
import { sees, submit, useSite } from './browser.js';

/** A blank site. Another port is the same site and another origin, as a sibling subdomain is. */
async function startSite() {
  const server = createServer((_request, response) => {
    response.setHeader('content-type', 'text/html').end('<title>Another site</title>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterAll(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

const sibling = await startSite();
const listed = await startSite();
const { app, open } = useSite(() => ({ CORS_ORIGINS: listed, AUTH_BATCH_BUFFER: '10m' }));

const ME = '{ me { email } }';
const stored = (page) => page.evaluate(() => ({ ...localStorage, ...sessionStorage }));
const sessionsOf = (user) => app.sql('select generation from sessions where account_id = $1', [user.id]);

async function tabAt(page, url) {
  const tab = await page.context().newPage();
  await tab.goto(url);
  return tab;
}

/** Resolves to the answer, or to null if the browser hides it. */
function post(tab, query, variables?) {
  const headers = { 'content-type': 'application/json', 'x-session-transport': 'cookie' };
  const init = {
    method: 'POST',
    credentials: 'include',
    headers,
    body: JSON.stringify({ query, variables }),
  };
  return tab.evaluate(
    ([url, options]) =>
      fetch(url, options).then(
        (response) => response.json(),
        () => null,
      ),
    [`${app.guest.url}/graphql`, init],
  );
}

test('the client signs in and out with a cookie that no script can read', async () => {
  const user = await app.signUp();
  const page = await open('/account');
  await submit(page, 'Sign in', { Email: user.email, Password: PASSWORD });
  await sees(page, 'Your account');
  expect(await page.context().cookies()).toMatchObject([{ httpOnly: true, sameSite: 'Strict' }]);
  expect(await page.evaluate('document.cookie')).toBe('');
  expect(await stored(page)).toEqual({ 'airside-user': String(user.id) });

  await page.evaluate('localStorage.clear()');
  await page.reload();
  await sees(page, 'This one');
  await submit(page, 'Sign out');
  await page.getByRole('navigation').getByRole('link', { name: 'Sign in' }).waitFor();
  expect(await page.context().cookies()).toEqual([]);
  expect(await sessionsOf(user)).toHaveLength(1);
});

test('a tab that waits at the sign-in page goes on when another tab signs in', async () => {
  const user = await app.signUp();
  const waiting = await open('/account');
  await sees(waiting, 'New here?');
  await submit(await tabAt(waiting, '/sign-in'), 'Sign in', { Email: user.email, Password: PASSWORD });
  await sees(waiting, 'This one');
});

test('a token from release 0.1.0 becomes a cookie once, in several tabs, and stops working', async () => {
  const user = await app.signUp();
  const page = await open('/health');
  await page.evaluate((token) => localStorage.setItem('airside-token', token), user.credentials.accessToken);
  const tabs = await Promise.all([1, 2, 3].map(() => tabAt(page, '/account')));
  for (const tab of tabs) await sees(tab, 'This one');
  expect(await stored(page)).toEqual({ 'airside-user': String(user.id) });
  expect(await sessionsOf(user)).toMatchObject([{ generation: 1 }]);

  await app.sql(`update sessions set issued_at = issued_at - interval '1 hour' where account_id = $1`, [
    user.id,
  ]);
  expect(await user.isSignedIn()).toBe(false);
  expect(await post(page.context().pages()[1], ME)).toEqual({ data: { me: { email: user.email } } });
});

test('a stored token that is dead is dropped, and one that could not be exchanged is kept', async () => {
  const page = await open('/health');
  await page.evaluate(() => localStorage.setItem('airside-token', 'no.longer.good'));
  await page.route('**/graphql', (route) => route.abort());
  await page.goto('/account');
  await sees(page, 'New here?');
  expect(await stored(page)).toEqual({ 'airside-token': 'no.longer.good' });

  await page.unroute('**/graphql');
  await page.reload();
  await sees(page, 'New here?');
  expect(await stored(page)).toEqual({});
});

test('a browser that drops the cookie is told so', async () => {
  const user = await app.signUp();
  const page = await open('/sign-in');
  await page.route('**/graphql', async (route) => {
    const { query, variables } = route.request().postDataJSON();
    await route.fulfill({ json: (await app.guest.send(query, variables)).body });
  });
  await submit(page, 'Sign in', { Email: user.email, Password: PASSWORD });
  await sees(page, 'Your browser did not keep the session');
});

test('a sign-out that does not reach the server says so', async () => {
  const page = await open('/posts', { user: await app.signUp() });
  const tab = await tabAt(page, '/posts');
  await tab.route('**/graphql', (route) => route.abort());
  const warning = new Promise((resolve) =>
    tab.on('dialog', (dialog) => dialog.dismiss().then(() => resolve(dialog.message()))),
  );
  await submit(tab, 'Sign out');
  expect(await warning).toContain('You are still signed in');
});

test.each([
  ['a sibling', sibling],
  ['another site', sibling.replace('127.0.0.1', 'localhost')],
])('%s cannot use the cookie, or sign the browser in or out', async (_name, site) => {
  const [user, other] = [await app.signUp(), await app.signUp()];
  // A page that asks nothing by itself.
  const page = await open('/health', { user });
  const tab = await tabAt(page, site);
  const endpoint = `${app.guest.url}/graphql`;
  expect(await post(tab, LOGOUT)).toBeNull();
  expect(await post(tab, LOGIN, { email: other.email, password: PASSWORD })).toBeNull();

  const url = `${endpoint}?query=${encodeURIComponent(ME)}`;
  // The page may not read this answer, but a request that was signed in would be noted on its session.
  await app.sql(`update sessions set last_used_at = '2000-01-01' where account_id = $1`, [user.id]);
  await tab.evaluate(
    (target) => fetch(target, { mode: 'no-cors', credentials: 'include' }).then(String, String),
    url,
  );
  const used = `select id from sessions where account_id = $1 and last_used_at > '2001-01-01'`;
  expect(await app.sql(used, [user.id])).toEqual([]);

  await tab.setContent(`<form method="post" enctype="text/plain" action="${endpoint}">
    <input name='{"query":"${LOGOUT}","rest":"' value='"}'><button>Go</button></form>`);
  await Promise.all([tab.waitForURL(endpoint), submit(tab, 'Go')]);

  await page.goto('/posts');
  expect(await post(page, ME)).toEqual({ data: { me: { email: user.email } } });
  expect(await sessionsOf(other)).toHaveLength(1);
});

test('a listed origin on the same site shares the session', async () => {
  const user = await app.signUp();
  const page = await open('/account', { user: await app.signUp() });
  await page.waitForLoadState('networkidle');
  const tab = await tabAt(page, listed);
  const { data } = await post(tab, LOGIN, { email: user.email, password: PASSWORD });
  expect(data.userLogin.credentials.accessToken).toBe('');
  for (const where of [tab, page])
    expect(await post(where, ME)).toEqual({ data: { me: { email: user.email } } });

  await page.reload();
  await expect.poll(() => stored(page)).toEqual({ 'airside-user': String(user.id) });
});

test('the explorer acts with its bearer token while the browser has a cookie', async () => {
  const [user, other] = [await app.signUp(), await app.signUp()];
  const page = await open('/health', { user });
  const saved = {
    'graphiql:query': ME,
    'graphiql:shouldPersistHeaders': 'true',
    'graphiql:headers': JSON.stringify(other.headers),
  };
  await page.evaluate((items) => Object.assign(localStorage, items) && null, saved);
  await page.goto('/graphql');
  await page.locator('.graphiql-execute-button').click();
  await sees(page, other.email);
  expect(await page.context().cookies()).toMatchObject([{ value: user.credentials.accessToken }]);
});
