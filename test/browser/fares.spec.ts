import { beforeAll, expect, test } from 'vitest';
import { fare, RECORD } from '../flights/fares.js';
import { accessibilityViolations, sees, submit, useSite } from './browser.js';

const { app, open } = useSite();

const DAY = 86_400_000;
// An evening flight from Los Angeles on 20 April, last checked 20 days before.
const DEPARTURE = Date.parse('2026-04-21T03:00:00Z');
const LAST_CHECK = '2026-03-31T18:00:00Z';

const inDays = (days) => new Date(Date.now() + days * DAY).toISOString().slice(0, 10);
const region = (page, name) => page.getByRole('region', { name, exact: true });
const reportOf = (page) => region(page, 'Advice and price history');
const chartLabel = (page) => reportOf(page).getByRole('img').getAttribute('aria-label');

function check(airportArrival, totalPrice, { departedDaysEarlier = 0, daysLater = 0 } = {}) {
  return fare({
    airportDeparture: 'LAX',
    airportArrival,
    totalPrice,
    departsAt: new Date(DEPARTURE - departedDaysEarlier * DAY).toISOString(),
    recordedAt: new Date(Date.parse(LAST_CHECK) + (daysLater - departedDaysEarlier) * DAY).toISOString(),
  });
}

/** A fare that has just risen to 100, and earlier ones of 100 that stood at `outcomes` a week later. */
function routeWith(to, outcomes) {
  const lastWeek = [1, 2, 3, 4, 5, 6].map((days) => check(to, 80, { daysLater: -days }));
  const earlier = outcomes.flatMap((outcome, index) => [
    check(to, 100, { departedDaysEarlier: 30 + index }),
    check(to, outcome, { departedDaysEarlier: 30 + index, daysLater: 7 }),
  ]);
  return [check(to, 100), ...lastWeek, ...earlier];
}

beforeAll(async () => {
  const flights = [
    ...routeWith('ORD', [...Array(12).fill(99), ...Array(6).fill(150), 100, 100]),
    ...routeWith('MIA', [...Array(5).fill(40), ...Array(8).fill(101), ...Array(7).fill(100)]),
    ...routeWith('ATL', [40, 40]),
    check('PDX', 100, { daysLater: 25 }),
  ];
  await (await app.signUpAdmin()).data(RECORD, { flights });
});

/** On a phone in Tokyo, whose date is ahead of the airport's. */
async function openAt(now, to) {
  const page = await open('/health', { timezoneId: 'Asia/Tokyo', viewport: { width: 360, height: 700 } });
  await page.clock.setFixedTime(now);
  await page.goto(`/?from=LAX&to=${to}&date=2026-04-20`);
  return page;
}

test('the demo’s first route has dates to buy and dates to wait', async () => {
  const dates = Array.from({ length: 40 }, (_, index) => inDays(index + 2));
  const actions = [];
  for (const date of dates) {
    const { fareAdvice } = await app.guest.data(`{
      fareAdvice(search: { airportDeparture: JFK, airportArrival: SFO, departsOn: "${date}" }) { action }
    }`);
    actions.push(fareAdvice.action);
  }
  expect(new Set(actions)).toEqual(new Set(['BUY', 'WAIT']));

  const page = await open(`/?from=JFK&to=SFO&date=${dates[actions.indexOf('WAIT')]}`);
  await page.getByRole('heading', { name: /^Wait/ }).waitFor();
  await sees(page, 'Synthetic demo data');
});

test('every route of the demo is marked as synthetic', async () => {
  const routes = await app.sql(
    `select distinct airport_departure, airport_arrival from flights where boarding like '%(synthetic demo fare)'`,
  );
  expect(routes).not.toEqual([]);
  const page = await open('/health');
  for (const route of routes) {
    await page.goto(`/?from=${route.airport_departure}&to=${route.airport_arrival}`);
    await sees(page, 'Synthetic demo data');
  }
});

test('advice comes with its evidence and range, in words that hold when the counts point the other way', async () => {
  const page = await openAt(LAST_CHECK, 'ORD');
  await page.getByRole('heading', { name: 'Buy now, at $100.00' }).waitFor();
  await sees(
    page,
    'In 6 of 20 like cases it was dearer a week later, and in 12 cheaper. Falls were more common',
  );
  await sees(page, 'no sign that it will come down');
  expect(await chartLabel(page)).toContain('Expected range on Apr 7, 2026: $99.00 to $150.00');
  expect(await reportOf(page).textContent()).not.toMatch(/days old|demo data/);

  await page.goto('/?from=LAX&to=MIA&date=2026-04-20');
  await page.getByRole('heading', { name: 'Wait: $100.00 may come down' }).waitFor();
  await sees(
    page,
    'In 5 of 20 like cases it was cheaper a week later, and in 8 dearer. The falls were larger',
  );
});

