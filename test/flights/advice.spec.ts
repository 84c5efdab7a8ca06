import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { fare, importFares } from './fares.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const date = (day) => new Date(Date.UTC(2026, 0, 1 + day)).toISOString().slice(0, 10);
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, n) => first + n);

/** These departures, each watched for its last 20 days. `more` gives a departure's other fields. */
const watched = (departures, price, more = () => ({})) =>
  departures.flatMap((departure) =>
    range(0, 19).map((daysLeft) =>
      fare({
        recordedAt: `${date(departure - daysLeft)}T09:00:00Z`,
        departsAt: `${date(departure)}T15:00:00Z`,
        totalPrice: price(daysLeft, departure),
        ...more(departure),
      }),
    ),
  );

const rising = (daysLeft) => 300 - 10 * daysLeft;
const falling = (daysLeft) => 110 + 10 * daysLeft;
const noise = (daysLeft, departure) => ((daysLeft * 7919 + departure * 104_729) ** 2 % 10_007) / 100;
/** Falls until eight days are left, and then climbs. */
const dipping = (daysLeft, departure) =>
  150 + 6 * Math.abs(daysLeft - 8) + Math.round(noise(daysLeft, departure) / 4);

const ADVICE = `query ($search: FareSearch!) { fareAdvice(search: $search) {
  action current currency asOf daysToDeparture comparisons chanceOfRise chanceOfFall expectedLow expectedHigh
} }`;
const ROUTE = { airportDeparture: 'BOS', airportArrival: 'LAX' };

async function advice(departure, day, filters = {}) {
  const search = { ...ROUTE, departsOn: date(departure), endDate: date(day), ...filters };
  return (await app.guest.data(ADVICE, { search })).fareAdvice;
}

test('where like fares rose, it says BUY, with the evidence and a range that holds the next week', async () => {
  await importFares(app, watched(range(20, 70), rising));
  const answer = await advice(70, 58);
  expect(answer).toMatchObject({
    action: 'BUY',
    current: 180,
    currency: 'USD',
    asOf: `${date(58)}T09:00:00.000Z`,
    daysToDeparture: 12,
    comparisons: 60,
    chanceOfRise: 1,
    chanceOfFall: 0,
    expectedLow: 250,
    expectedHigh: expect.closeTo(255, -1),
  });
});

test('where they fell, it says WAIT, but not on the day of departure', async () => {
  await importFares(app, watched(range(20, 70), falling));
  expect(await advice(70, 58)).toMatchObject({ action: 'WAIT', chanceOfFall: 1, expectedLow: 160 });
  expect(await advice(70, 70)).toMatchObject({ action: 'BUY', daysToDeparture: 0 });
});

test('east of UTC, no day is left once the departure date has begun at the airport', async () => {
  const leaving = (day) => ({ airportDeparture: 'AKL', departsAt: `${date(day)}T22:00:00+13:00` });
  await importFares(
    app,
    watched(range(20, 40), falling, leaving).filter(({ recordedAt }) => recordedAt < date(40)),
  );
  const search = { airportDeparture: 'AKL', endDate: null };
  expect(await advice(40, 39, search)).toMatchObject({ action: 'WAIT', daysToDeparture: 1 });
  await importFares(app, [
    fare({ ...leaving(40), recordedAt: `${date(40)}T08:00:00+13:00`, totalPrice: 120 }),
  ]);
  expect(await advice(40, 39, search)).toMatchObject({ action: 'BUY', daysToDeparture: 0 });
});

test('one fare gets WAIT early and BUY late', async () => {
  await importFares(app, watched(range(20, 70), dipping));
  expect([(await advice(70, 53)).action, (await advice(70, 63)).action]).toEqual(['WAIT', 'BUY']);
});

test('a saving that could be luck, or none, is no reason to wait', async () => {
  const oneCollapse = (daysLeft, departure) => (departure === 30 && daysLeft < 8 ? 20 : 200 - daysLeft / 2);
  await importFares(app, watched([...range(20, 32), 70], oneCollapse));
  const answer = await advice(70, 58);
  expect(answer).toMatchObject({ action: 'BUY', chanceOfFall: 2 / answer.comparisons });
});

test.each([
  [2, rising, 'UNKNOWN'],
  [3, rising, 'BUY'],
  [7, falling, 'UNKNOWN'],
  [8, falling, 'WAIT'],
])('%i earlier departures, case %#', async (count, price, action) => {
  await importFares(app, watched([...range(21, 20 + count), 70], price));
  const answer = await advice(70, 56);
  expect(answer.action).toBe(action);
  const forecast = [answer.chanceOfRise, answer.chanceOfFall, answer.expectedLow, answer.expectedHigh];
  expect(forecast.map((value) => value === null)).toEqual(Array(4).fill(action === 'UNKNOWN'));
});

test('it needs a departure, and is null when nothing matches', async () => {
  expect(await app.guest.problems(ADVICE, { search: ROUTE })).toEqual(['departsOn:NEEDED_FOR_ADVICE']);
  expect(await advice(70, 58)).toBeNull();
});

