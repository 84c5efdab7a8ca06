import { expect, test } from 'vitest';
import { fare, RECORD } from '../flights/fares.js';
import { CREATE_POST } from '../support/operations.js';
import { accessibilityViolations, sees, submit, useSite } from './browser.js';

const { app, open } = useSite();

const chartOf = (page) => page.getByRole('img', { name: /Chart of the lowest fare/ });

test('the first page opens on a route with data: a drawn chart, the API’s advice, and a mark on synthetic data', async () => {
  const page = await open('/');
  await sees(page, 'Synthetic demo data');
  const { from, to, date } = Object.fromEntries(new URL(page.url()).searchParams);
  const { fareInsight } = await app.guest.data(`{
    fareInsight(search: { airportDeparture: ${from}, airportArrival: ${to}, departsOn: "${date}" }) { current days }
  }`);
  await page
    .getByRole('heading', { name: new RegExp(`^(Buy now|Wait).*${fareInsight.current.toFixed(2)}`) })
    .waitFor();
  await sees(page, `Over ${fareInsight.days} days`);
  const inked = (canvas) =>
    canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.filter(Boolean).length;
  await expect.poll(() => chartOf(page).evaluate(inked)).toBeGreaterThan(10_000);

  await page
    .getByRole('region', { name: 'Cheapest days' })
    .getByRole('button', { pressed: false, name: /\$/ })
    .first()
    .click();
  await page.waitForURL((url) => url.searchParams.get('date') !== date);
  await page.goBack();
  await expect.poll(() => page.getByLabel('Departure date').inputValue()).toBe(date);
});

test('a search works by keyboard alone, and has empty and error states', async () => {
  const page = await open('/?from=JFK&to=SFO');
  await chartOf(page).waitFor();
  await page.getByRole('combobox', { name: 'From' }).focus();
  await page.keyboard.type('boston');
  await page.keyboard.press('Tab');
  await sees(page, 'No one-way fares have been seen for this route');
  await page.keyboard.type('los angeles');
  await page.keyboard.press('Enter');
  await sees(page, 'BOS to LAX, any date');
  await sees(page, 'Choose a departure date for advice');
  await sees(page, 'Cheapest days in Feb 2019');

  await page.goto('/?from=BOS&to=ZZ9&date=never');
  await sees(page.getByRole('alert'), 'Unknown airport');
  await page.route('**/graphql', (route) => route.abort());
  await page.goto('/posts');
  await sees(page, 'could not be reached');
  await page.unroute('**/graphql');
  await submit(page, 'Try again');
  await sees(page, 'Welcome to Airside');
});

test('a typed date is one step back, and a route with two currencies asks for one', async () => {
  const route = { airportDeparture: 'STN', airportArrival: 'BGY' };
  const flights = [
    fare({ ...route, currency: 'GBP' }),
    fare({ ...route, currency: 'EUR', departsAt: '2026-04-22T10:00:00Z' }),
  ];
  await (await app.signUpAdmin()).data(RECORD, { flights });
  const page = await open('/?from=STN&to=BGY');
  await sees(page.getByRole('alert'), 'EUR, GBP');
  await page.getByLabel('Departure date').pressSequentially('04202026');
  await sees(page.getByRole('region', { name: 'Cheapest days' }), '£200');
  await page.goBack();
  await sees(page.getByRole('alert'), 'EUR, GBP');
  expect(new URL(page.url()).search).toBe('?from=STN&to=BGY');
  await page.getByLabel('Currency').pressSequentially('eur\n');
  await sees(page, 'The fare was €200.00');
});

test('posts load more, are searched and filtered, and only their author edits and deletes them', async () => {
  const user = await app.signUp();
  for (let n = 1; n <= 6; n++)
    await user.data(CREATE_POST, { input: { title: `Mine ${n}`, content: 'Text' } });
  const page = await open('/posts', { user });
  const count = () => page.getByRole('article').count();
  await expect.poll(count).toBe(10);
  await submit(page, 'Load more');
  await expect.poll(count).toBe(12);
  await page.getByRole('link', { name: 'Welcome to Airside' }).click();
  await page.getByRole('heading', { level: 1, name: 'Welcome to Airside' }).waitFor();
  await page.goBack();
  await expect.poll(count).toBe(12);
  await page.getByLabel('Category').selectOption({ label: 'Travel' });
  await expect.poll(count).toBe(2);
  await page.getByLabel('Search').pressSequentially('laundry\n');
  await expect.poll(count).toBe(1);
  await page.getByRole('article').getByRole('link').click();
  await page.getByRole('heading', { level: 1, name: /Packing/ }).waitFor();
  expect(await page.getByRole('link', { name: 'Edit' }).count()).toBe(0);

  await page.getByRole('link', { name: 'Posts' }).click();
  await page.getByRole('link', { name: 'Mine 6' }).click();
  await page.getByRole('link', { name: 'Edit' }).click();
  await page.getByLabel('Category').selectOption({ label: 'Fares' });
  await submit(page, 'Save', { Title: 'Edited' });
  await sees(page.getByRole('article'), '· Fares');
  await submit(page, 'Delete');
  await page.getByRole('link', { name: 'Mine 5' }).waitFor();
  expect(await page.getByText('Edited').count()).toBe(0);
});

test.each([
  { colorScheme: 'light', viewport: { width: 1200, height: 800 } },
  { colorScheme: 'dark', viewport: { width: 360, height: 700 } },
])('every page fits, and axe finds nothing: $colorScheme, $viewport.width wide', async (options) => {
  const page = await open('/health', { user: await app.signUp(), ...options });
  const paths =
    '/ /posts /posts/post_1 /write /account /sign-in /sign-up /forgot-password /reset-password /confirm /unlock /account/security /accept-invitation';
  for (const path of paths.split(' ')) {
    await page.goto(path, { waitUntil: 'networkidle' });
    await page.getByRole('heading', { level: 1 }).waitFor();
    expect(await accessibilityViolations(page), path).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth'), path).toBeLessThanOrEqual(
      options.viewport.width,
    );
  }
});

test('the explorer runs its example query, with nothing from other hosts', async () => {
  const page = await open('/graphql');
  await page.getByRole('button', { name: /Execute query/ }).click();
  await sees(page.getByRole('region', { name: 'Result Window' }), '2018-12-21T');
});