test('an old fare is named as one, and its advice to wait ends as its date begins at the airport', async () => {
  const page = await openAt('2026-04-19T23:59:00-07:00', 'MIA');
  await page.getByRole('heading', { name: 'On Mar 31, 2026, at $100.00, the advice was to wait' }).waitFor();
  await sees(page, 'The newest fare is 20 days old');
  expect(await accessibilityViolations(page)).toEqual([]);

  await page.clock.setFixedTime('2026-04-20T23:59:00-07:00');
  await page.reload();
  await page.getByRole('heading', { name: '$100.00, for a departure today' }).waitFor();
  await sees(page, 'The newest fare is 21 days old');
  expect(await chartLabel(page)).not.toContain('Expected');

  await page.clock.setFixedTime('2026-04-21T00:01:00-07:00');
  await page.reload();
  await page.getByRole('heading', { name: 'This date has passed' }).waitFor();
  await sees(region(page, 'Alert'), 'That date has passed');
  expect(await reportOf(page).textContent()).not.toMatch(/wait/i);
  expect(await chartLabel(page)).not.toContain('Expected');
});

test('without enough history, or a fare on offer, there is no advice and no range', async () => {
  const page = await openAt(LAST_CHECK, 'ATL');
  await page.getByRole('heading', { name: '$100.00, with too little history for advice' }).waitFor();
  expect(await reportOf(page).textContent()).not.toMatch(/wait/i);
  expect(await chartLabel(page)).not.toContain('Expected');

  await page.goto('/?from=LAX&to=PDX');
  await page.getByRole('heading', { name: 'No fare is still on offer' }).waitFor();
  expect(await chartLabel(page)).toContain('Chart of the lowest fare');
});

test('the advice, calendar and alert keep to the kind of trip in the URL', async () => {
  const [date, back] = [inDays(14), inDays(21)];
  const user = await app.signUp();
  await app.sql('update users set confirmed_at = now() where email = $1', [user.email]);
  const page = await open(`/?from=JFK&to=SFO&date=${date}`, { user });
  const alert = region(page, 'Alert');
  async function expectFaresOf(trip, words) {
    const { fareInsight } = await app.guest.data(`{
      fareInsight(search: { airportDeparture: JFK, airportArrival: SFO, departsOn: "${date}", ${trip} }) { current }
    }`);
    for (const part of [reportOf(page), region(page, 'Cheapest days'), alert]) await sees(part, words);
    await sees(reportOf(page).getByRole('heading'), `$${fareInsight.current.toFixed(2)}`);
    await sees(page.getByRole('button', { pressed: true }), `$${Math.round(fareInsight.current)}`);
  }

  await expectFaresOf('roundTrip: false', 'one way');
  await page.getByRole('search').getByLabel('Trip').selectOption('Round trip');
  await expectFaresOf('roundTrip: true', 'round trip, any return date');
  await alert.getByLabel('Return').fill(back);
  await expectFaresOf(`returnsOn: "${back}"`, 'round trip, returning');
  expect(page.url()).toContain(`trip=round&return=${back}`);
  expect(await accessibilityViolations(page)).toEqual([]);

  await submit(alert, 'Set alert', { 'Below (USD)': '123' });
  await sees(alert, 'if the round-trip fare drops below $123.00');
  await page.getByRole('link', { name: 'Account' }).click();
  await page.getByRole('link', { name: /JFK to SFO.*round trip, returning/ }).click();
  await expectFaresOf(`returnsOn: "${back}"`, 'round trip, returning');

  await page.goto(`/?from=SEA&to=DEN&date=${date}&trip=round`);
  await sees(page, 'No round-trip fares have been seen for this date');
  await submit(page, 'Show one-way fares');
  await sees(page, 'like cases');
});

test('a route with only round trips shows those, and says so', async () => {
  const flights = [fare({ airportArrival: 'DEN', returnsOn: '2026-04-27' })];
  await (await app.signUpAdmin()).data(RECORD, { flights });
  const page = await open('/?from=BOS&to=DEN');
  await sees(page, 'BOS to DEN, any date, round trip, any return date');
  expect(await page.getByLabel('Trip').inputValue()).toBe('round');
  await page.getByLabel('Departure date').fill('2026-04-21');
  await sees(page, 'No round-trip fares have been seen for this date');
  await sees(region(page, 'Cheapest days'), '$200');
});