test('it compares with fares of the same kind, length of stay, filters and time of day', async () => {
  const departures = [...range(20, 30), 70];
  const scaled = (price, factor) => (daysLeft) => price(daysLeft) * factor;
  await importFares(app, [
    ...watched(departures, rising),
    ...watched(departures, scaled(falling, 4), (day) => ({
      airline: 'Other',
      departsAt: `${date(day)}T23:00:00Z`,
    })),
    ...watched(departures, scaled(falling, 0.1), (day) => ({ returnsOn: date(day + 7) })),
    ...watched(departures, scaled(rising, 3), (day) => ({ returnsOn: date(day + 14) })),
    ...watched(departures, falling, () => ({ airportArrival: 'SFO' })),
  ]);
  const actions = [];
  for (const filters of [
    {},
    { roundTrip: true },
    { returnsOn: date(77) },
    { returnsOn: date(84) },
    { airline: 'other' },
    { departsOn: null, departsAt: `${date(70)}T15:00:00Z` },
    { departsOn: null, departsAt: `${date(70)}T23:00:00Z` },
  ]) {
    actions.push((await advice(70, 58, filters)).action);
  }
  expect(actions).toEqual(['BUY', 'WAIT', 'WAIT', 'BUY', 'WAIT', 'BUY', 'WAIT']);
});

test('nothing that was recorded later changes the advice of a day', async () => {
  const fares = watched(range(20, 50), dipping);
  const property = fc.asyncProperty(
    fc.integer({ min: 20, max: 40 }),
    fc.integer({ min: 0, max: 10 }),
    async (day, daysLeft) => {
      const isKnown = ({ recordedAt }) => recordedAt < date(day + 1);
      await app.sql('truncate flights');
      await importFares(app, fares.filter(isKnown));
      const then = await advice(day + daysLeft, day, { endDate: null });
      await importFares(app, fares);
      expect(await advice(day + daysLeft, day)).toEqual(then);
      expect(then.comparisons).toBeGreaterThan(0);
    },
  );
  await fc.assert(property, { seed: 12, numRuns: 8 });
});

describe('airside flights backtest', () => {
  async function backtest(...flags) {
    const { code, stdout, stderr } = await airside(['flights', 'backtest', ...flags], app.environment);
    expect(code, stderr).toBe(0);
    return stdout;
  }

  /** What the travellers of one series pay against buying at once, if each waits on the days marked. */
  function costOf(prices, waits) {
    const starts = range(6, prices.length - 2);
    const paid = (day) => (day < prices.length - 1 && waits(day) ? paid(day + 1) : prices[day]);
    const sum = (values) => values.reduce((total, value) => total + value);
    return sum(starts.map(paid)) / sum(starts.map((day) => prices[day])) - 1;
  }

  test('gives the figures of travellers who ask the API each day', async () => {
    const departures = range(20, 37);
    const tooShort = watched([38], dipping).slice(0, 13);
    const leftTooEarly = watched([39], dipping).slice(2);
    await importFares(app, [...watched(departures, dipping), ...tooShort, ...leftTooEarly]);

    const expected = { advice: 0, waitWhileHigh: 0, hindsight: 0 };
    const held = [];
    const actions = { BUY: 0, WAIT: 0, UNKNOWN: 0 };
    for (const departure of departures) {
      const prices = range(0, 19).map((day) => dipping(19 - day, departure));
      const answers = [];
      for (const day of range(6, 18)) {
        const search = { ...ROUTE, departsOn: date(departure), endDate: date(departure - 19 + day) };
        const { fareAdvice, fareInsight } = await app.guest.data(
          `query ($search: FareSearch!) {
            fareAdvice(search: $search) { action expectedLow expectedHigh }
            fareInsight(search: $search) { level }
          }`,
          { search },
        );
        answers[day] = { ...fareAdvice, ...fareInsight };
        actions[fareAdvice.action]++;
        const later = prices[Math.min(day + 7, 19)];
        if (fareAdvice.action !== 'UNKNOWN')
          held.push(later >= fareAdvice.expectedLow && later <= fareAdvice.expectedHigh);
      }
      expected.advice += costOf(prices, (day) => answers[day].action === 'WAIT');
      expected.waitWhileHigh += costOf(prices, (day) => answers[day].level === 'HIGH');
      expected.hindsight += costOf(prices, (day) => Math.min(...prices.slice(day)) < prices[day]);
    }

    const report = JSON.parse(await backtest('--json'));
    expect(report).toMatchObject({ series: 18, starts: 18 * 13, actions, forecasts: held.length });
    expect(Object.values(actions)).not.toContain(0);
    for (const [strategy, sum] of Object.entries(expected))
      expect(report.cost[strategy]).toBeCloseTo(sum / 18, 10);
    expect(report.rangeHeld).toBe(held.filter(Boolean).length / held.length);
    expect(await backtest()).toMatch(/Following the advice +-?\d\.\d\d%.*range held \d+%.*Chance of a fall/s);
  });

  test('counts chances that came true', async () => {
    await importFares(app, watched(range(20, 30), rising));
    const { cost, forecasts, chanceOfRise, chanceOfFall } = JSON.parse(await backtest('--json'));
    expect(cost).toMatchObject({ advice: 0, hindsight: 0 });
    expect(chanceOfRise).toEqual([{ from: 0.8, to: 1, forecasts, expected: 1, happened: 1 }]);
    expect(chanceOfFall).toEqual([{ from: 0, to: 0.2, forecasts, expected: 0, happened: 0 }]);
  });

  test('counts the demo only while there are no other fares, and says which', async () => {
    const demo = () => ({ airline: 'Demo', boarding: 'General (synthetic demo fare)' });
    await importFares(app, watched(range(20, 24), falling, demo));
    expect(await backtest()).toMatch(/^These are the synthetic.*Replayed 5 series/s);
    await importFares(app, watched([20, 30], rising));
    const report = JSON.parse(await backtest('--json'));
    expect(report).toMatchObject({ demo: 'left out', series: 2, cost: { hindsight: 0 } });
  });

  test('says so when there is nothing to replay', async () => {
    await importFares(app, [fare()]);
    expect(await backtest()).toMatch(/^Nothing to replay/);
  });
});
